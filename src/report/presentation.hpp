#pragma once

#include <string>

#include "experiment/statistics.hpp"

namespace popnetcod::report {

/// How a result is shown to people.
class Presentation {
 public:
  /// A metric's key, or "share_NAME".
  explicit Presentation(const std::string& key);

  [[nodiscard]] const std::string& label() const { return label_; }
  /// "Hit rate (%)".
  [[nodiscard]] std::string label_with_unit() const { return unit_.empty() ? label_ : label_ + " (" + unit_ + ")"; }
  [[nodiscard]] const std::string& unit() const { return unit_; }
  /// In the unit shown.
  [[nodiscard]] double scaled(double value) const { return unit_ == "%" ? 100 * value : value; }
  [[nodiscard]] std::string format(double value) const;
  /// "33.5 ± 1.2".
  [[nodiscard]] std::string format(const experiment::Estimate& estimate, bool with_sign = false) const;

 private:
  std::string label_;
  std::string unit_;
  int decimals_ = 2;
};

}  // namespace popnetcod::report
