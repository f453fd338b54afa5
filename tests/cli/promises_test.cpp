// What the releases promised. The files in tests/fixtures/v1 and v1.1 come from those releases, and are never made
// again. A pinned value changes only where a wrong result is corrected.
#include <gmock/gmock.h>

#include "support/program.hpp"

namespace popnetcod::test {
namespace {

using testing::HasSubstr;

std::vector<Arguments> lines_of(const std::string& name) {
  std::vector<Arguments> lines;
  for (const std::string& line : text::split(contents(fixture(name)), '\n')) {
    if (!line.empty() && !line.starts_with('#')) lines.push_back(words(line));
  }
  return lines;
}

Exit in_fixtures(const Arguments& arguments) {
  return Process(Arguments{"env", "-C", fixture("")} + program() + arguments).wait();
}

TEST(Released, ScenariosKeepTheirDigests) {
  const std::vector<Arguments> lines = lines_of("v1/digests.txt");
  ASSERT_GE(lines.size(), 24);
  for (const Arguments& line : lines) {
    const Exit run = in_fixtures(words("run --json") + Arguments(line.begin() + 1, line.end()));
    ASSERT_EQ(run.status, 0) << run.err;
    EXPECT_EQ(run.json()["digest"], line[0]) << text::join(line, " ");
  }
}

TEST(Released, ScenariosKeepTheirMetrics) {
  const Rows rows = read_rows(fixture("v1.1/runs.tsv"), '\t');
  ASSERT_GE(rows.size(), 58);
  for (auto row : rows) {
    SCOPED_TRACE(row.at("arguments"));
    Arguments arguments = words("run --json --threads 1 " + row.extract("arguments").mapped());
    for (std::string& argument : arguments) {
      if (argument.starts_with("events=")) std::ranges::replace(argument, '_', ' ');
    }
    const nlohmann::json results = in_fixtures(arguments).json();
    EXPECT_EQ(results["digest"], row.extract("digest").mapped());
    for (const auto& [key, value] : row)
      EXPECT_NEAR(results[key].get<double>(), std::stod(value), 1e-8 * std::stod(value)) << key;
  }
}

TEST(Released, FoldersOfTheSecondReleaseStillOpenWhole) {
  const Scratch scratch;
  fs::copy(fixture("v1.1"), scratch / "", fs::copy_options::recursive);
  for (const std::string folder : {"sweep", "video-sweep", "run"}) {
    fs::remove(scratch / (folder + "/results.csv"));
    EXPECT_EQ(invoke("report", {scratch / folder}).status, 0);
    EXPECT_EQ(read_rows(scratch / (folder + "/results.csv")), read_rows(fixture("v1.1/" + folder + "/results.csv")));
  }
  const Exit again = invoke("run --json --out", {scratch / "again", scratch / "run/scenario.toml"});
  EXPECT_EQ(again.json()["digest"], read_rows(scratch / "run/results.csv").at(0).at("digest")) << again.err;
  for (const std::string& file : words("results.csv timeseries.csv routers.csv segments.csv nodes.csv links.csv")) {
    const auto header = [&](const fs::path& folder) {
      return text::split(text::split(contents(folder / file), '\n')[0], ',');
    };
    EXPECT_THAT(header(scratch / "again"), testing::IsSupersetOf(header(fixture("v1.1/run")))) << file;
  }
}

TEST(Released, AResumedSweepOfTheSecondReleaseDoesCorrectedRunsAgain) {
  const Scratch scratch;
  fs::copy(fixture("v1.1"), scratch / "", fs::copy_options::recursive);
  const auto resume = [&](const std::string& folder) {
    Arguments arguments{"sweep", scratch / (folder + "/scenario.toml"), "--out", scratch / folder};
    const auto experiment = nlohmann::json::parse(contents(scratch / (folder + "/experiment.json")));
    for (const auto& axis : experiment["axes"])
      arguments = arguments + Arguments{"--set", axis["key"].get<std::string>() + "=" +
                                                     text::join(axis["values"].get<Arguments>(), ",")};
    return in_fixtures(arguments).err;
  };
  EXPECT_THAT(resume("sweep"),
              HasSubstr("runs/before-1.2 and done again, since a corrected result may touch them: 4 runs"));
  EXPECT_EQ(contents(scratch / "sweep/runs/before-1.2/00001.json"), contents(fixture("v1.1/sweep/runs/00001.json")));
  EXPECT_THAT(resume("video-sweep"), HasSubstr("2 of 2 runs are done"));
}

TEST(Released, CommandsKeepTheirFlags) {
  const std::vector<Arguments> lines = lines_of("v1/flags.txt");
  ASSERT_EQ(lines.size(), 8);
  for (const Arguments& line : lines) {
    const std::string help = invoke(line[0] + " --help").out;
    for (const std::string& flag : std::span(line).subspan(1)) EXPECT_THAT(help, HasSubstr(flag + " ")) << line[0];
  }
}

TEST(Released, OutputsKeepTheirKeysAndColumns) {
  const Scratch scratch;
  const nlohmann::json results = invoke("run --json --out", {scratch / "run", fixture("v1/scenario.toml")}).json();
  const auto released = nlohmann::json::parse(contents(fixture("v1/run/runs/00001.json")));
  for (const auto& item : released.items())
    EXPECT_TRUE(item.key() == "settings" || results.contains(item.key())) << item.key();
  for (const std::string& file : words("results.csv timeseries.csv routers.csv segments.csv nodes.csv links.csv")) {
    const auto header = [&](const fs::path& folder) { return text::split(contents(folder / file), '\n')[0]; };
    EXPECT_THAT(text::split(header(scratch / "run"), ','),
                testing::IsSupersetOf(text::split(header(fixture("v1/run")), ',')))
        << file;
  }
}

TEST(Released, FormatOneFilesStillOpenWhole) {
  const Exit run = invoke("run --json", {fixture("v1/scenario.toml")});
  EXPECT_EQ(run.json()["segments_completed"], 24) << run.err;
  const Scratch scratch;
  fs::copy(fixture("v1"), scratch / "", fs::copy_options::recursive);
  for (const std::string folder : {"sweep", "run"}) {
    fs::remove(scratch / (folder + "/results.csv"));
    EXPECT_EQ(invoke("report", {scratch / folder}).status, 0);
    EXPECT_EQ(read_rows(scratch / (folder + "/results.csv")), read_rows(fixture("v1/" + folder + "/results.csv")));
  }
  EXPECT_THAT(
      invoke("sweep --policy popnetcod,lce-lru --seeds 2 --out", {scratch / "sweep", fixture("v1/scenario.toml")}).err,
      HasSubstr("4 of 4 runs are done"));
}

TEST(Released, AResumedSweepDoesAgainWhatACorrectionMayTouch) {
  Scratch scratch;
  const fs::path folder = scratch / "results/sweep-0";
  fs::create_directories(folder);
  fs::copy(fixture("v1/sweep"), folder, fs::copy_options::recursive);
  auto first = nlohmann::json::parse(contents(folder / "runs/00001.json"));
  first["timeouts"] = 1;
  scratch.write("results/sweep-0/runs/00001.json", first.dump());
  fs::remove(folder / "runs/00004.json");

  const Exit resumed =
      Process(Arguments{"env", "-C", scratch / ""} + program() + words("sweep --policy popnetcod,lce-lru --seeds 2") +
              Arguments{fixture("v1/scenario.toml")})
          .wait();
  EXPECT_EQ(resumed.status, 0);
  EXPECT_THAT(resumed.err, testing::AllOf(HasSubstr("2 of 4 runs are done"), HasSubstr("may touch them: 1 run"),
                                          HasSubstr("newer metrics: 2 runs")));
  EXPECT_EQ(contents(folder / "runs/before-1.1/00001.json"), first.dump());
  EXPECT_EQ(contents(folder / "runs/00002.json"), contents(fixture("v1/sweep/runs/00002.json")));
  EXPECT_THAT(contents(folder / "experiment.json"), HasSubstr("\"1.0.0, 1."));
  // What is kept must be what today's program gives.
  for (const std::string file : {"runs/00001.json", "runs/00004.json"}) {
    const auto released = nlohmann::json::parse(contents(fixture("v1/sweep/" + file)));
    const auto today = nlohmann::json::parse(contents(folder / file));
    for (const auto& item : released.items()) {
      if (std::ranges::count(words("backend threads wall_seconds peak_memory_mb notes"), item.key()) > 0) continue;
      EXPECT_EQ(today[item.key()], item.value()) << item.key();
    }
  }
}

}  // namespace
}  // namespace popnetcod::test
