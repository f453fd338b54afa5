#pragma once

#include <string>

#include "codec/wire.hpp"

namespace popnetcod::codec {

/// What a receiver has learnt of its data. The first packet decides which data that is.
class KnownData {
 public:
  /// Learns from the header. Returns false, having learnt nothing, if it belongs to other data.
  bool admit(const Header& header);
  /// For a header that was not admitted: completes "the packet ...".
  [[nodiscard]] std::string objection(const Header& header) const;

  [[nodiscard]] bool has_begun() const { return generations_ > 0; }
  /// Empty before the first packet.
  [[nodiscard]] const Layout& layout() const { return layout_; }
  /// The generations known to exist. Until a stream's end is seen, that is one more than the highest that was heard of.
  [[nodiscard]] std::uint64_t generations() const { return generations_; }

 private:
  Layout layout_;
  std::uint64_t generations_ = 0;
};

}  // namespace popnetcod::codec
