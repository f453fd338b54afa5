#include <gmock/gmock.h>

#include "experiment/download_times.hpp"
#include "report/leading_metrics.hpp"
#include "report/made_up_sweep.hpp"
#include "report/outcome_tables.hpp"
#include "report/sweep_figures.hpp"
#include "report/sweep_tables.hpp"

namespace popnetcod::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

/// Plain NDN with losses of 0 and 5 %, and then NetCodNDN with the same; two seeds of each.
experiment::Outcome coding_under_loss() {
  return made_up_sweep({{"coding", {"off", "on"}}, {"link.loss", {"0", "0.05"}}}, {"1", "2"},
                       {{"hit_rate", {0, 0, 0, 0, 0, 0, 0, 0}},
                        {"goodput_mbps", {8, 10, 2, 4, 8, 10, 3, 8}},
                        {"source_load_reduction", {0.1, 0.1, 0.1, 0.1, 0.3, 0.3, 0.25, 0.25}},
                        {"repairs", {0, 0, 40, 44, 0, 0, 30, 36}},
                        {"hops_mean", {2, 4, 4, 3, 2, 4, 4, 3}},
                        {"transmissions", {1000, 1000, 1010, 1010, 1000, 1000, 1010, 1010}},
                        {"wall_seconds", {1, 1, 9, 9, 1, 1, 9, 9}}});
}

TEST(SweepReport, LeadsWithWhatMovesAndNotWithZerosNoiseOrCost) {
  EXPECT_THAT(report::moved_metrics(coding_under_loss()),
              ElementsAre("goodput_mbps", "source_load_reduction", "repairs"));
  const std::map<std::string, std::vector<double>> metrics{{"hit_rate", {0.2, 0.4}}, {"goodput_mbps", {1, 2}}};
  EXPECT_EQ(report::moved_metrics(made_up_sweep({{"cache_size", {"1", "2"}}}, {"1"}, metrics))[0], "hit_rate");
  EXPECT_EQ(report::moved_metrics(made_up_sweep({{"link.loss", {"0", "0.1"}}}, {"1"}, metrics))[0], "goodput_mbps");
}

TEST(SweepReport, ItsPageHasAFewFiguresInWordsAndUnits) {
  if (!is_installed("gnuplot")) GTEST_SKIP() << "gnuplot is not installed";
  Scratch scratch;
  const std::string folder = save_sweep(scratch, coding_under_loss());
  ASSERT_EQ(invoke("report", {folder}).status, 0);
  const std::string page = contents(folder + "/report.html");
  EXPECT_LT(page.find("figures/goodput_mbps.pdf"), page.find("figures/repairs.pdf"));
  EXPECT_THAT(page, testing::AllOf(HasSubstr("figures/repairs.pdf"), Not(HasSubstr("figures/hit_rate.pdf")),
                                   HasSubstr("NetCodNDN − plain NDN"), HasSubstr("5 % − 0 %")));
  EXPECT_THAT(contents(folder + "/figures/goodput_mbps.svg"),
              testing::AllOf(HasSubstr("Loss (%)"), HasSubstr("plain NDN"), Not(HasSubstr("link.loss"))));
  EXPECT_TRUE(fs::exists(folder + "/figures/hit_rate.pdf"));
}

TEST(SweepReport, FlagsChooseTheAxisTheMetricAndTheBaseline) {
  Scratch scratch;
  const std::string folder = save_sweep(scratch, coding_under_loss());
  ASSERT_EQ(invoke("report --x coding --metric goodput_mbps --relative-to off", {folder}).status, 0);
  EXPECT_FALSE(fs::exists(folder + "/figures/repairs_relative.csv"));
  const auto last = read_rows(folder + "/figures/goodput_mbps_relative.csv").at(3);
  EXPECT_EQ(last.at("series") + ", " + last.at("Protocol"), "loss 5 %, NetCodNDN");
  // The seeds gain 50 % and 100 %. Student's t is 12.706 for two.
  EXPECT_EQ(last.at("Goodput: change from plain NDN (%)"), "75");
  EXPECT_NEAR(std::stod(last.at("ci95_high")), 75 + 12.7062 * 25, 0.01);
}

