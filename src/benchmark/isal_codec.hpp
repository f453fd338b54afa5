#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace popnetcod::benchmark {

/// Of the library that is loaded, such as "2.32.1".
std::string isal_version();

/// The codec's work done straight with ISA-L, as the yardstick. It has every advantage that a careful user would give
/// it: ready coefficients, buffers that are kept, no copy of its input, and no check of ranks.
class IsalCodec {
 public:
  using Bytes = std::span<std::uint8_t>;
  using ConstBytes = std::span<const std::uint8_t>;

  IsalCodec(std::size_t generation_size, std::size_t packet_size) : size_(generation_size), packet_size_(packet_size) {}

  /// A packet for each row of `weights`.
  void encode(ConstBytes weights, ConstBytes data, Bytes payloads);
  /// The same from coded packets, whose coefficients are combined too.
  void recode(ConstBytes weights, ConstBytes coefficients, ConstBytes payloads, Bytes new_coefficients,
              Bytes new_payloads);
  /// From a generation's worth of independent packets: the source packets that `arrived`, and then coded ones. Only
  /// the lost ones are solved for.
  void decode(std::span<const std::size_t> arrived, ConstBytes coefficients, ConstBytes payloads, Bytes data);

 private:
  // Together they make outputs_ = weights * inputs_.
  void prepare(ConstBytes weights);
  void multiply(std::size_t length);
  /// The same on the rows of coefficients in narrow_inputs_ and narrow_outputs_.
  void multiply_narrow();

  std::size_t size_;
  std::size_t packet_size_;
  std::size_t stride_ = std::max<std::size_t>(size_, 64);  ///< On shorter rows ISA-L may fall back to plain code.
  std::vector<std::uint8_t*> inputs_;
  std::vector<std::uint8_t*> outputs_;
  std::vector<std::uint8_t> tables_;
  std::vector<std::size_t> lost_;
  std::vector<std::uint8_t> of_lost_;
  std::vector<std::uint8_t> inverse_;
  std::vector<std::uint8_t> narrow_inputs_;
  std::vector<std::uint8_t> narrow_outputs_;
  std::vector<std::uint8_t> weights_;
};

}  // namespace popnetcod::benchmark
