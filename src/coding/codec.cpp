#include "popnetcod/codec.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/random.hpp"
#include "coding/backends.hpp"
#include "popnetcod/error.hpp"

namespace popnetcod {
namespace {

void require_count(const char* what, std::size_t count, std::size_t least, std::size_t most) {
  if (count >= least && count <= most) return;
  throw InputError(least == most ? fmt::format("codec: {} is {}, but must be {}", what, count, least)
                                 : fmt::format("codec: {} is {}, but must be from {} to {}", what, count, least, most));
}

}  // namespace

class Codec::State {
 public:
  explicit State(const CodecOptions& options)
      : size(options.generation_size), packet_size(options.packet_size), random(options.seed, Purpose::codec) {
    require_count("the generation size", size, 1, kernels::max_generation_size);
    require_count("the packet size", packet_size, 1, kernels::max_packet_size);
    static const auto best = coding::choose_backend("auto").arithmetic;  // Choosing costs a known-answer test.
    const auto make_arithmetic = options.backend == "auto" ? best : coding::choose_backend(options.backend).arithmetic;
    if (make_arithmetic == nullptr) throw InputError(fmt::format("codec: {} is not a CPU back end", options.backend));
    arithmetic_ = make_arithmetic();
    tableau_.resize(kernels::tableau_bytes(size, size) / sizeof(Line));
  }

  using Line = std::array<std::uint8_t, kernels::row_alignment>;
  using Vector = std::array<std::uint8_t, kernels::max_generation_size>;

  bool execute(kernels::RowOp op) {
    op.tableau = kernels::address_of(tableau_.data());
    op.size = static_cast<std::uint16_t>(size);
    op.rank = static_cast<std::uint16_t>(payloads.size());
    std::uint8_t verdict = 0;
    arithmetic_.execute({&op, 1}, {&verdict, 1});
    return verdict != 0;
  }

  /// Fills `output` with packets, each from its own padded row of `weights`.
  void combine(std::span<const std::uint8_t> weights, std::span<std::uint8_t> output) const {
    std::vector<const std::uint8_t*> inputs(payloads.size());
    std::ranges::transform(payloads, inputs.begin(), [](const auto& payload) { return payload.data(); });
    std::vector<const std::uint8_t*> rows;
    std::vector<std::uint8_t*> outputs;
    for (std::size_t i = 0; i < output.size() / packet_size; ++i) {
      rows.push_back(&weights[i * kernels::padded(size)]);
      outputs.push_back(&output[i * packet_size]);
    }
    const std::vector widths(rows.size(), static_cast<std::uint32_t>(inputs.size()));
    arithmetic_.multiply({inputs, rows, widths, outputs, packet_size});
  }

  std::size_t size;
  std::size_t packet_size;
  Random random;
  std::vector<std::vector<std::uint8_t>> payloads;

 private:
  kernels::Arithmetic arithmetic_{};
  std::vector<Line> tableau_;
};

Codec::Codec(const CodecOptions& options) : state_(std::make_unique<State>(options)) {}

Codec::Codec(const CodecOptions& options, std::span<const std::uint8_t> data) : Codec(options) {
  const std::size_t bytes = state_->size * state_->packet_size;
  require_count("the data's size", data.size(), bytes, bytes);
  for (std::size_t i = 0; i < state_->size; ++i) {
    const auto payload = data.subspan(i * state_->packet_size, state_->packet_size);
    CodedPacket packet{std::vector<std::uint8_t>(state_->size), {payload.begin(), payload.end()}};
    packet.coefficients[i] = 1;
    add(packet);
  }
}

Codec::Codec(Codec&&) noexcept = default;
Codec& Codec::operator=(Codec&&) noexcept = default;
Codec::~Codec() = default;

std::size_t Codec::rank() const { return state_->payloads.size(); }

bool Codec::complete() const { return rank() == state_->size; }

bool Codec::add(const CodedPacket& packet) {
  require_count("the number of coefficients", packet.coefficients.size(), state_->size, state_->size);
  require_count("the payload's size", packet.payload.size(), state_->packet_size, state_->packet_size);
  State::Vector vector{};
  std::ranges::copy(packet.coefficients, vector.begin());
  if (complete() ||
      !state_->execute({.vector = kernels::address_of(vector.data()), .kind = kernels::RowOp::Kind::absorb}))
    return false;
  state_->payloads.push_back(packet.payload);
  return true;
}

CodedPacket Codec::emit() {
  require_count("the rank", rank(), 1, state_->size);
  State::Vector vector{};
  State::Vector weights{};
  state_->execute({.vector = kernels::address_of(vector.data()),
                   .target = kernels::address_of(weights.data()),
                   .word = state_->random.word(),
                   .kind = kernels::RowOp::Kind::recode});
  CodedPacket packet{{vector.data(), vector.data() + state_->size}, std::vector<std::uint8_t>(state_->packet_size)};
  state_->combine(weights, packet.payload);
  return packet;
}

void Codec::evict() {
  require_count("the rank", rank(), 1, state_->size);
  const auto packet = static_cast<std::uint16_t>(state_->random.below(rank()));
  state_->execute({.packet = packet, .kind = kernels::RowOp::Kind::evict});
  state_->payloads[packet].swap(state_->payloads.back());
  state_->payloads.pop_back();
}

std::vector<std::uint8_t> Codec::decode() const {
  require_count("the rank", rank(), state_->size, state_->size);
  std::vector<std::uint8_t> matrix(state_->size * kernels::padded(state_->size));
  state_->execute({.target = kernels::address_of(matrix.data()), .kind = kernels::RowOp::Kind::solve});
  std::vector<std::uint8_t> data(state_->size * state_->packet_size);
  state_->combine(matrix, data);
  return data;
}

}  // namespace popnetcod