TEST(SweepReport, AChangeIsInPointsForAShareAndInUnitsFromZero) {
  const experiment::Outcome outcome = coding_under_loss();
  const report::Chart shares =
      sweep_chart(outcome, "source_load_reduction", report::View(outcome, {.relative_to = "plain NDN"}));
  EXPECT_THAT(shares.y_label, testing::EndsWith("(points)"));
  EXPECT_NEAR(shares.series.at(1).values.at(1).y, 15, 1e-9);
  const report::Chart counts = sweep_chart(outcome, "repairs", report::View(outcome, {.relative_to = "0"}));
  EXPECT_EQ(counts.y_label, "Losses found by repair: change from loss 0 %");
  EXPECT_EQ(counts.series.at(0).values.at(1).y, 42);
}

TEST(SweepReport, ALogarithmicScaleSaysWhatItLeavesOut) {
  Scratch scratch;
  const std::string folder = save_sweep(scratch, coding_under_loss());
  EXPECT_THAT(invoke("report --log --metric repairs,hit_rate", {folder}).err,
              testing::AllOf(HasSubstr("figure repairs, the logarithmic scale leaves out 2 values"),
                             HasSubstr("figure hit_rate, no value is above zero")));
  EXPECT_THAT(contents(folder + "/figures/repairs.gp"), HasSubstr("set logscale y"));
  EXPECT_THAT(contents(folder + "/figures/hit_rate.gp"), Not(HasSubstr("logscale")));
  EXPECT_EQ(read_rows(folder + "/figures/repairs.csv").size(), 4);
}

TEST(SweepReport, BadFlagsAreRefusedByName) {
  Scratch scratch;
  const std::string sweep = save_sweep(
      scratch,
      made_up_sweep({{"cache_size", {"5", "9"}}, {"client.window", {"5", "8"}}}, {"1"}, {{"hit_rate", {0, 0, 0, 0}}}));
  fs::copy(fixture("v1/run"), scratch / "run", fs::copy_options::recursive);
  for (const auto& [folder, flags, message] : std::vector<std::array<std::string, 3>>{
           {sweep, "--x link.loss",
            "--x: the sweep does not vary 'link.loss'; it varies cache_size=5,9 and client.window"},
           {sweep, "--x seed", "--x: each point is a mean over the seeds"},
           {sweep, "--metric hitrate", "--metric: unknown metric 'hitrate'; did you mean 'hit_rate'?"},
           {sweep, "--metric repairs", "--metric: no run of this sweep has a value of repairs"},
           {sweep, "--metric hit_rate --metric hit_rate", "--metric: 'hit_rate' is listed twice"},
           {sweep, "--relative-to 7", "--relative-to: the sweep does not compare '7'"},
           {sweep, "--relative-to 5", "give cache_size=5 or client.window=5"},
           {sweep, "--relative-to 9 --log", "--log cannot go with --relative-to"},
           {scratch / "run", "--x policy", "--x: it needs a sweep"},
           {scratch / "run", "--metric hit_rate", "--metric: it needs a sweep"}}) {
    const Exit refused = invoke("report " + flags, {folder});
    EXPECT_EQ(refused.status, 2) << flags;
    EXPECT_THAT(refused.err, HasSubstr(message));
    EXPECT_FALSE(fs::exists(folder + "/report.html"));
  }
}

TEST(SweepReport, DifferencesAreAlongEveryVariedSetting) {
  const Scratch scratch;
  report::write_tables(scratch / "", coding_under_loss());
  Arguments found;
  for (auto row : read_rows(scratch / "differences.csv")) {
    if (row["metric"] == "goodput_mbps")
      found.push_back(text::join(Arguments{row["coding"], row["link.loss"], row["setting"], row["minus_value"],
                                           row["minus_policy"], row["mean_difference"]},
                                 " "));
  }
  EXPECT_THAT(found, ElementsAre("true 0 coding false  0", "true 0.05 coding false  2.5", "false 0.05 link.loss 0  -6",
                                 "true 0.05 link.loss 0  -3.5"));
}

