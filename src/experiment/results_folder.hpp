#pragma once

#include <filesystem>

#include "experiment/folder_lock.hpp"
#include "experiment/outcome.hpp"

namespace popnetcod::experiment {

/// A results folder that this process writes to.
class ResultsFolder {
 public:
  /// Makes the folder, or takes up one that holds the same experiment. Any other is refused, untouched.
  /// Runs that a corrected result outdates are set aside.
  ResultsFolder(std::filesystem::path path, const Experiment& experiment, const scenario::Settings& settings);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// With the runs that were finished before.
  [[nodiscard]] const Outcome& outcome() const { return outcome_; }
  /// What to tell the user of the runs that were there. Either can be empty.
  [[nodiscard]] std::string resume_note() const;
  [[nodiscard]] std::string version_warning() const;
  void save(std::size_t run, const Results& results);

 private:
  void take_up(std::size_t run, const scenario::Settings& settings);

  std::filesystem::path path_;
  FolderLock lock_;
  Outcome outcome_;
  Experiment stored_;          ///< Its `program_version` lists each version that has added runs.
  std::string outdated_runs_;  ///< Their folder.
  std::size_t set_aside_ = 0;
  std::size_t kept_from_earlier_ = 0;
};

/// The experiment that a folder is of; nothing if it is no results folder, or is damaged.
std::optional<Experiment> experiment_in(const std::filesystem::path& folder);
/// Whether ResultsFolder would take the folder up.
bool holds(const std::filesystem::path& folder, const Experiment& experiment, const scenario::Settings& settings);

/// Throws InputError if the folder is not a results folder, or is damaged.
Outcome read_outcome(const std::filesystem::path& folder);

/// Says how many of the stored runs a corrected result may touch. Empty if none.
std::string correction_warning(const Outcome& outcome);

}  // namespace popnetcod::experiment
