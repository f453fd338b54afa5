#pragma once

#include <optional>
#include <string_view>

namespace popnetcod::text {

/// A column's heading, taken apart: "time (ms)", "size_kb", "rateMbps", "bps". It points into the heading's text.
struct Heading {
  using UnitSize = std::optional<double> (*)(std::string_view unit);

  Heading(std::string_view text, UnitSize size_of);

  std::string_view name;
  std::optional<double> unit;     ///< Its size, if the heading ends in a known one.
  std::string_view unit_text;     ///< As the known unit is spelled.
  std::string_view unknown_unit;  ///< What stands in brackets, if that is no known unit or remark.
};

}  // namespace popnetcod::text
