#include "report/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/atomic_file.hpp"
#include "experiment/messages.hpp"
#include "experiment/results_folder.hpp"
#include "measure/metrics.hpp"
#include "report/claims.hpp"
#include "report/coding_study.hpp"
#include "report/metric_tables.hpp"
#include "report/outcome_tables.hpp"
#include "report/page.hpp"
#include "report/presentation.hpp"
#include "report/run_figures.hpp"
#include "report/sweep_figures.hpp"
#include "text/words.hpp"

namespace popnetcod::report {
namespace {

namespace fs = std::filesystem;
using experiment::Outcome;
using measure::Metric;
using Warn = std::function<void(const std::string&)>;

Outcome read_with_tables(const fs::path& folder) {
  Outcome outcome = experiment::read_outcome(folder);
  if (outcome.results.empty())
    throw InputError(text::printable(folder.string()) +
                     ": no run has finished yet; give the same command again to resume");
  write_tables(folder, outcome);
  return outcome;
}

/// Those who only see the page must know too.
void warn_if_outdated(Page& page, const fs::path& folder, const Outcome& outcome, const Warn& warn) {
  const std::string warning = correction_warning(outcome);
  if (warning.empty()) return;
  page.paragraph("Warning: " + warning + ".");
  warn(folder.string() + ": " + warning);
}

Figure metric_figure(const Outcome& outcome, const std::string& key, const std::string& name) {
  return draw(sweep_chart(outcome, key), name, Presentation(key).label() + ".");
}

void add_provenance(Page& page, const Outcome& outcome) {
  const experiment::Experiment& experiment = outcome.experiment;
  std::set<std::string> notes;
  for (const auto& [run, results] : outcome.results) {
    for (const std::string& note : experiment::plain_notes(results)) notes.insert(note);
  }
  Table remarks{{{"Note"}}};
  for (const std::string& warning : warnings_by_kind(outcome)) remarks.rows.push_back({"Warning: " + warning});
  for (const std::string& note : notes) remarks.rows.push_back({note});
  if (!remarks.rows.empty()) page.table(remarks);

  Table scenario{{{"Key", "Value"}}, 2};
  for (const auto& [key, value] : experiment.scenario) {
    const auto axis = std::ranges::find(experiment.axes, key, &experiment::Axis::key);
    scenario.rows.push_back({key, axis == experiment.axes.end() ? value : text::join(axis->values, ", ")});
  }
  for (const auto& [path, hash] : experiment.input_hashes) scenario.rows.push_back({path, hash});
  page.folded_table(
      fmt::format("The scenario and its input files, as popnetcod {} ran them", experiment.program_version), scenario);
}

void add_comparison(Page& page, const Outcome& outcome) {
  page.table(means_table(outcome));
  if (const Table differences = differences_table(outcome); differences.rows.size() > 1)
    page.folded_table("Differences between policies, paired by seed", differences);
}

bool report_run(const fs::path& folder, const Warn& warn) {
  const Outcome outcome = read_with_tables(folder);
  const std::string& policy = outcome.experiment.axes[0].values[0];
  Page page(folder, outcome.experiment.scenario.at("name"));
  warn_if_outdated(page, folder, outcome, warn);
  page.paragraph(fmt::format("One run of {} with seed {}. One seed gives no confidence interval.", policy,
                             outcome.experiment.axes.back().values[0]));
  const Results& results = outcome.results.begin()->second;
  page.headline(headline_table(results));
  page.figures(time_series_figures(folder, outcome.experiment));
  page.figures(std::vector{network_figure(folder)});
  page.heading("All results");
  page.tables(tables_by_subject(results));
  page.heading("What was run");
  add_provenance(page, outcome);
  return page.save();
}

bool report_sweep(const fs::path& folder, const Warn& warn) {
  const Outcome outcome = read_with_tables(folder);
  const std::vector<std::string> main_keys{leading_key(outcome.results.begin()->second), "goodput_mbps",
                                           "source_load_reduction"};
  std::vector<Figure> main;
  std::vector<Figure> further;
  std::vector<Figure> counts;
  std::size_t shares = 0;
  std::size_t classes = 0;
  for (const std::string& key : outcome.keys()) {
    const Metric* const metric = measure::find_metric(key);
    const bool is_zero = std::ranges::all_of(
        outcome.results, [&](const auto& run) { return experiment::value_of(run.second, key).value_or(0) == 0; });
    if (std::ranges::count(main_keys, key) > 0) {
      main.insert(key == main_keys[0] ? main.begin() : main.end(), metric_figure(outcome, key, key));
    } else if (metric == nullptr) {
      further.push_back(metric_figure(outcome, key, fmt::format("representation_{}", ++shares)));
    } else if (!measure::demand_of(key).empty()) {
      if (++classes <= 30) further.push_back(metric_figure(outcome, key, fmt::format("demand_{}", classes)));
    } else if ((!is_zero || key == "hit_rate") && metric->kind != Metric::Kind::cost) {
      (metric->kind == Metric::Kind::count ? counts : further).push_back(metric_figure(outcome, key, key));
    }
  }
  Page page(folder, outcome.experiment.scenario.at("name"));
  warn_if_outdated(page, folder, outcome, warn);
  page.paragraph(interval_caption(outcome));
  page.figures(main);
  add_comparison(page, outcome);
  page.heading("Further metrics");
  page.paragraph("Metrics that are zero in every run are left out.");
  page.figures(further);
  page.heading("Counts");
  page.figures(counts);
  page.heading("What was run");
  add_provenance(page, outcome);
  return page.save();
}

bool report_reproduction(const fs::path& folder, const Warn& warn) {
  const Outcome paper = read_with_tables(folder / "paper");
  const Outcome zipf = read_with_tables(folder / "zipf");
  const Outcome switches = read_with_tables(folder / "switches");
  const Table claims = claims_table(paper);
  write_file(folder / "claims.csv", claims.to_csv());

  Page page(folder, "The PopNetCod paper's evaluation, simulated again");
  for (const auto& [name, part] : {std::pair{"paper", &paper}, {"zipf", &zipf}, {"switches", &switches}})
    warn_if_outdated(page, folder / name, *part, warn);
  page.paragraph(interval_caption(paper) +
                 " All policies meet the same networks and the same demand, so differences are paired by seed.");
  if (const std::string& segments = paper.experiment.scenario.at("video.segments"); segments != "auto")
    page.paragraph(fmt::format("This is the quick version: videos have {} segments, not the paper's 50.", segments));
  page.heading("The paper's claims");
  page.paragraph(
      "A claim holds if its interval lies above zero at every store size, and does not hold if at some size the "
      "interval lies at or below zero. Ranges are over the store sizes.");
  page.table(claims);

  page.heading("The paper's scenario");
  const auto shares = [&](const std::string& policy) {
    return draw(representation_chart(paper, policy), "representations_" + policy,
                "Segments in each representation under " + policy + ".");
  };
  page.figures(std::vector{metric_figure(paper, "hit_rate", "hit_rate"),
                           metric_figure(paper, "goodput_mbps", "goodput"),
                           metric_figure(paper, "source_load_reduction", "load_reduction"), shares("popnetcod"),
                           shares("lce-lru"), shares("lce-nolimit")});
  add_comparison(page, paper);
  add_provenance(page, paper);

  page.heading("Skewed demand that repeats (the preset zipf)");
  page.figures(std::vector{metric_figure(zipf, "hit_rate", "zipf_hit_rate"),
                           metric_figure(zipf, "goodput_mbps", "zipf_goodput"),
                           metric_figure(zipf, "source_load_reduction", "zipf_load_reduction")});
  add_comparison(page, zipf);
  add_provenance(page, zipf);

  page.heading("PopNetCod's three switches");
  page.paragraph(
      "On the paper's scenario with the largest store. As printed, the algorithm has signalling on and the other two "
      "off. " +
      interval_caption(switches));
  page.figures(std::vector{metric_figure(switches, "hit_rate", "switches_hit_rate"),
                           metric_figure(switches, "source_load_reduction", "switches_load_reduction")});
  add_comparison(page, switches);
  add_provenance(page, switches);
  return page.save();
}

bool report_coding_study(const fs::path& folder, const Warn& /*warn*/) {
  const std::vector<Answer> answers = coding_answers(folder);
  const Outcome core = experiment::read_outcome(folder / "core");
  Page page(folder, "Which protocol and code suit this network?");
  page.paragraph(
      interval_caption(core) +
      " All protocols have hop-by-hop repair. Plain NDN has whichever strategy gives it most goodput in "
      "each setting. A protocol is ahead or behind only if the interval of the difference, paired by seed, leaves "
      "out 0. For every metric of a sweep, run popnetcod report on its folder beside this page.");
  for (const Answer& answer : answers) {
    page.heading(answer.question);
    page.paragraph(answer.method);
    for (const std::string& finding : answer.findings) page.paragraph(finding);
    page.figures(answer.figures);
    for (const Table& table : answer.tables) page.table(table);
    for (const std::string& warning : answer.warnings) page.paragraph("Warning: " + warning + ".");
  }
  page.heading("What was run, for the core's rate");
  add_provenance(page, core);
  return page.save();
}

}  // namespace

void write_report(const fs::path& folder, const Warn& warn) {
  const std::string kind = experiment::read_outcome(folder).experiment.kind;
  const auto report = kind == "run" ? report_run : kind == coding_study_kind ? report_coding_study : report_sweep;
  if (!(kind == "reproduce" ? report_reproduction : report)(folder, warn))
    warn(
        "the tables are written, but the figures need gnuplot: install it (on Debian, apt install gnuplot-nox) and run "
        "`popnetcod report` again");
}

}  // namespace popnetcod::report
