#pragma once

#include <filesystem>

#include "report/figure.hpp"

namespace popnetcod::report {

inline constexpr std::string_view coding_study_kind = "reproduce coding";
/// In the study's folder: max-flows by run of its first sweep, and speeds of decoding by generation size.
inline constexpr std::string_view bounds_file = "bounds.json";

struct Answer {
  std::string question;
  std::string method;
  std::vector<Table> tables{};
  std::vector<std::string> findings{};
  std::vector<Figure> figures{};
  std::vector<std::string> warnings{};  ///< Of the runs that it rests on.

  /// For a terminal.
  [[nodiscard]] std::string to_text() const;
};

/// From a folder that `reproduce coding` has filled. Throws InputError if it has not finished.
std::vector<Answer> coding_answers(const std::filesystem::path& folder);

}  // namespace popnetcod::report
