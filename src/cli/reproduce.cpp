#include <fmt/format.h>

#include <algorithm>

#include "cli/studies.hpp"
#include "experiment/results_folder.hpp"
#include "experiment/sweep.hpp"
#include "formats/scenario_file.hpp"
#include "report/claims.hpp"
#include "report/coding_study.hpp"
#include "text/words.hpp"

namespace popnetcod::cli {
namespace {

using experiment::Axis;

std::vector<StudyPart> paper_study(const Invocation& invocation, std::uint64_t seeds) {
  const bool quick = invocation.has("--quick");
  const auto part = [&](const std::string& folder, const std::string& preset, std::vector<Axis> axes) {
    scenario::Settings settings = formats::load_settings(preset, invocation.parts);
    // A shorter `zipf` would be mostly cold stores, which reverses the order of the policies.
    if (quick && preset == "paper") settings.set("video.segments", "8");
    apply_flags(invocation, settings);
    // No verdict rests on the switches, and their effects are large.
    axes.push_back(seed_axis(1, folder == "switches" ? std::min<std::uint64_t>(seeds, 3) : seeds));
    return StudyPart{folder, settings, make_experiment("sweep", settings, std::move(axes))};
  };
  const auto axis = [](const std::string& key, std::string_view values) { return Axis{key, text::split(values, ',')}; };
  Axis policies = axis("policy", "popnetcod,lce-lru,lookahead,lce-nolimit,no-cache");
  // A folder that release 1.0 began keeps that release's policies.
  if (const auto begun = experiment::experiment_in(invocation.text("--out")); !begun || begun->axes[0] != policies)
    policies.values.emplace_back("popnetcod-eager");
  return {part("paper", "paper", {policies, axis("cache_size", quick ? "5000,12500" : "5000,7500,10000,12500")}),
          part("zipf", "zipf", {policies, axis("cache_size", quick ? "2000" : "2000,4000")}),
          part("switches", "paper",
               {axis("popnetcod.signalling", "true,false"), axis("popnetcod.count_arrival_face", "false,true"),
                axis("popnetcod.ignore_surplus", "false,true")})};
}

int reproduce(const Invocation& invocation) {
  const std::filesystem::path folder = invocation.text("--out");
  std::vector<StudyPart> parts;
  std::unique_ptr<experiment::ResultsFolder> whole;
  const std::string study = invocation.text("STUDY", "paper");
  const bool is_paper = study == "paper";
  invocation.cluster.agree([&] {
    if (!is_paper && study != "coding")
      throw InputError(text::unknown("study", study, std::vector<std::string>{"paper", "coding"}));
    const std::uint64_t seeds = invocation.count("--seeds", 1, 1000, invocation.has("--quick") ? 3 : 5);
    parts = is_paper ? paper_study(invocation, seeds) : coding_study(invocation, seeds);
    check_sweep(parts[0].experiment, parts[0].settings, run_options_of(invocation));
    experiment::Experiment identity = parts[0].experiment;
    identity.kind = is_paper ? "reproduce" : report::coding_study_kind;
    if (invocation.cluster.is_root())
      whole = std::make_unique<experiment::ResultsFolder>(folder, identity, parts[0].settings);
  });
  std::vector<experiment::Outcome> outcomes;
  for (const StudyPart& part : parts) {
    invocation.console.note("running " + (folder / part.folder).string());
    outcomes.push_back(sweep_into(folder / part.folder, part.experiment, part.settings, invocation));
  }
  if (!invocation.cluster.is_root()) return 0;
  if (is_paper) {
    for (const auto& row : report::claims_table(outcomes[0]).rows)
      invocation.console.print(fmt::format("{:<14} {}\n{:<14} {}\n", row[0], row[1], "", row[2]));
  } else {
    write_bounds(folder, parts, invocation.console);
    for (const report::Answer& answer : report::coding_answers(folder)) invocation.console.print(answer.to_text());
  }
  report_on(folder, invocation.console);
  return std::ranges::all_of(outcomes,
                             [](const auto& outcome) { return outcome.results.size() == outcome.experiment.runs(); })
             ? 0
             : 1;
}

}  // namespace

Command reproduce_command() {
  return {
      "reproduce",
      "Run the paper's evaluation and judge its claims, or the study of coding",
      "reproduce --quick --out results/quick",
      with_run_flags({{"STUDY", "NAME", "paper, or coding: which protocol and code suit a network (default: paper)"},
                      {"--out", "DIR", "The results folder; the same command resumes it", Option::Use::required},
                      {"--quick", "", "Shorter videos, fewer settings and three seeds"},
                      {"--seeds", "N", "Seeds for each combination (default: 5)"},
                      {"--topology", "FILE", "A network to use in place of the generated ones"},
                      {"--sources", "GLOB", "Its nodes that are sources; guessed if absent"},
                      {"--clients", "GLOB", "Its nodes that are clients; guessed if absent"}}),
      reproduce,
      true};
}

}  // namespace popnetcod::cli
