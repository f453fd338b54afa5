#pragma once

#include <filesystem>

#include "experiment/experiment.hpp"

namespace popnetcod::experiment {

/// Keeps other processes out of a folder. The kernel lets go when this one ends, however it ends.
class FolderLock {
 public:
  /// Throws InputError if another has it.
  explicit FolderLock(const std::filesystem::path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  int descriptor_;
};

/// A results folder that this process writes to.
class ResultsFolder {
 public:
  /// Makes the folder, or takes up one that holds the same experiment. Any other is refused, untouched.
  ResultsFolder(std::filesystem::path path, const Experiment& experiment, const scenario::Settings& settings);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// With the runs that were finished before.
  [[nodiscard]] const Outcome& outcome() const { return outcome_; }
  void save(std::size_t run, const Results& results);

 private:
  std::filesystem::path path_;
  FolderLock lock_;
  Outcome outcome_;
};

/// Throws InputError if the folder is not a results folder, or is damaged.
Outcome read_outcome(const std::filesystem::path& folder);

}  // namespace popnetcod::experiment
