#include "formats/rate_trace.hpp"

#include <gmock/gmock.h>

#include "support/runs.hpp"

namespace popnetcod::test {
namespace {

using namespace std::chrono_literals;

net::RateProfile profile_of(const std::string& bytes) {
  text::LineReader reader("rates", bytes);
  std::vector<std::string> notes;
  return formats::read_rate_trace(reader, notes);
}

// 10,000 bits take 4 ms at 2.5 Mbit/s, and 12.5 ms at 0.8.
TEST(RateTrace, RowsUnderAHeaderHoldUntilTheNextAndRepeat) {
  const net::RateProfile profile = profile_of("seconds\tMbps\n" + contents(hard_case("bandwidth.txt")));
  EXPECT_EQ(profile.time_for(1250, Instant(500ms)), 4ms);
  EXPECT_EQ(profile.time_for(1250, Instant(1500ms)), 12500us);
  EXPECT_EQ(profile.time_for(3100, Instant(2500ms)), 8ms);
  EXPECT_EQ(profile.time_for(1250, Instant(3500ms)), 4ms);
  EXPECT_EQ(profile.time_for(1250, Instant(998ms)), 2ms + 6250us);
}

TEST(RateTrace, InPensievesRowsARateHoldsUpToItsTime) {
  // 8 Mbit/s for 1 s, 1 for 8 s and 8 for 1 s carry 2,400 packets of 10,000 bits.
  EXPECT_DOUBLE_EQ(profile_of(contents(hard_case("uneven.log"))).mean(), 2.4e6);
  EXPECT_NEAR(run({}, {.threads = 1}, Scenario(hard_case("uneven.toml")))["client_data_packets"], 2400, 5);
  EXPECT_DOUBLE_EQ(profile_of("0 5\n").mean(), 5e6);
}

TEST(RateTrace, HonoursTheUnitsInAHeader) {
  for (const std::string& text :
       std::vector<std::string>{contents(hard_case("bps.csv")), contents(hard_case("upper.csv")),
                                "A walk, in 2024\n\ntime_ms;throughput_kbps\n0;1500\n1000;2000",
                                "time (s) rate (kB/s)\n0 187.5\n1 250", "time,bandwidth\n0,1.5\n1,2"}) {
    EXPECT_DOUBLE_EQ(profile_of(text).mean(), 1.75e6) << text;
    EXPECT_EQ(profile_of(text).time_for(187'500, {}), 1s) << text;
  }
}

TEST(RateTrace, AHeaderCanBeACommentOrHaveARemark) {
  for (const std::string header : {"# time_ms kbps", "#time (ms), rate (kbit/s)",
                                   "# A walk\n# columns: time_ms kbps\n# Oslo", "time_ms kbps (measured)"})
    EXPECT_DOUBLE_EQ(profile_of(header + "\n0 1500\n1000 2000").mean(), 1.75e6) << header;
  EXPECT_DOUBLE_EQ(profile_of("time,bandwidth (measured)\n0,1.5\n1,2").mean(), 1.75e6);
  EXPECT_DOUBLE_EQ(profile_of("# Oslo bus\n0 1.5\n1 2").mean(), 2e6);
  for (const std::string comment : {"# all rates are in kbps", "# kbps time", "# time (ticks) Mbps"})
    EXPECT_THAT(refusal([&] { profile_of(comment + "\n0 1500"); }), testing::StartsWith("rates:1: ")) << comment;
}

TEST(RateTrace, DurationsAreNoTimes) {
  EXPECT_DOUBLE_EQ(profile_of("duration_ms,bandwidth_kbps\n1000,8000\n9000,500").mean(), 1.25e6);
  EXPECT_DOUBLE_EQ(profile_of("# Duration Mbps\n9 0.5\n1 8").mean(), 1.25e6);
  EXPECT_THAT(refusal([] { profile_of("interval,Mbps\n1,8\n9,1"); }), testing::HasSubstr("times or durations"));
  EXPECT_EQ(refusal([] { profile_of("duration,Mbps\n-1,8"); }), "rates:2: a duration must not be negative");
}

TEST(RateTrace, MahimahiAndSabreWaitOutTheirGaps) {
  EXPECT_DOUBLE_EQ(profile_of("1\n1\n4\n").mean(), 3 * 12'000 / 0.004);
  EXPECT_EQ(profile_of("1\n1\n4\n").time_for(4500, {}), 4ms);
  EXPECT_EQ(profile_of(R"([{"duration_ms": 30, "bandwidth_kbps": 0}, {"duration_ms": 10, "bandwidth_kbps": 1000}])")
                .time_for(2500, {}),
            80ms);
}

TEST(RateTrace, RefusesWhatItWouldMisread) {
  const auto error = [](const std::string& bytes) { return refusal([&] { profile_of(bytes); }); };
  EXPECT_EQ(error("0 1\n2 1\n1 1\n"), "rates:3: the times must not decrease");
  EXPECT_THAT(error("kbps,time\n900,0\n"), testing::HasSubstr("the time and then the rate"));
  for (const std::string header :
       {"time,rate (furlongs)", "time (ticks),Mbps", "time,bytes", "time,MB/S", "ms_since_start,mbps", "t_ms_rel,mbps",
        "time_100ms,mbps", "time_s,rtt_ms", "time,delay"})
    EXPECT_THAT(error(header + "\n0,900\n"), testing::StartsWith("rates:1: ")) << header;
  EXPECT_THAT(error("0,1\n#REF!,2\n"), testing::HasSubstr("rates:2: the first cell holds a spreadsheet's error"));
  EXPECT_EQ(error("time,kbps\nn/a,900\n1,800\n"), "rates:2: 'n/a' is not a number");
  EXPECT_THAT(error("time;kbps\n0;1.500\n"), testing::HasSubstr("decimals or thousands"));
  EXPECT_THAT(error("0 0\n1 0\n"), testing::HasSubstr("less than 1 bit/s"));
}

}  // namespace
}  // namespace popnetcod::test