TEST(SweepReport, AMetricCanBeAbsentFromSomeRuns) {
  experiment::Outcome outcome = made_up_sweep({{"link.delay", {"1ms", "2s", "auto"}}}, {"1"}, {});
  outcome.results[0].metrics = {{"request_hit_ratio", 0.5}};
  outcome.results[1].metrics = {{"goodput_mbps", 4}, {"request_hit_ratio", 0.25}};
  outcome.results[2].metrics = {{"goodput_mbps", 2}, {"request_hit_ratio", 0.25}};
  EXPECT_THAT(outcome.keys(), ElementsAre("goodput_mbps", "request_hit_ratio"));
  EXPECT_THAT(means_table(outcome, report::table_metrics(outcome), report::Headings::for_a_terminal).rows,
              ElementsAre(Arguments{"link delay", "goodput Mbit/s", "request hit %"}, Arguments{"1 ms", "-", "50.0"},
                          Arguments{"2000 ms", "4.00", "25.0"}, Arguments{"auto", "2.00", "25.0"}));
  Scratch scratch;
  const std::string folder = save_sweep(scratch, outcome);
  ASSERT_EQ(invoke("report", {folder}).status, 0);
  const Rows runs = read_rows(folder + "/results.csv");
  EXPECT_EQ(runs.at(0).at("goodput_mbps"), "");
  EXPECT_EQ(runs.at(0).at("link.delay_seconds"), "0.001");
  EXPECT_EQ(runs.at(2).at("link.delay_seconds"), "");
  EXPECT_EQ(read_rows(folder + "/figures/goodput_mbps.csv").size(), 2);
}

TEST(DownloadTimes, SeedsArePooledByTheirRequests) {
  // One seed has 100 requests of 10 ms, and the other 300 of 20 ms.
  experiment::Outcome outcome = made_up_sweep({}, {"1", "2"}, {{"segments_completed", {100, 300}}});
  outcome.results[0].download_time_percentiles_ms.assign(101, 10);
  outcome.results[1].download_time_percentiles_ms.assign(101, 20);
  std::vector<double> expected(26, 10);
  expected.resize(101, 20);
  EXPECT_EQ(pooled_download_times(outcome, 0), expected);
}

TEST(DownloadTimes, ASweepsCurveIsThatOfItsRunsDownloads) {
  const Scratch scratch;
  ASSERT_EQ(invoke("run --out", {scratch / "run", small_scenario()}).status, 0);
  std::vector<double> times;
  for (const auto& row : read_rows(scratch / "run/segments.csv"))
    times.push_back(1000 * (std::stod(row.at("end_seconds")) - std::stod(row.at("start_seconds"))));
  std::ranges::sort(times);
  ASSERT_EQ(times.size(), 24);
  EXPECT_THAT(invoke("sweep --json --out", {scratch / "sweep", small_scenario()}).out, Not(HasSubstr("percentiles")));
  ASSERT_EQ(invoke("report --metric download_time", {scratch / "sweep"}).status, 0);
  const Rows curve = read_rows(scratch / "sweep/figures/download_time.csv");
  for (const auto& [percent, place] : {std::pair<std::size_t, std::size_t>{0, 0}, {25, 5}, {50, 11}, {100, 23}})
    EXPECT_NEAR(std::stod(curve.at(percent).at("Download time (ms)")), times[place], 0.004 * times[place]);
}

TEST(DownloadTimes, AnOldRunHasThemAndAnOldSweepSaysThatItHasNot) {
  const Scratch scratch;
  fs::copy(fixture("v1"), scratch / "", fs::copy_options::recursive);
  ASSERT_EQ(invoke("report --metric download_time", {scratch / "run"}).status, 0);
  double longest = 0;
  for (const auto& row : read_rows(scratch / "run/segments.csv"))
    longest = std::max(longest, std::stod(row.at("end_seconds")) - std::stod(row.at("start_seconds")));
  EXPECT_NEAR(std::stod(read_rows(scratch / "run/figures/download_time.csv").back().at("Download time (ms)")),
              1000 * longest, 1e-6);
  const Exit refused = invoke("report --metric download_time", {scratch / "sweep"});
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("--metric: 4 of 4 runs kept no distribution of download times"));
}

