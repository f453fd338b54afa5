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
    for (Line& line : tableau_) line.bytes.fill(0);
    const std::size_t lines = kernels::padded(packet_size) / sizeof(Line);
    storage_.resize(size * lines);
    for (std::size_t i = 0; i < size; ++i) payloads.push_back(storage_[i * lines].bytes.data());
  }

  struct alignas(kernels::row_alignment) Line {
    Line() {}  // Leaves the bytes as they are, so a codec costs only what it fills.
    std::array<std::uint8_t, kernels::row_alignment> bytes;
  };
  using Vector = std::array<std::uint8_t, kernels::max_generation_size>;

  bool execute(kernels::RowOp op) {
    op.tableau = kernels::address_of(tableau_.data());
    op.size = static_cast<std::uint16_t>(size);
    op.rank = static_cast<std::uint16_t>(rank);
    std::uint8_t verdict = 0;
    arithmetic_.execute({&op, 1}, {&verdict, 1});
    return verdict != 0;
  }

  /// The number of packets in the two spans.
  [[nodiscard]] std::size_t packets_in(std::size_t coefficients, std::size_t payload_bytes) const {
    if (coefficients % size != 0)
      throw InputError(
          fmt::format("codec: the number of coefficients is {}, but must be a multiple of {}", coefficients, size));
    const std::size_t bytes = coefficients / size * packet_size;
    require_count("the payloads' size", payload_bytes, bytes, bytes);
    return coefficients / size;
  }

  /// Fills `output` with up to a generation's packets, each from its own padded row of `weights`.
  void combine(std::span<const std::uint8_t> weights, std::span<std::uint8_t> output) const {
    const std::size_t count = output.size() / packet_size;
    std::array<const std::uint8_t*, kernels::max_generation_size> rows;
    std::array<std::uint8_t*, kernels::max_generation_size> outputs;
    std::array<std::uint32_t, kernels::max_generation_size> widths;
    for (std::size_t i = 0; i < count; ++i) {
      rows[i] = &weights[i * kernels::padded(size)];
      outputs[i] = &output[i * packet_size];
      widths[i] = static_cast<std::uint32_t>(rank);
    }
    arithmetic_.multiply(
        {{payloads.data(), rank}, {rows.data(), count}, {widths.data(), count}, {outputs.data(), count}, packet_size});
  }

  std::size_t size;
  std::size_t packet_size;
  std::size_t rank = 0;
  Random random;
  std::vector<std::uint8_t*> payloads;  ///< The first `rank` are in use.
  std::vector<std::uint8_t> emit_weights;

 private:
  kernels::Arithmetic arithmetic_{};
  std::vector<Line> tableau_;
  std::vector<Line> storage_;
};

Codec::Codec(const CodecOptions& options) : state_(std::make_unique<State>(options)) {}

Codec::Codec(const CodecOptions& options, std::span<const std::uint8_t> data) : Codec(options) {
  const std::size_t bytes = state_->size * state_->packet_size;
  require_count("the data's size", data.size(), bytes, bytes);
  for (std::size_t i = 0; i < state_->size; ++i) {
    State::Vector unit{};
    unit[i] = 1;
    add_many({unit.data(), state_->size}, data.subspan(i * state_->packet_size, state_->packet_size));
  }
}

Codec::Codec(Codec&&) noexcept = default;
Codec& Codec::operator=(Codec&&) noexcept = default;
Codec::~Codec() = default;

std::size_t Codec::rank() const { return state_->rank; }

bool Codec::complete() const { return rank() == state_->size; }

bool Codec::add(const CodedPacket& packet) {
  require_count("the number of coefficients", packet.coefficients.size(), state_->size, state_->size);
  require_count("the payload's size", packet.payload.size(), state_->packet_size, state_->packet_size);
  return add_many(packet.coefficients, packet.payload) == 1;
}

std::size_t Codec::add_many(std::span<const std::uint8_t> coefficients, std::span<const std::uint8_t> payloads) {
  State& state = *state_;
  const std::size_t count = state.packets_in(coefficients.size(), payloads.size());
  const std::size_t before = state.rank;
  for (std::size_t i = 0; i < count && !complete(); ++i) {
    State::Vector vector{};
    std::ranges::copy(coefficients.subspan(i * state.size, state.size), vector.begin());
    if (state.execute({.vector = kernels::address_of(vector.data()), .kind = kernels::RowOp::Kind::absorb}))
      std::ranges::copy(payloads.subspan(i * state.packet_size, state.packet_size), state.payloads[state.rank++]);
  }
  return state.rank - before;
}

CodedPacket Codec::emit() {
  CodedPacket packet{std::vector<std::uint8_t>(state_->size), std::vector<std::uint8_t>(state_->packet_size)};
  emit_into(packet.coefficients, packet.payload);
  return packet;
}

void Codec::emit_into(std::span<std::uint8_t> coefficients, std::span<std::uint8_t> payloads) {
  State& state = *state_;
  require_count("the rank", rank(), 1, state.size);
  const std::size_t count = state.packets_in(coefficients.size(), payloads.size());
  const std::size_t stride = kernels::padded(state.size);
  for (std::size_t first = 0; first < count; first += kernels::max_generation_size) {
    const std::size_t batch = std::min(count - first, kernels::max_generation_size);
    state.emit_weights.assign(batch * stride, 0);
    for (std::size_t i = 0; i < batch; ++i) {
      State::Vector vector{};
      state.execute({.vector = kernels::address_of(vector.data()),
                     .target = kernels::address_of(&state.emit_weights[i * stride]),
                     .word = state.random.word(),
                     .kind = kernels::RowOp::Kind::recode});
      std::copy_n(vector.begin(), state.size, &coefficients[(first + i) * state.size]);
    }
    state.combine(state.emit_weights, payloads.subspan(first * state.packet_size, batch * state.packet_size));
  }
}

void Codec::evict() {
  require_count("the rank", rank(), 1, state_->size);
  const auto packet = static_cast<std::uint16_t>(state_->random.below(rank()));
  state_->execute({.packet = packet, .kind = kernels::RowOp::Kind::evict});
  std::swap(state_->payloads[packet], state_->payloads[--state_->rank]);
}

std::vector<std::uint8_t> Codec::decode() const {
  std::vector<std::uint8_t> data(state_->size * state_->packet_size);
  decode_into(data);
  return data;
}

void Codec::decode_into(std::span<std::uint8_t> data) const {
  require_count("the rank", rank(), state_->size, state_->size);
  const std::size_t bytes = state_->size * state_->packet_size;
  require_count("the data's size", data.size(), bytes, bytes);
  std::vector<std::uint8_t> matrix(state_->size * kernels::padded(state_->size));
  state_->execute({.target = kernels::address_of(matrix.data()), .kind = kernels::RowOp::Kind::solve});
  state_->combine(matrix, data);
}

}  // namespace popnetcod
