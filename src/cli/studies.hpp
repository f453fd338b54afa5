#pragma once

#include "cli/sweep.hpp"

namespace popnetcod::cli {

/// One sweep of a study that `reproduce` runs.
struct StudyPart {
  std::string folder;
  scenario::Settings settings;
  experiment::Experiment experiment;
};

/// The sweeps that report/coding_study.hpp reads.
std::vector<StudyPart> coding_study(const Invocation& invocation, std::uint64_t seeds);

/// Leaves in the study's folder what no run gives: each network's max-flow, and the speed of decoding.
void write_bounds(const std::filesystem::path& folder, const std::vector<StudyPart>& parts, Console& console);

}  // namespace popnetcod::cli
