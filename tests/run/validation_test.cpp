// Full-size runs on the authors' own networks. They take minutes, so they have the label `validation`.
#include "support/runs.hpp"

namespace popnetcod::test {
namespace {

std::vector<Results> over_seeds(const Keys& keys, int seeds, const std::string& preset = "paper") {
  std::vector<Results> all;
  for (int seed = 1; seed <= seeds; ++seed) {
    const Results& results = all.emplace_back(run(keys + Keys{{"seed", std::to_string(seed)}}, {}, Scenario(preset)));
    EXPECT_EQ(results["segments_completed"], results["segments_wanted"]);
  }
  return all;
}

double average(const std::vector<Results>& all, const std::string& key) {
  double sum = 0;
  for (const Results& results : all) sum += results[key];
  return sum / static_cast<double>(all.size());
}

TEST(Validation, ThePapersPoliciesLandNearAnIndependentModel) {
  SKIP_WITHOUT_REAL_INPUTS();
  for (const auto& [policy, hit_rate, goodput, load_reduction] : {std::tuple{"no-cache", 0.138, 2.31, 0.362},
                                                                  {"popnetcod", 0.199, 4.02, 0.628},
                                                                  {"lce-lru", 0.335, 5.52, 0.767},
                                                                  {"lce-nolimit", 0.373, 5.98, 0.822}}) {
    const auto all = over_seeds({{"topology.file", real_input("ann-layered-paper.txt")}, {"policy", policy}}, 3);
    EXPECT_NEAR(average(all, "hit_rate"), hit_rate, 0.04) << policy;
    EXPECT_NEAR(average(all, "goodput_mbps"), goodput, 0.3) << policy;
    EXPECT_NEAR(average(all, "source_load_reduction"), load_reduction, 0.04) << policy;
  }
}

TEST(Validation, CodedAndPlainNdnLandNearTheAuthorsData) {
  SKIP_WITHOUT_REAL_INPUTS();
  const Keys keys{{"topology.file", real_input("ann-layered-tmm.txt")},
                  {"link.core_rate", "10Mbps"},
                  {"video.count", "1"},
                  {"client.start_spread", "100ms"},
                  {"policy", "lce-nolimit"}};
  const Results coded = over_seeds(keys, 1)[0];
  EXPECT_NEAR(coded["source_data_packets"], 308'000, 30'800);
  EXPECT_NEAR(coded.representation_share.back().second, 0.68, 0.09);
  EXPECT_NEAR(coded["core_hit_rate"], 0.95, 0.03);
  const Results plain = over_seeds(keys + Keys{{"coding", "off"}}, 1)[0];
  EXPECT_NEAR(plain["source_data_packets"], 832'000, 166'400);
  EXPECT_LT(plain["goodput_mbps"], 0.8 * coded["goodput_mbps"]);
}

TEST(Validation, TheEagerRuleLandsNearTheAuthorsDraftsAndThePrintedOneDoesNot) {
  SKIP_WITHOUT_REAL_INPUTS();
  const auto top_share = [](const std::string& policy) {
    const auto all = over_seeds({{"topology.file", real_input("ann-layered-paper.txt")},
                                 {"video.abr", "rate-buffer"},
                                 {"cache_size", "10000"},
                                 {"policy", policy}},
                                2);
    return (all[0].representation_share.back().second + all[1].representation_share.back().second) / 2;
  };
  EXPECT_NEAR(top_share("popnetcod-eager"), 0.34, 0.06);  // Seeds differ by up to 6 points.
  EXPECT_LT(top_share("popnetcod"), 0.34 / 2);
}

TEST(Validation, PlacementsLandNearIcarus) {
  for (const auto& [policy, hit_ratio] : {std::pair{"lce-lru", 0.564},
                                          {"lcd-lru", 0.667},
                                          {"probcache-lru", 0.695},
                                          {"cl4m-lru", 0.641},
                                          {"edge-lru", 0.461}})
    EXPECT_NEAR(over_seeds({{"policy", policy}}, 1, "tree")[0]["request_hit_ratio"], hit_ratio, 0.015) << policy;
}

TEST(Validation, OnZipfPopNetCodBeatsLruAndLookaheadBeatsBoth) {
  const auto hit_rate = [](const std::string& policy) {
    return average(over_seeds({{"policy", policy}}, 1, "zipf"), "hit_rate");
  };
  const double popnetcod = hit_rate("popnetcod");
  EXPECT_NEAR(popnetcod - hit_rate("lce-lru"), 0.058, 0.025);
  EXPECT_GT(hit_rate("lookahead"), popnetcod);
}

}  // namespace
}  // namespace popnetcod::test
