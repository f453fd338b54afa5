#include <cmath>

#include "base/units.hpp"
#include "support/program.hpp"
#include "support/runs.hpp"

namespace popnetcod::test {
namespace {

using testing::HasSubstr;

/// Distinct objects of one generation, over one link of 4 Mbit/s.
Keys generations(std::size_t count, std::size_t size) {
  return chain(0) + Keys{{"content.a.count", std::to_string(count)},
                         {"content.a.object_packets", std::to_string(size)},
                         {"demand.d.order", "sequential"}};
}

// The sum over i of 1 / (q^i - 1). The margins are four standard errors.
TEST(Codes, ADenseOneNeedsTheExtraPacketsOfItsField) {
  for (const char* coding : {"on", "lanes"}) {
    for (const auto& [field, extra, margin] :
         {std::tuple{"2", 1.607, 0.11}, {"4", 0.421, 0.05}, {"16", 0.0708, 0.02}, {"256", 0.0039, 0.004}}) {
      const Results results = run(generations(4000, 20) + Keys{{"coding", coding}, {"code.field", field}});
      EXPECT_NEAR(results["client_data_packets"] / 4000 - 20, extra, margin) << coding << " in GF(" << field << ")";
    }
  }
}

// Each packet is then nearly always one source packet, at random: 16 (1 + 1/2 + ... + 1/16) coupons.
TEST(Codes, TheSparsestOneCollectsCoupons) {
  const Results results = run(generations(1000, 16) + Keys{{"code.density", "0.00390625"}});
  EXPECT_NEAR(results["client_data_packets"] / 1000, 54.09, 2.5);
}

// The Interest takes 0.14 ms, and each of the 100 packets has 1355 bytes and its vector.
TEST(Codes, ASystematicOneNeedsNoExtraAndTheWireHasItsVectorsTrueSize) {
  for (const auto& [field, bytes] : {std::pair{"2", 13}, {"4", 25}, {"16", 50}, {"256", 100}}) {
    const Results results = run(generations(1, 100) + Keys{{"code.field", field}, {"code.systematic", "true"}});
    EXPECT_NEAR(results["download_time_mean_ms"], 2.14 + 100 * (1355 + bytes) * 0.002, 1e-9) << field;
  }
}

TEST(Codes, LanesShareOutTheSystematicPackets) {
  Scratch scratch;
  const Results results = run(generations(200, 20) + Keys{{"topology.file", scratch.write("net", "p1 c1\np2 c1\n")},
                                                          {"coding", "lanes"},
                                                          {"code.field", "2"},
                                                          {"code.systematic", "true"}});
  EXPECT_EQ(results["client_data_packets"], 200 * 20);
}

TEST(Codes, HaveOneDigestAndRightBytesOnEveryBackEnd) {
  for (const auto& [coding, field] : {std::pair{"on", "2"}, {"fan-out", "4"}, {"lanes", "16"}}) {
    const Keys keys{{"coding", coding},
                    {"code.field", field},
                    {"code.density", "0.4"},
                    {"code.systematic", "true"},
                    {"object_packets", "140"},
                    {"protocol.generation_size", "70"},
                    {"protocol.packet_size", "16"},
                    {"client.start_spread", "200ms"}};
    const std::string digest = run(keys, {.threads = 1}, Scenario("relay")).digest;
    for (const char* backend : {"scalar", "cuda-emulated"}) {
      const Results results =
          run(keys + Keys{{"payload", "on"}}, {backend, 1, {}, backend[0] == 'c' ? "all" : "auto"}, Scenario("relay"));
      EXPECT_EQ(results.digest, digest) << coding << " on " << backend;
      EXPECT_EQ(results["verified_generations"], 4);
    }
  }
}

// 100 requests a second for 100 s, of which those from 20 s to 60 s meet a loss of a half, each way.
TEST(Channels, AnEventChangesALinksLoss) {
  const Results results =
      run(generations(10'000, 1) + Keys{{"demand.d.arrivals", "constant"},
                                        {"demand.d.rate", "100"},
                                        {"demand.d.retransmit", "false"},
                                        {"events", "20s loss client1 source1 0.5;60s loss source1 client1 0"}});
  EXPECT_NEAR(results["requests_failed"], 4000 * 0.75, 110);
}

TEST(Channels, ATableSetsTheLinksBetweenTwoGlobsInEitherOrder) {
  const Keys keys = generations(1, 1) + Keys{{"line.routers", "2"}, {"coding", "off"}};
  const double before = run(keys)["delay_mean_ms"];
  const Keys slow{{"links.slow.from", "source*,router2"},
                  {"links.slow.to", "router1"},
                  {"links.slow.delay", "11ms"},
                  {"links.slow.rate", "10Mbps"}};
  // Two links, each with 10 ms more both ways, and 1425 bytes at half the rate.
  EXPECT_NEAR(run(keys + slow)["delay_mean_ms"], before + 2 * (20 + 0.57), 1e-9);
  EXPECT_NEAR(run(keys + slow + Keys{{"links.z.delay", "1ms"}})["delay_mean_ms"], before + 2 * 0.57, 1e-9);
  EXPECT_THAT(refusal([&] { run(keys + Keys{{"links.a.from", "source1"}, {"links.a.to", "client1"}}); }),
              HasSubstr("no link joins"));
  EXPECT_THAT(refusal([&] { run(keys + Keys{{"links.a.from", "x*"}}); }), HasSubstr("no node's name matches"));
}

TEST(Channels, RunsTooShortForTheirLossAreRefused) {
  EXPECT_THAT(refusal([] { run(generations(1, 1) + Keys{{"link.loss", "0.8"}, {"link.loss_burst", "2"}}); }),
              HasSubstr("at least 4 packets"));
  EXPECT_NO_THROW(run(generations(1, 1) + Keys{{"link.loss", "0.8"}, {"link.loss_burst", "4"}}));
}

TEST(Channels, NoGlobOrKeyIsDeadInSilence) {
  const Keys keys = generations(1, 1) + Keys{{"links.a.loss", "0"}};
  EXPECT_THAT(refusal([&] { run(keys + Keys{{"links.a.from", "source1,cleint1"}}); }), HasSubstr("'cleint1'"));
  EXPECT_THAT(run(keys + Keys{{"link.loss", "0.1"}}).notes, has_note("link.loss has no effect"));
  EXPECT_THAT(run(keys + Keys{{"links.b.loss", "0.1"}}).notes, has_note("links.a.loss has no effect"));
  EXPECT_THAT(run(keys).notes, testing::Not(has_note("tables of links")));
}

TEST(Channels, WarningsNameTheCodeOrTheBurstAndNoQueue) {
  for (const auto& [keys, cause] :
       {std::pair{Keys{{"code.density", "0.01"}}, "code.density"},
        {Keys{{"coding", "fan-out"}, {"code.systematic", "true"}}, "code.systematic"},
        {Keys{{"link.loss", "0.1"}, {"link.loss_burst", "16"}, {"protocol.repair", "true"}}, "a burst of losses"}})
    EXPECT_THAT(run(keys + Keys{{"object_packets", "600"}}, {.threads = 1}, Scenario("relay")).warnings,
                testing::ElementsAre(HasSubstr(cause)));
}

TEST(Study, AnswersEachQuestionForTheUsersNetworkAndResumes) {
  Scratch scratch;
  const Arguments places{"--topology", scratch.write("net", "p1 c1 4Mbps\n"), "--out", scratch / "out"};
  const Exit first = invoke("reproduce coding --quick --seeds 2", places);
  ASSERT_EQ(first.status, 0) << first.err;
  // Of 1359 bytes on the wire 1250 are payload, and lanes add 4.
  EXPECT_THAT(first.out, testing::ContainsRegex("plain NDN, [a-z-]+ +92.0 "));
  EXPECT_THAT(first.out, testing::ContainsRegex("lanes +91.7 "));
  EXPECT_THAT(
      first.out,
      HasSubstr(
          "The protocol NetCodNDN is never shown to be ahead of plain NDN; it is behind it at your network (-6.9 %)"));
  EXPECT_THAT(contents(scratch / "out/report.html"), HasSubstr("Which field and generation size"));
  EXPECT_THAT(invoke("reproduce coding --quick --seeds 2", places).err, HasSubstr("runs are done"));
  EXPECT_EQ(invoke("reproduce --quick --seeds 2", places).status, 2);
  EXPECT_THAT(invoke("reproduce codes", places).err, HasSubstr("coding"));
}

}  // namespace
}  // namespace popnetcod::test
