#include "kernels/known_answer.hpp"

#include <array>
#include <stdexcept>
#include <vector>

#include "kernels/mix.hpp"

namespace popnetcod::kernels {
namespace {

using Kind = RowOp::Kind;

/// Fills a generation from a source and decodes it; then evicts and recodes. Returns all that can be seen.
std::vector<std::uint64_t> exercise(Backend& backend, Address vectors, std::uint16_t k, std::size_t packet_size) {
  const std::size_t length = padded(packet_size);
  const std::size_t stride = padded(k);
  const Address matrix = vectors + k * stride;
  const Address payloads = matrix + k * stride;
  const Address results = payloads + k * length;  // A vector, its copy, its weights, and its payload.
  const Address tableau = results + 3 * stride + length;
  const Address moved = tableau + tableau_bytes(k, k);

  const auto queue = backend.make_queue();
  std::vector<std::uint64_t> seen;
  const auto execute = [&](std::vector<RowOp> batch) {
    std::vector<std::uint8_t> verdicts(batch.size());
    for (RowOp& op : batch) op.size = k;
    queue->execute(batch, verdicts);
    seen.insert(seen.end(), verdicts.begin(), verdicts.end());
  };
  std::vector<RowOp> encodes;
  std::vector<RowOp> chain;
  std::vector<Address> inputs;
  std::vector<ProductRow> encoded;
  std::vector<ProductRow> decoded;
  for (std::uint16_t i = 0; i < k; ++i) {
    const Address vector = vectors + i * stride;
    encodes.push_back({.vector = vector, .word = i, .kind = Kind::encode});
    chain.push_back({.tableau = tableau,
                     .vector = vector,
                     .word = i,
                     .chain = 1,
                     .rank = i,
                     .kind = i % 2 == 0 ? Kind::absorb : Kind::check,
                     .flags = RowOp::fingerprint});
    if (i % 2 == 1) chain.push_back({.tableau = tableau, .chain = 1, .rank = i, .kind = Kind::insert});
    encoded.push_back({inputs.emplace_back(payloads + i * length), vector, k});
    decoded.push_back({Address::none, matrix + i * stride, k});
  }
  const auto fewer = static_cast<std::uint16_t>(k - 1);
  chain.insert(chain.end(), {{.tableau = tableau, .target = matrix, .chain = 1, .rank = k, .kind = Kind::solve},
                             {.tableau = tableau, .target = moved, .chain = 1, .rank = k, .kind = Kind::move},
                             {.tableau = moved, .chain = 1, .rank = k, .packet = fewer, .kind = Kind::evict},
                             {.tableau = moved,
                              .vector = results,
                              .target = results + 2 * stride,
                              .word = 7,
                              .chain = 1,
                              .rank = fewer,
                              .kind = Kind::recode}});
  execute(encodes);
  execute(chain);
  execute({{.vector = results, .target = results + stride, .kind = Kind::copy}});

  const auto multiply = [&](Product::Kind kind, std::span<const ProductRow> rows) {
    const Product product{
        .content = 3, .input_count = rows[0].width, .row_count = static_cast<std::uint32_t>(rows.size()), .kind = kind};
    backend.submit({{&product, 1}, inputs, rows, packet_size});
  };
  multiply(Product::Kind::encode, encoded);
  multiply(Product::Kind::decode, decoded);
  multiply(Product::Kind::recode, std::array{ProductRow{results + 3 * stride, results + 2 * stride, fewer}});
  std::vector<Element> bytes(3 * stride + length);
  backend.read({&results, 1}, bytes);
  seen.insert(seen.end(), bytes.data(), bytes.data() + 3 * stride + packet_size);
  seen.insert(seen.end(), {backend.finish_products(), queue->digest()});
  return seen;
}

}  // namespace

std::uint64_t hash_of_answers(Backend& backend) {
  // Rows of one, two and three cache lines, and payloads that fill every kind of tile and leave a rest.
  constexpr std::array<std::pair<std::uint16_t, std::size_t>, 3> shapes{{{11, 1400}, {70, 70}, {131, 20}}};
  constexpr std::size_t room = std::size_t{128} << 10U;
  Address memory = backend.allocate(shapes.size() * room);
  std::uint64_t hash = 0;
  for (const auto& [k, packet_size] : shapes) {
    for (const std::uint64_t value : exercise(backend, memory, k, packet_size)) hash = random_word(hash, value);
    memory = memory + room;
  }
  return hash;
}

void require_known_answers(Backend& backend) {
  if (hash_of_answers(backend) == known_hash) return;
  throw std::runtime_error(
      "back end " + std::string(backend.name()) +
      " failed its known-answer test, so its results could not be trusted; choose another, and report this");
}

}  // namespace popnetcod::kernels
