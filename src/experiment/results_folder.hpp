#pragma once

#include <filesystem>

#include "experiment/folder_lock.hpp"
#include "experiment/outcome.hpp"

namespace popnetcod::experiment {

/// A results folder that this process writes to.
class ResultsFolder {
 public:
  /// Makes the folder, or takes up one that holds the same experiment. Any other is refused, untouched.
  ResultsFolder(std::filesystem::path path, const Experiment& experiment, const scenario::Settings& settings);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// With the runs that were finished before.
  [[nodiscard]] const Outcome& outcome() const { return outcome_; }
  /// The version that made the folder. Another may have given other results.
  [[nodiscard]] const std::string& made_by() const { return made_by_; }
  void save(std::size_t run, const Results& results);

 private:
  std::filesystem::path path_;
  FolderLock lock_;
  Outcome outcome_;
  std::string made_by_;
};

/// Throws InputError if the folder is not a results folder, or is damaged.
Outcome read_outcome(const std::filesystem::path& folder);

}  // namespace popnetcod::experiment