TEST(Gnuplot, HasNothingToSayOfChartsWithLittleInThem) {
  if (!is_installed("gnuplot")) GTEST_SKIP() << "gnuplot is not installed";
  using Chart = report::Chart;
  const Scratch scratch;
  const std::vector<std::vector<Chart::Value>> cases{
      {}, {{0, 0, 0}}, {{3, 5}}, {{0, -1, 2}, {0.01, 0, 0}, {1, 1e9, 5e9}}};
  std::string scripts;
  for (const std::vector<Chart::Value>& values : cases) {
    for (const auto kind : {Chart::Kind::lines, Chart::Kind::markers_and_lines}) {
      for (const auto scale : {Chart::Scale::linear, Chart::Scale::logarithmic, Chart::Scale::change}) {
        Chart chart{kind, "x", "y", {}, {{"one", {}, values}, {"other", {}}}};
        (kind == Chart::Kind::lines ? chart.x_scale : chart.y_scale) = scale;
        scripts += "reset session\n" + draw(chart, "", "").commands;
      }
    }
  }
  std::ofstream(scratch / "all.gp") << "set terminal svg\n" << scripts;
  const Exit drawn = Process({"gnuplot", "-d", scratch / "all.gp"}).wait();
  EXPECT_EQ(drawn.status, 0);
  EXPECT_EQ(drawn.err, "");
}

TEST(Gnuplot, IsHeardOnlyIfItFails) {
  Scratch scratch;
  const std::string folder = save_sweep(scratch, coding_under_loss());
  const auto report_with = [&](const std::string& script) {
    fs::permissions(scratch.write("bin/gnuplot", "#!/bin/sh\necho 'no such font' >&2\n" + script),
                    fs::perms::owner_all);
    return Process(Arguments{"env", "PATH=" + scratch / "bin"} + program() + Arguments{"report", folder}).wait();
  };
  const Exit fine = report_with("echo '<svg/>' >\"${2%.gp}.svg\"");
  EXPECT_EQ(fine.status, 0);
  EXPECT_THAT(fine.err, Not(HasSubstr("font")));
  const Exit failed = report_with("exit 1");
  EXPECT_EQ(failed.status, 1);
  EXPECT_THAT(failed.err, HasSubstr("goodput_mbps.gp: no such font"));
}

TEST(SweepReport, SaysIfItsComparisonChangesTwoThingsAtOnce) {
  const Scratch scratch;
  invoke("sweep butterfly --object-packets 50 --coding off,on --out", {scratch / "out"});
  ASSERT_EQ(invoke("report", {scratch / "out"}).status, 0);
  EXPECT_THAT(contents(scratch / "out/report.html"), testing::HasSubstr("Warning: the choice of paths changes"));
}

TEST(SweepReport, NoTwoCurvesLookAlike) {
  const experiment::Outcome outcome = made_up_sweep({{"cache_size", {"1", "2", "3", "4"}},
                                                     {"objects.zipf", {"0", "1"}},
                                                     {"client.window", {"1", "2", "3"}},
                                                     {"link.queue", {"7", "8", "9"}}},
                                                    {"1"}, {{"hit_rate", std::vector(72, 0.5)}});
  const report::Figure figure = sweep_figure(outcome, "hit_rate", report::View(outcome));
  std::set<std::string> styles;
  for (std::size_t at = 0; (at = figure.commands.find("linespoints", at + 1)) != std::string::npos;)
    styles.insert(figure.commands.substr(at, figure.commands.find("title", at) - at));
  EXPECT_EQ(styles.size(), 18);
}

TEST(SweepReport, ABaselineWithoutValuesIsRefused) {
  experiment::Outcome outcome = made_up_sweep({{"client.window", {"1", "2", "3"}}}, {"1"}, {{"hit_rate", {0.1, 0.2}}});
  outcome.results[1].metrics.emplace_back("goodput_mbps", 4);
  const auto error = [&](const ReportOptions& options) { return refusal([&] { report::View(outcome, options); }); };
  EXPECT_EQ(error({.relative_to = "3"}), "--relative-to: no run with '3' has finished");
  EXPECT_EQ(error({.metrics = {"goodput_mbps"}, .relative_to = "1"}),
            "--relative-to: no run with '1' has a value of goodput_mbps");
}

}  // namespace
}  // namespace popnetcod::test
