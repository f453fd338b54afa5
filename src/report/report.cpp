#include "report/report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/atomic_file.hpp"
#include "experiment/corrections.hpp"
#include "experiment/messages.hpp"
#include "experiment/results_folder.hpp"
#include "report/claims.hpp"
#include "report/coding_study.hpp"
#include "report/distribution_figures.hpp"
#include "report/leading_metrics.hpp"
#include "report/metric_tables.hpp"
#include "report/outcome_tables.hpp"
#include "report/page.hpp"
#include "report/presentation.hpp"
#include "report/run_figures.hpp"
#include "report/sweep_figures.hpp"
#include "report/sweep_tables.hpp"
#include "report/variable.hpp"
#include "text/words.hpp"

namespace popnetcod::report {
namespace {

namespace fs = std::filesystem;
using experiment::Outcome;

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

void refuse_options(const ReportOptions& options, const std::string& reason) {
  for (const auto& [flag, is_given] : {std::pair{"--x", !options.x.empty()},
                                       {"--metric", !options.metrics.empty()},
                                       {"--log", options.log},
                                       {"--relative-to", !options.relative_to.empty()}}) {
    if (is_given) throw InputError(fmt::format("{}: {}", flag, reason));
  }
}

Figure metric_figure(const Outcome& outcome, const std::string& key, const std::string& name) {
  return sweep_figure(outcome, key, View(outcome), name);
}

void add_provenance(Page& page, const Outcome& outcome) {
  const experiment::Experiment& experiment = outcome.experiment;
  experiment::NoteFilter filter;
  Table remarks{{{"Note"}}};
  for (const std::string& warning : warnings_by_kind(outcome)) remarks.rows.push_back({"Warning: " + warning});
  for (const auto& [run, results] : outcome.results) {
    for (const std::string& note : experiment::immediate_notes(results)) {
      if (outcome.results.size() == 1 || filter.admits(note)) remarks.rows.push_back({note});
    }
  }
  for (const std::string& note : notes_of_no_effect(outcome)) remarks.rows.push_back({note});
  if (remarks.rows.size() > 1) page.table(remarks);

  Table scenario{{{"Key", "Value"}}, 2};
  for (const auto& [key, value] : experiment.scenario) {
    const auto axis = std::ranges::find(experiment.axes, key, &experiment::Axis::key);
    scenario.rows.push_back({key, axis == experiment.axes.end() ? value : text::join(axis->values, ", ")});
  }
  for (const auto& [path, hash] : experiment.input_hashes) scenario.rows.push_back({path, hash});
  page.folded_table(
      fmt::format("The scenario and its input files, as popnetcod {} ran them", experiment.program_version), scenario);
}

/// The means, and the differences along each varied setting. Those from a chosen baseline are not folded away.
void add_comparison(Page& page, const Outcome& outcome, const std::vector<std::string>& keys,
                    std::optional<Baseline> chosen = {}) {
  page.table(means_table(outcome, keys, Headings::in_full));
  for (const std::size_t axis : varied_axes(outcome.experiment)) {
    const bool is_chosen = chosen && chosen->axis == axis;
    const Baseline baseline = is_chosen ? *chosen : Baseline::usual(outcome.experiment, axis);
    page.folded_table(
        "Differences from " + Variable(outcome.experiment.axes[axis]).phrases[baseline.value] + ", paired by seed",
        differences_table(outcome, keys, baseline), is_chosen);
  }
}

void add_comparison(Page& page, const Outcome& outcome) { add_comparison(page, outcome, table_metrics(outcome)); }

void report_run(const fs::path& folder, const ReportOptions& options, const Warn& warn) {
  ReportOptions of_sweeps{.x = options.x, .metrics = options.metrics, .relative_to = options.relative_to};
  std::erase(of_sweeps.metrics, distribution_key);
  refuse_options(of_sweeps, "it needs a sweep, and this folder holds one run, whose figures come without it");
  Outcome outcome = read_with_tables(folder);
  Results& results = outcome.results.begin()->second;
  if (results.download_time_percentiles_ms.empty() && !experiment::next_release(results).empty())
    results.download_time_percentiles_ms = read_download_times(folder);
  const Vocabulary vocabulary = Vocabulary::of(outcome);
  std::vector<Figure> figures = distribution_figures(outcome, View(outcome, options));
  if (figures.empty()) refuse_options(options, "this run has no download times to draw");
  if (options.metrics.empty()) {
    std::vector<Figure> series = time_series_figures(folder, outcome.experiment);
    std::erase_if(series, [](const Figure& figure) { return figure.data.rows.size() == 1; });
    figures.insert(figures.begin(), series.begin(), series.end());
    figures.push_back(network_figure(folder));
  }
  Page page(folder, outcome.experiment.scenario.at("name"));
  warn_if_outdated(page, folder, outcome, warn);
  const auto engine = outcome.experiment.scenario.find("engine");
  const bool has_packets = engine == outcome.experiment.scenario.end() || engine->second == "packets";
  page.paragraph(fmt::format("One run of {} with seed {}{}. One seed gives no confidence interval.",
                             outcome.experiment.axes[0].values[0], outcome.experiment.axes.back().values[0],
                             has_packets ? "" : ", in the request engine"));
  page.headline(headline_table(results, vocabulary));
  page.figures(figures);
  page.heading("All results");
  page.tables(tables_by_subject(results, vocabulary));
  page.heading("What was run");
  add_provenance(page, outcome);
  page.save(warn);
}

/// The figures that --metric asks for, and the table of their means.
void add_chosen_metrics(Page& page, const Outcome& outcome, const View& view, const Warn& warn) {
  std::vector<Figure> figures;
  std::vector<std::string> keys;
  for (const std::string& key : view.metrics) {
    if (key != distribution_key) {
      figures.push_back(sweep_figure(outcome, keys.emplace_back(key), view));
      continue;
    }
    const std::vector<Figure> distributions = distribution_figures(outcome, view);
    const std::string missing = missing_distributions(outcome);
    if (distributions.empty()) throw InputError("--metric: " + missing);
    if (!missing.empty()) {
      page.paragraph("Warning: " + missing + ".");
      warn(missing);
    }
    figures.insert(figures.end(), distributions.begin(), distributions.end());
  }
  page.figures(figures);
  add_comparison(page, outcome, keys.empty() ? table_metrics(outcome) : keys, view.baseline);
}

/// The figures and the table of what the sweep moves most.
void add_leading_metrics(Page& page, const Outcome& outcome, const View& view) {
  constexpr std::size_t in_front = 3;
  const bool moves = !moved_metrics(outcome).empty();
  const std::vector<std::string> keys = leading_metrics(outcome, moves ? 1 : in_front, 5);
  if (!moves && outcome.cells().size() > 1) page.paragraph("The varied settings move no metric clearly.");
  std::vector<Figure> figures;
  for (const std::string& key : keys) {
    if (!view.baseline || view.baseline->has(outcome, key)) figures.push_back(sweep_figure(outcome, key, view));
  }
  const auto further = figures.begin() + std::min<std::ptrdiff_t>(in_front, std::ssize(figures));
  page.figures({figures.begin(), further});
  figures.erase(figures.begin(), further);
  add_comparison(page, outcome, table_metrics(outcome), view.baseline);

  // Of several distributions, the one at the end of the x axis.
  if (const std::vector<Figure> distributions = distribution_figures(outcome, view); !distributions.empty())
    figures.push_back(distributions.back());
  page.heading("Further figures");
  page.figures(figures);
  if (const std::string missing = missing_distributions(outcome); !missing.empty()) page.paragraph(missing + ".");
  // A script that builds a paper can count on these files.
  const View plain(outcome);
  for (const std::string key : {"hit_rate", "goodput_mbps", "source_load_reduction"}) {
    if ((view.baseline || std::ranges::count(keys, key) == 0) && outcome.largest(key))
      page.unlisted_figure(sweep_figure(outcome, key, plain));
  }
}

void report_sweep(const fs::path& folder, const ReportOptions& options, const Warn& warn) {
  const Outcome outcome = read_with_tables(folder);
  const View view(outcome, options);
  Page page(folder, sweep_title(outcome.experiment));
  warn_if_outdated(page, folder, outcome, warn);
  for (const std::string& warning : outcome.experiment.warnings) page.paragraph("Warning: " + warning + ".");
  page.paragraph(interval_caption(outcome));
  if (view.metrics.empty()) {
    add_leading_metrics(page, outcome, view);
  } else {
    add_chosen_metrics(page, outcome, view, warn);
  }
  page.folded_table("All metrics; popnetcod report --metric KEY draws any of them", ranges_table(outcome));
  page.heading("What was run");
  add_provenance(page, outcome);
  page.save(warn);
}

void report_reproduction(const fs::path& folder, const Warn& warn) {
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
  page.save(warn);
}

void report_coding_study(const fs::path& folder, const Warn& warn) {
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
  page.save(warn);
}

}  // namespace

fs::path write_report(const fs::path& folder, const ReportOptions& options, const Warn& warn) {
  const std::string kind = experiment::read_outcome(folder).experiment.kind;
  if (kind == "reproduce" || kind == coding_study_kind) {
    refuse_options(options, "a study's figures are fixed; give the folder of one of its sweeps, such as " +
                                text::quote((folder / (kind == "reproduce" ? "paper" : "core")).string()));
    (kind == "reproduce" ? report_reproduction : report_coding_study)(folder, warn);
  } else {
    (kind == "run" ? report_run : report_sweep)(folder, options, warn);
  }
  return folder / Page::file_name;
}

}  // namespace popnetcod::report
