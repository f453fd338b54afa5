// The structures that every packet passes through. The kernels have `popnetcod bench`.
#include <benchmark/benchmark.h>

#include "engine/shard.hpp"
#include "engine/team.hpp"
#include "ndn/pit.hpp"

namespace popnetcod {
namespace {

using namespace std::chrono_literals;

void calendar_step(benchmark::State& state) {
  constexpr int events = 250;
  engine::Calendar<engine::Event<ndn::Packet>> calendar(1ms);
  Random random(1, Purpose::codec);
  for (int i = 0; i < 10 * events; ++i) calendar.add({Instant(Duration(random.below(20'000'000)))});
  std::size_t handled = 0;
  while (state.KeepRunning()) {
    for (const auto piece : calendar.take(calendar.next_step())) {
      for (auto event : piece) {
        event.time += 1ms + Duration(random.below(18'000'000));
        calendar.add(event);
      }
      handled += piece.size();
    }
  }
  state.SetItemsProcessed(static_cast<std::int64_t>(handled));
}

void link_transmit(benchmark::State& state) {
  net::Link link({BitRate{20'000'000}, 1ms, 100, {}}, {}, Random(1, Purpose::loss));
  for (Instant now{}; state.KeepRunning(); now += 580us) benchmark::DoNotOptimize(link.transmit(now, 1455, never));
}

void pit_add_and_settle(benchmark::State& state) {
  ndn::NameTable names;
  ndn::Pit pit(names, 10, 10, 10);
  for (std::uint32_t i = 0; state.KeepRunning(); ++i) {
    const Slot slot = names.acquire(content::NameId{i / 1000 + i % 7});
    pit.add(slot, id_at<Face>(i % 10), ndn::Pit::Side::pending, Instant(Duration(i)), {});
    names.release(slot);
    if (pit.size() > 64) benchmark::DoNotOptimize(pit.expire_oldest());
  }
}

void window_barrier(benchmark::State& state) {
  const auto threads = static_cast<std::size_t>(state.range(0));
  engine::Team team(threads, 4 * threads);
  const engine::Team::Job nothing = [](std::size_t, std::size_t) {};
  team.muster([&] {
    while (state.KeepRunning()) team.run_all(nothing);
  });
}

BENCHMARK(calendar_step);
BENCHMARK(link_transmit);
BENCHMARK(pit_add_and_settle);
BENCHMARK(window_barrier)->Arg(1)->Arg(2)->Arg(8)->UseRealTime();

}  // namespace
}  // namespace popnetcod
