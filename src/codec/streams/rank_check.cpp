#include "codec/streams/rank_check.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "text/words.hpp"

namespace popnetcod::codec {

void RankCheck::expect(std::uint64_t generation, std::size_t rank, std::size_t packets, kernels::Field field,
                       bool is_dense) {
  // With so many spare bits, the chance to fall short is below 2^-32: not worth the time.
  constexpr std::size_t safe_bits = 32;
  if (!is_dense || (packets - rank) * bits_of(field) < safe_bits) expected_.push_back({generation, rank, packets});
}

void RankCheck::see(std::uint64_t generation, ConstBytes packets) {
  if (expected_.empty() || expected_.front().generation != generation) return;
  Expected& expected = expected_.front();
  for (WirePacket packet; !packets.empty(); packets = packets.subspan(packet.bytes.size()), --expected.packets) {
    if (read_packet(packets, packet) != Defect::none) throw std::logic_error("a fresh packet is damaged");
    Generation& seen =
        seen_ ? *seen_ : seen_.emplace(arithmetic_, packet.header.layout.size_of(generation), 1, expected.rank);
    if (seen.rank() < expected.rank) seen.add(packet.coefficients(), packet.payload().first(1));
  }
  if (expected.packets > 0) return;
  if (seen_ && seen_->rank() < expected.rank) ++short_;
  seen_.reset();
  expected_.pop_front();
}

void RankCheck::warn(const Ends& ends, std::uint64_t generations) const {
  if (short_ == 0) return;
  ends.warn(
      fmt::format("{}: too few of the packets sent are independent in {} of {}, so they alone cannot be decoded; raise "
                  "--redundancy",
                  ends.name, short_, text::counted(generations, "generation")));
}

}  // namespace popnetcod::codec
