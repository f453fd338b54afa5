#include "popnetcod/experiments.hpp"

#include <gmock/gmock.h>

#include "support/program.hpp"

namespace popnetcod::test {
namespace {

std::vector<Cell> cells_under(const std::string& heading, const std::function<void(const RowSink&)>& fill) {
  std::optional<std::size_t> place;
  std::vector<Cell> cells;
  fill([&](std::span<const Cell> row) {
    if (place) cells.push_back(row[*place]);
    for (std::size_t i = 0; i < row.size() && !place; ++i) {
      if (row[i] == Cell(heading)) place = i;
    }
  });
  return cells;
}

TEST(Library, ARunsTablesAddUpToItsResults) {
  const popnetcod::Run run(Scenario(small_scenario()).set("--policy", "lce-lru"), {}, {});
  for (const std::string table : {"timeseries", "routers"}) {
    std::uint64_t hits = 0;
    for (const Cell& cell : cells_under("store_hits", [&](const RowSink& sink) { run.table(table, sink); }))
      hits += std::get<std::uint64_t>(cell);
    EXPECT_GT(hits, 0);
    EXPECT_EQ(static_cast<double>(hits), run.results()["store_hits"]);
  }
  EXPECT_THROW(run.table("faces", {}), InputError);
}

TEST(Library, ASweepDoesOnlyWhatItsCallerHasNot) {
  const Scratch scratch;
  popnetcod::Sweep sweep(Scenario(small_scenario()), {{"seed", {"4", "5"}}}, scratch / "out", {}, {});
  Results own = simulate(sweep.scenario(0));
  own.digest = "mine";
  sweep.save(0, own);
  EXPECT_THAT(sweep.missing(), testing::ElementsAre(1));
  EXPECT_THAT(sweep.finish(), testing::IsEmpty());
  const std::vector<Cell> digests{"mine", simulate(Scenario(small_scenario()).set("seed", "5")).digest};
  EXPECT_TRUE(cells_under("digest", [&](const RowSink& sink) { sweep.table(sink); }) == digests);
  EXPECT_THROW(sweep.save(2, own), InputError);
}

}  // namespace
}  // namespace popnetcod::test
