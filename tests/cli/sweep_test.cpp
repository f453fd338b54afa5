#include <gmock/gmock.h>
#include <sys/stat.h>

#include <fstream>

#include "experiment/results_folder.hpp"
#include "support/program.hpp"

namespace popnetcod::test {
namespace {

using testing::HasSubstr;

Arguments sweep_into(const std::string& folder,
                     const std::string& flags = "--policy popnetcod,lce-lru,no-cache --cache-size 50,150 --seeds 6") {
  return program() + words("sweep " + flags) + Arguments{small_scenario(), "--out", folder};
}

TEST(Sweep, ResumesAfterAKillOrCtrlCWithTheSameRows) {
  const Scratch scratch;
  ASSERT_EQ(Process(sweep_into(scratch / "whole")).wait().status, 0);
  ASSERT_EQ(simulated_rows(scratch / "whole").size(), 36);
  for (const int signal : {SIGKILL, SIGINT}) {
    const std::string folder = scratch / std::to_string(signal);
    Process broken(sweep_into(folder) + words("--threads 1 --backend scalar"));
    ASSERT_TRUE(await_file(folder + "/runs/00003.json"));
    broken.signal(signal);
    EXPECT_EQ(broken.wait().status, signal == SIGINT ? 1 : 128 + SIGKILL);
    EXPECT_FALSE(fs::exists(folder + "/results.csv"));
    EXPECT_THAT(Process(sweep_into(folder)).wait().err, HasSubstr("resuming"));
    EXPECT_EQ(simulated_rows(folder), simulated_rows(scratch / "whole"));
  }
}

TEST(Sweep, ResumesAfterAFullDiskOrADamagedRun) {
  Scratch scratch;
  const Arguments sweep = sweep_into(scratch / "out", "--seeds 3");
  ASSERT_EQ(Process(sweep).wait().status, 0);
  const Rows rows = simulated_rows(scratch / "out");
  scratch.write("out/runs/00002.json", "{\"digest\":");
  // With the scenario out of the way, the run is the first file that finds no room.
  fs::remove(scratch / "out/scenario.toml");
  fs::create_symlink("/dev/null", scratch / "out/scenario.toml");
  const std::string room = "--fsize=" + std::to_string(fs::file_size(scratch / "out/runs/00001.json") / 2);
  const Exit limited = Process(Arguments{"prlimit", room} + sweep).wait();
  EXPECT_EQ(limited.status, 1);
  EXPECT_THAT(limited.err, HasSubstr("00002.json: File too large"));
  fs::remove(scratch / "out/scenario.toml");
  fs::create_symlink("/dev/full", scratch / "out/scenario.toml");
  const Exit full = Process(sweep).wait();
  EXPECT_EQ(full.status, 1);
  EXPECT_THAT(full.err, HasSubstr("No space left on device"));
  fs::remove(scratch / "out/scenario.toml");
  EXPECT_EQ(Process(sweep).wait().status, 0);
  EXPECT_EQ(simulated_rows(scratch / "out"), rows);
}

TEST(Sweep, RefusesAForeignOrBusyFolderAndLeavesItAlone) {
  Scratch scratch;
  const Arguments topology{"--topology", scratch.write("net.txt", "src a\na client1")};
  const auto refused = [&](const std::string& folder, const std::string& flags) {
    const Exit sweep = Process(sweep_into(scratch / folder, flags) + topology).wait();
    return sweep.status == 2 ? sweep.err : "(accepted)";
  };
  ASSERT_EQ(Process(sweep_into(scratch / "out", "--seeds 2") + topology).wait().status, 0);
  const std::string before = contents(scratch / "out/results.csv");
  EXPECT_THAT(refused("out", "--seeds 2 --videos 1"), HasSubstr("another experiment (its video.count is '2')"));
  EXPECT_THAT(refused("", "--seeds 2"), HasSubstr("not empty"));
  scratch.write("net.txt", "src a 5ms\na client1");
  EXPECT_THAT(refused("out", "--seeds 2"), HasSubstr("has changed"));
  const experiment::FolderLock lock(scratch / "out");
  EXPECT_THAT(refused("out", "--seeds 2"), HasSubstr("in use by another process"));
  EXPECT_EQ(contents(scratch / "out/results.csv"), before);
}

TEST(Sweep, WarnsWhenItResumesAnotherVersionsFolder) {
  Scratch scratch;
  const Arguments sweep = sweep_into(scratch / "out", "--seeds 1");
  ASSERT_EQ(Process(sweep).wait().status, 0);
  EXPECT_THAT(Process(sweep).wait().err, testing::Not(HasSubstr("warning: popnetcod")));
  auto manifest = nlohmann::json::parse(contents(scratch / "out/experiment.json"));
  manifest["program_version"] = "0.9.0";
  scratch.write("out/experiment.json", manifest.dump());
  const Exit resumed = Process(sweep).wait();
  EXPECT_EQ(resumed.status, 0);
  EXPECT_THAT(resumed.err, HasSubstr("warning: popnetcod 0.9.0 began this folder"));
}

TEST(Sweep, OneFailingRunStopsNoOther) {
  const Scratch scratch;
  const Exit sweep = Process(sweep_into(scratch / "", "--set client.buffer=1ms,10s,20s")).wait();
  EXPECT_EQ(sweep.status, 1);
  EXPECT_THAT(sweep.err, HasSubstr("client.buffer=1ms failed"));
  EXPECT_THAT(sweep.out, HasSubstr("One seed gives no confidence interval"));
  EXPECT_EQ(read_rows(scratch / "results.csv").size(), 2);
}

TEST(Sweep, PairsDifferencesBySeed) {
  const Scratch scratch;
  ASSERT_EQ(Process(sweep_into(scratch / "", "--policy no-cache,lce-lru --seeds 2")).wait().status, 0);
  const Rows runs = read_rows(scratch / "results.csv");
  const auto gain = [&](std::size_t seed) {
    return std::stod(runs.at(2 + seed).at("hit_rate")) - std::stod(runs.at(seed).at("hit_rate"));
  };
  const auto difference = read_rows(scratch / "differences.csv").at(0);
  EXPECT_EQ(difference.at("policy") + " - " + difference.at("minus_policy") + " " + difference.at("metric"),
            "lce-lru - no-cache hit_rate");
  EXPECT_NEAR(std::stod(difference.at("ci95_high")),
              (gain(0) + gain(1)) / 2 + 12.7062 * std::abs(gain(0) - gain(1)) / 2, 1e-5);
  EXPECT_EQ(invoke("run --json --policy lce-lru --seed 2", {small_scenario()}).json()["digest"],
            runs.at(3).at("digest"));
}

TEST(Sweep, ItsTableShowsWhatItsVariablesMove) {
  const Scratch scratch;
  const Exit sweep = invoke(
      "sweep butterfly --object-packets 200 --set protocol.repair=true --set link.loss=0,0.2 --out", {scratch / "out"});
  EXPECT_THAT(sweep.out, testing::ContainsRegex("\nloss +goodput Mbit/s +download ms .* repairs"));
  EXPECT_THAT(sweep.out, testing::AllOf(HasSubstr("\n20 % "), testing::Not(HasSubstr("request hit"))));
}

TEST(Sweep, SaysEachKindOfWarningOnceWithItsCountOfRuns) {
  const Scratch scratch;
  // The 25 runs with the longer lifetime stop at 25 different limits, so their messages all differ.
  std::string limits = "time_limit=100ms";
  for (int milliseconds = 101; milliseconds < 125; ++milliseconds) limits += "," + std::to_string(milliseconds) + "ms";
  const Arguments sweep = program() +
                          words(
                              "sweep single-cache --quiet --set client.start_spread=0 --set link.delay=5ms --set "
                              "protocol.interest_lifetime=1s,10ms --set " +
                              limits) +
                          Arguments{"--out", scratch / "out"};
  for (const char* turn : {"fresh", "resumed"}) {
    EXPECT_THAT(text::split(text::trim(Process(sweep).wait().err), '\n'),
                testing::ElementsAre(testing::ContainsRegex("^warning: in 50 of 50 runs.*stopped at the time limit"),
                                     testing::ContainsRegex("^warning: in 25 of 50 runs.*lifetime=10ms.*round trip")))
        << turn;
  }
}

TEST(Sweep, ItsReportWarnsOfResultsThatHaveSinceBeenCorrected) {
  Scratch scratch;
  fs::copy(fixture("v1/sweep"), scratch / "old", fs::copy_options::recursive);
  auto first = nlohmann::json::parse(contents(scratch / "old/runs/00001.json"));
  first["timeouts"] = 1;  // Release 1.0's delays left out the wait for them.
  scratch.write("old/runs/00001.json", first.dump());
  const auto warning = testing::ContainsRegex("[1-4] of 4 runs .* have since been corrected");
  EXPECT_THAT(invoke("report", {scratch / "old"}).err, warning);
  EXPECT_THAT(contents(scratch / "old/report.html"), warning);
  invoke("sweep --policy popnetcod,lce-lru --seeds 2 --out", {scratch / "old", fixture("v1/scenario.toml")});
  EXPECT_THAT(invoke("report", {scratch / "old"}).err, testing::Not(HasSubstr("corrected")));
}

TEST(Sweep, SharesNoRunBetweenSizesThatChangeTheWorkload) {
  Scratch scratch;
  const Arguments trace{"--trace", scratch.write("sized.tr", "1 a 5000\n2 b 9000\n3 a 5000\n")};
  const auto sweep = [&](const std::string& sizes) {
    return invoke("sweep single-cache --json --policy no-cache --cache-size " + sizes,
                  trace + Arguments{"--out", scratch / sizes});
  };
  const Exit mixed = sweep("20,25kB,30,50kB");
  EXPECT_THAT(mixed.err, HasSubstr("differ in their workload"));
  for (std::size_t i = 0; const std::string size : {"20", "25kB", "30", "50kB"})
    EXPECT_EQ(mixed.json()[i++]["digest"],
              invoke("run single-cache --json --policy no-cache --cache-size " + size, trace).json()["digest"]);
  EXPECT_NE(mixed.json()[0]["digest"], mixed.json()[1]["digest"]);
  EXPECT_THAT(sweep("25kB,50kB").err, testing::Not(HasSubstr("differ in their workload")));
}

TEST(Sweep, MarksAMeanOverFewerSeeds) {
  const Scratch scratch;
  const Arguments sweep = sweep_into(scratch / "out", "--seeds 3");
  EXPECT_THAT(Process(sweep).wait().out, testing::AllOf(HasSubstr("Means of 3 seeds"), testing::Not(HasSubstr("(n="))));
  for (const std::string run : {"1", "2", "3"}) {
    const std::string file = scratch / ("out/runs/0000" + run + ".json");
    nlohmann::ordered_json results = nlohmann::ordered_json::parse(contents(file));
    results["requests_failed"] = run == "1" ? 1 : 0;
    if (run == "1") results["goodput_mbps"] = nullptr;
    std::ofstream(file) << results;
  }
  const auto is_marked =
      testing::AllOf(HasSubstr("Means of up to 3 seeds"), HasSubstr("(n=2)"), HasSubstr("0.33 ± 1.43"));
  EXPECT_THAT(Process(sweep).wait().out, is_marked);
  invoke("report", {scratch / "out"});
  EXPECT_THAT(contents(scratch / "out/report.html"), is_marked);
}

TEST(CtrlC, IsHeardDuringALongSetUpAndOverIdleTime) {
  const auto is_catching = [](const Process& process) {
    const Arguments status = words(contents("/proc/" + std::to_string(process.id()) + "/status"));
    return (std::stoull(*(std::ranges::find(status, "SigCgt:") + 1), nullptr, 16) >> (SIGINT - 1) & 1U) != 0;
  };
  Scratch scratch;
  ASSERT_EQ(mkfifo((scratch / "silent").c_str(), 0600), 0);
  // Left alone, the first three wait for ever for their input, and the last writes 86 million rows.
  for (const Arguments& arguments :
       {Arguments{"run", "--topology", scratch / "silent"}, Arguments{"sweep", "--trace", scratch / "silent"},
        Arguments{"topology", scratch / "silent"},
        words("run single-cache --set trace.pace=timed --period 1ms --trace") +
            Arguments{scratch.write("pause.csv", "time,id\n0,a\n86400,a\n"), "--out", scratch / "out"}}) {
    Process process(program() + arguments);
    for (int i = 0; i < 10'000 && !is_catching(process); ++i) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
    const auto start = std::chrono::steady_clock::now();
    process.signal(SIGINT);
    const Exit end = process.wait();
    EXPECT_LT(std::chrono::steady_clock::now() - start, std::chrono::seconds(3));  // With room for a busy machine.
    EXPECT_EQ(end.status, 1);
    EXPECT_THAT(end.err, HasSubstr("error: interrupted"));
  }
}

TEST(Sweep, SaysInHowManyRunsAKeyHasNoEffect) {
  const Scratch scratch;
  const std::string said = invoke(
                               "sweep tree --policy lce-lru,prob-lru --set prob.p=0.3,0.4 --set objects.requests=20 "
                               "--set code.field=2 --out",
                               {scratch / "out"})
                               .err;
  EXPECT_THAT(said, HasSubstr("note: in 2 of 4 runs, such as the one with policy=lce-lru"));
  EXPECT_THAT(said, HasSubstr("note: --set code.field has no effect"));
  EXPECT_THAT(said, testing::Not(HasSubstr("note: --set prob.p has no effect")));
}

}  // namespace
}  // namespace popnetcod::test
