#include <gmock/gmock.h>

#include "measure/metrics.hpp"
#include "report/claims.hpp"
#include "support/program.hpp"

namespace popnetcod::test {
namespace {

using testing::HasSubstr;
using testing::Not;

TEST(Claims, VerdictsFollowFromTheIntervals) {
  const auto verdict = [](const std::vector<experiment::Estimate>& estimates) { return report::verdict(estimates); };
  EXPECT_EQ(verdict({{5, 3, 2.9}, {5, 1, 0.5}}), "holds");
  EXPECT_EQ(verdict({{5, 3, 1}, {5, 1, 1.5}}), "undecided");
  EXPECT_EQ(verdict({{5, 3, 1}, {5, -1, 0.5}}), "does not hold");
  EXPECT_EQ(verdict({{1, -3}}), "undecided");
}

TEST(Claims, TurnWithTheData) {
  experiment::Outcome outcome{{.axes = {{"policy", {"popnetcod", "lce-lru", "lce-nolimit", "no-cache"}},
                                        {"cache_size", {"1"}},
                                        {"seed", {"1", "2"}}}}};
  for (const auto& [popnetcod, expected] : {std::pair{0.4, "holds"}, {0.2, "does not hold"}}) {
    for (std::size_t run = 0; run < 8; ++run)
      outcome.results[run].metrics = {
          {"hit_rate", std::array{popnetcod, 0.3, 0.5, 0.1}[run / 2] + 0.05 * static_cast<double>(run % 2)}};
    EXPECT_EQ(report::claims_table(outcome).rows[1][0], expected);
  }
}

TEST(Report, ARunWithVideoAndCodingShowsEveryMetric) {
  const Scratch scratch;
  ASSERT_EQ(invoke("run --out", {scratch / "run", small_scenario()}).status, 0);
  ASSERT_EQ(invoke("report", {scratch / "run"}).status, 0);
  const std::string page = contents(scratch / "run/report.html");
  for (const measure::Metric& metric : measure::metrics())
    EXPECT_THAT(page, testing::HasSubstr(">" + std::string(metric.label)));
}

TEST(Report, ARunsMetricsAreGroupedAndItsMapShowsLinkLoad) {
  const Scratch scratch;
  const nlohmann::json results = invoke("run butterfly --json --out", {scratch / "run"}).json();
  ASSERT_EQ(invoke("report", {scratch / "run"}).status, 0);
  const std::string page = contents(scratch / "run/report.html");
  EXPECT_LT(page.find("<dt>Goodput"), page.find(">Caching</th>"));
  EXPECT_GT(results["link_load_max"], 0.8);
  EXPECT_THAT(contents(scratch / "run/figures/topology.gp"), testing::HasSubstr("title 'load 75 to 100 %'"));
}

TEST(Report, WithoutGnuplotWritesTheTablesAndSaysWhatToInstall) {
  const Scratch scratch;
  ASSERT_EQ(invoke("sweep --cache-size 10,100 --out", {scratch / "", small_scenario()}).status, 0);
  const Exit report = Process(words("env PATH=/nonexistent") + program() + Arguments{"report", scratch / ""}).wait();
  EXPECT_THAT(report.err, HasSubstr("gnuplot-nox"));
  EXPECT_EQ(read_rows(scratch / "figures/hit_rate.csv").size(), 2);
  EXPECT_THAT(contents(scratch / "report.html"), HasSubstr("<table>"));
}

/// A run and a sweep in which every name is hostile. Were one executed, it would make the file `figures/oops`.
class HostileReport : public testing::Test {
 protected:
  void SetUp() override {
    if (!is_installed("gnuplot")) GTEST_SKIP() << "gnuplot is not installed";
    const std::string network =
        scratch_.write("net.txt",
                       "router\nsrc\n=1+1,\"x\"\n<script>alert(1)</"
                       "script>\n''`touch${IFS}oops`'\\\nМосква_%s^&#x3c;\nclient1\nlink\nsrc =1+1,\"x\" "
                       "9Mbps\n=1+1,\"x\" <script>alert(1)</script> 9Mbps\n"
                       "<script>alert(1)</script> ''`touch${IFS}oops`'\\ 9Mbps\n''`touch${IFS}oops`'\\ "
                       "Москва_%s^&#x3c; 9Mbps\nМосква_%s^&#x3c; client1 9Mbps\n");
    const Arguments common{small_scenario(), "--set", "name=<script>alert(2)</script> 東京", "--set",
                           "video.bitrates=<b>'`touch oops`=1Mbps"};
    ASSERT_EQ(invoke("run --out", Arguments{scratch_ / "run", "--topology", network} + common).status, 0);
    ASSERT_EQ(invoke("sweep --seeds 2 --out",
                     Arguments{scratch_ / "sweep", "--topology",
                               network + "," + scratch_.write("'`touch oops`%s<i>.txt", "src a\na client1")} +
                         common)
                  .status,
              0);
    for (const std::string folder : {"run", "sweep"}) {
      const Exit report = invoke("report", {scratch_ / folder});
      ASSERT_EQ(report.status, 0) << report.err;
    }
  }

  Scratch scratch_;
};

TEST_F(HostileReport, NamesStayText) {
  for (const std::string folder : {"run/", "sweep/"}) {
    EXPECT_FALSE(fs::exists(scratch_ / (folder + "figures/oops")));
    EXPECT_THAT(
        contents(scratch_ / (folder + "report.html")),
        testing::AllOf(Not(HasSubstr("<script")), Not(HasSubstr("<b>")), Not(HasSubstr("<i>")), HasSubstr("東京")));
    EXPECT_THAT(contents(scratch_ / (folder + "figures/hit_rate.pdf")), testing::StartsWith("%PDF"));
  }
  EXPECT_THAT(
      contents(scratch_ / "run/figures/topology.svg"),
      testing::AllOf(HasSubstr("&lt;script>alert(1)"), HasSubstr("''`touch${IFS}oops`'\\"), HasSubstr("Москва_%s^")));
  EXPECT_THAT(contents(scratch_ / "run/routers.csv"), HasSubstr("\n\"'=1+1,\"\"x\"\"\","));
}

TEST_F(HostileReport, RendersInABrowserWithNoErrorsAndNoRequests) {
  if (!is_installed("chromium")) GTEST_SKIP() << "chromium is not installed";
  // The page's policy forbids every request, so the browser would log any attempt as an error.
  const auto open = [&](const std::string& page) {
    return Process(words("chromium --headless --no-sandbox --disable-gpu --disable-background-networking "
                         "--disable-component-update --no-first-run --enable-logging=stderr --dump-dom") +
                   Arguments{"--host-resolver-rules=MAP * ~NOTFOUND", "--user-data-dir=" + scratch_ / "profile",
                             "file://" + page})
        .wait();
  };
  for (const std::string folder : {"run/", "sweep/"}) {
    const Exit browser = open(scratch_ / (folder + "report.html"));
    EXPECT_THAT(browser.out, HasSubstr("</svg>"));
    EXPECT_THAT(browser.err, Not(HasSubstr("CONSOLE")));
  }
  const std::string with_request = contents(scratch_ / "run/report.html") + "<img src=\"picture.png\">";
  EXPECT_THAT(open(scratch_.write("control.html", with_request)).err, HasSubstr("CONSOLE"));
}

}  // namespace
}  // namespace popnetcod::test
