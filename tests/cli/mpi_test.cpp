#include <gmock/gmock.h>

#include "host/cluster.hpp"
#include "support/program.hpp"
#include "support/random_scenario.hpp"

namespace popnetcod::test {
namespace {

using testing::HasSubstr;

/// On shared memory and loopback only.
Arguments on_ranks(int ranks, const std::string& line, const Arguments& more = {}) {
  return words(
             "mpirun --oversubscribe --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo --mca "
             "mpi_yield_when_idle 1 -np " +
             std::to_string(ranks) + (geteuid() == 0 ? " --allow-run-as-root" : "")) +
         program() + words(line) + more;
}

class Mpi : public testing::Test {
 protected:
  void SetUp() override {
    if (!host::has_mpi() || !is_installed("mpirun")) GTEST_SKIP() << "this needs a build with MPI, and mpirun";
  }

  /// Kills one of the ranks that the job started, once `sign` exists.
  static void expect_to_end_when_a_rank_dies(Process& job, const fs::path& sign) {
    ASSERT_TRUE(await_file(sign));
    const Arguments ranks = words(Process({"pgrep", "-P", std::to_string(job.id())}).wait().out);
    ASSERT_FALSE(ranks.empty());
    kill(std::stoi(ranks.back()), SIGKILL);
    const Exit end = job.wait();
    EXPECT_NE(end.status, 0);
    EXPECT_THAT(end.err + end.out, HasSubstr("signal 9"));
  }
};

TEST_F(Mpi, AnyNumberOfRanksGivesTheResultsOfOneProcess) {
  const auto simulated = [](const Exit& run) {
    nlohmann::json results = run.json();
    for (const char* cost : {"threads", "ranks", "wall_seconds", "peak_memory_mb"}) results.erase(cost);
    return results;
  };
  for (const std::string flags :
       {"--policy lce-lru", "--payload --set link.loss=0.03",
        "--payload --coding lanes --policy lce-lru --set link.loss=0.03 --set protocol.repair=true",
        "--payload --coding off --policy no-cache --set topology.generator=line"}) {
    const nlohmann::json alone = simulated(invoke("run --json " + flags, {small_scenario()}));
    for (const int ranks : {2, 3, 5}) {
      const Exit run =
          Process(on_ranks(ranks, "run --json " + flags + (ranks == 2 ? " --threads 2" : ""), {small_scenario()}))
              .wait();
      ASSERT_EQ(run.status, 0) << run.err;
      EXPECT_EQ(run.json()["ranks"], ranks);
      EXPECT_EQ(simulated(run), alone) << ranks << " ranks, " << flags;
    }
  }
}

TEST_F(Mpi, RandomExperimentsLeaveTheSameFolder) {
  for (int trial = 0; trial < 16; ++trial) {
    Scratch scratch;
    const std::string scenario = RandomScenario(trial, scratch).write();
    const Exit alone = invoke("run --json --tracers --out", {scratch / "one", scenario});
    const Exit spread =
        Process(on_ranks(2 + trial % 2, "run --json --payload --tracers --out", {scratch / "many", scenario})).wait();
    ASSERT_EQ(spread.status, 0) << spread.err;
    for (const char* key : {"digest", "demands", "pit_peak", "simulated_seconds"})
      EXPECT_EQ(spread.json()[key], alone.json()[key]) << trial;
    for (const std::string& file : words("links.csv segments.csv app-delays-trace.txt"))
      EXPECT_EQ(contents(scratch / ("many/" + file)), contents(scratch / ("one/" + file))) << file;
  }
}

TEST_F(Mpi, LeavesTheSameFolder) {
  const Scratch scratch;
  ASSERT_EQ(invoke("run --tracers --out", {scratch / "one", small_scenario()}).status, 0);
  ASSERT_EQ(Process(on_ranks(3, "run --tracers --out", {scratch / "three", small_scenario()})).wait().status, 0);
  for (const std::string& file : words("timeseries.csv routers.csv segments.csv l3-rate-trace.txt"))
    EXPECT_EQ(contents(scratch / ("three/" + file)), contents(scratch / ("one/" + file))) << file;
}

TEST_F(Mpi, BadInputIsReportedOnce) {
  for (const std::string line : {"run --policy nothing", "run --out /proc/nothing"}) {
    const Exit run = Process(on_ranks(3, line)).wait();
    EXPECT_EQ(run.status, 2);
    EXPECT_NE(run.err.find("error: --"), std::string::npos);
    EXPECT_EQ(run.err.find("error: --"), run.err.rfind("error: --"));
  }
}

TEST_F(Mpi, AKilledRankEndsTheJobAndASweepResumesOnOtherRanks) {
  const Scratch scratch;
  Process run(on_ranks(2, "run --out", {scratch / "run"}));
  expect_to_end_when_a_rank_dies(run, scratch / "run/scenario.toml");

  const std::string sweep = "sweep --policy popnetcod,lce-lru --seeds 30 --out";
  Process broken(on_ranks(3, sweep, {scratch / "broken", small_scenario(), "--backend", "scalar"}));
  expect_to_end_when_a_rank_dies(broken, scratch / "broken/runs/00002.json");
  EXPECT_EQ(Process(on_ranks(2, sweep, {scratch / "broken", small_scenario()})).wait().status, 0);
  ASSERT_EQ(invoke(sweep, {scratch / "whole", small_scenario()}).status, 0);
  EXPECT_EQ(simulated_rows(scratch / "broken"), simulated_rows(scratch / "whole"));
}

TEST(WithoutMpi, ALaunchersRanksRunNoCopies) {
  if (host::has_mpi()) GTEST_SKIP() << "this needs a build without MPI";
  const auto as_rank = [](const std::string& rank) {
    return Process(Arguments{"env", "OMPI_COMM_WORLD_SIZE=2", "OMPI_COMM_WORLD_RANK=" + rank} + program() +
                   words("run"))
        .wait();
  };
  EXPECT_EQ(as_rank("0").status, 2);
  EXPECT_THAT(as_rank("0").err, HasSubstr("this build has no MPI"));
  EXPECT_EQ(as_rank("1").out + as_rank("1").err, "");
}

TEST_F(Mpi, AnotherMpisLauncherIsRefused) {
  for (const std::string rank : {"0", "1"}) {
    const Exit run =
        Process(words("env OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_btl=self PMI_SIZE=2 PMI_RANK=" + rank) +
                program() + words("run butterfly"))
            .wait();
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.err, HasSubstr("each would run the whole job"));
    EXPECT_EQ(run.out, "");
  }
}

TEST_F(Mpi, RanksThatShareACoreTakeOneThreadEach) {
  Arguments job = on_ranks(2, "run --json", {small_scenario()});
  job.insert(job.begin() + 1, {"--bind-to", "none"});
  EXPECT_EQ(Process(Arguments{"taskset", "-c", std::to_string(sched_getcpu())} + job).wait().json()["threads"], 1);
}

TEST_F(Mpi, ADeviceCostsOneTripAWindowAtTheBorder) {
  const std::string line =
      "run --payload --segments 1 --set video.segment_duration=20ms --set protocol.packet_size=100 --start-spread 5ms "
      "--policy lce-lru --engine-stats";
  const auto figure = [](const Exit& run, const std::string& label) {
    const std::size_t row = run.out.find("\n" + label + " ");
    return row == std::string::npos ? run.err : words(run.out.substr(row + label.size() + 1))[0];
  };
  const Exit cpu = invoke(line, {small_scenario()});
  for (const std::string work : {"payload", "all"}) {
    const Exit run =
        Process(on_ranks(3, line + " --threads 2 --backend cuda-emulated --gpu-work " + work, {small_scenario()}))
            .wait();
    for (const char* label : {"Digest", "Generations verified"}) ASSERT_EQ(figure(run, label), figure(cpu, label));
    EXPECT_LE(std::stoi(figure(run, "device trips at the border")),
              work == "all" ? std::stoi(figure(run, "windows")) : 0);
  }
}

TEST_F(Mpi, EachRankTouchesOnlyItsOwnGpu) {
  const std::string tiny =
      " butterfly --object-packets 4 --set protocol.generation_size=4 --threads 1 --json --backend cuda --out";
  for (const std::string command : {"run", "sweep --seeds 2"}) {
    const Scratch scratch;
    const Exit job = Process(Arguments{"env", "LD_LIBRARY_PATH=" POPNETCOD_STAND_IN, "STAND_IN_GPUS=" + scratch / ""} +
                             on_ranks(2, command + tiny, {scratch / "out"}))
                         .wait();
    EXPECT_EQ(job.status, 0) << job.err;
    EXPECT_THAT(job.out, HasSubstr(R"("backend": "cuda")"));
    EXPECT_TRUE(fs::exists(scratch / "0") && fs::exists(scratch / "1"));
  }
}

}  // namespace
}  // namespace popnetcod::test
