#pragma once

#include <string>

#include "experiment/outcome.hpp"

namespace popnetcod::report {

/// What was simulated, as far as that decides which metrics people are shown, and in which words.
struct Vocabulary {
  bool has_video = true;
  bool has_coding = true;

  static Vocabulary of(const Results& results, const scenario::Settings& settings);
  /// It has whatever any of the runs has.
  static Vocabulary of(const experiment::Outcome& outcome);

  /// False for a metric of something that was not simulated, such as stalls without video.
  [[nodiscard]] bool covers(const std::string& key) const;
};

/// How a result is shown to people.
class Presentation {
 public:
  /// A metric's key, or "share_NAME".
  explicit Presentation(const std::string& key, Vocabulary vocabulary = {});
  /// In the words of this sweep, and in seconds if its milliseconds are very many.
  Presentation(const std::string& key, const experiment::Outcome& outcome);

  [[nodiscard]] const std::string& label() const { return label_; }
  /// "Hit rate (%)".
  [[nodiscard]] std::string label_with_unit() const { return unit_.empty() ? label_ : label_ + " (" + unit_ + ")"; }
  [[nodiscard]] const std::string& unit() const { return unit_; }
  /// In the unit shown.
  [[nodiscard]] double scaled(double value) const { return value * multiplier_ / divisor_; }
  [[nodiscard]] std::string format(double value) const;
  /// "33.5 ± 1.2".
  [[nodiscard]] std::string format(const experiment::Estimate& estimate, bool with_sign = false) const;

 private:
  /// A slow link's rates would be rounded away.
  [[nodiscard]] int decimals_for(double value) const;

  std::string label_;
  std::string unit_;
  double multiplier_ = 1;
  double divisor_ = 1;
  int decimals_ = 2;
};

/// From this many on, milliseconds are shown as seconds.
inline constexpr double many_milliseconds = 10'000;

}  // namespace popnetcod::report
