#include "codec/known_data.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace popnetcod::codec {

bool KnownData::admit(const Header& header) {
  const Layout& told = header.layout;
  if (layout_.length) return header.generation < generations_ && told == layout_.as_told_by(header.generation);
  if (has_begun() && told.without_end() != layout_) return false;
  const std::uint64_t implied = told.length ? told.generations() : header.generation + 2;
  if (told.length && implied < generations_) return false;
  layout_ = told;
  generations_ = std::max(generations_, implied);
  return true;
}

std::string KnownData::objection(const Header& header) const {
  const auto code_of = [](const Layout& layout) {
    return fmt::format("generations of {} packets of {} bytes in a field of {}", layout.generation_size,
                       layout.packet_size, order_of(layout.field));
  };
  if (code_of(header.layout) == code_of(layout_)) return "belongs to other data than the first packet";
  return fmt::format("belongs to another encoding: it has {}, but the first packet had {}", code_of(header.layout),
                     code_of(layout_));
}

}  // namespace popnetcod::codec
