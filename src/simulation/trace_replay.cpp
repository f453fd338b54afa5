#include "simulation/trace_replay.hpp"

#include <fmt/format.h>

#include "text/words.hpp"

namespace popnetcod::simulation {

TraceReplay::TraceReplay(const scenario::Settings& settings, std::size_t clients,
                         const formats::ReadingProgress& on_progress)
    : trace_(formats::read_trace(settings.input("trace.file"), settings, on_progress)),
      joined_(clients),
      hands_(clients) {
  if (settings.trace_warm_up >= trace_.requests.size())
    settings.fail("trace.warm_up",
                  fmt::format("it leaves none of the trace's {}", text::counted(trace_.requests.size(), "request")));
}

std::uint32_t TraceReplay::next(std::size_t client) {
  constexpr std::size_t page_size = decltype(trace_.requests)::page_size;
  const std::scoped_lock lock(mutex_);
  for (; hands_[client].empty(); ++dealt_) {
    if (dealt_ % page_size == 0) trace_.requests.read(dealt_ / page_size, page_);
    if (const std::size_t turn = dealt_ % hands_.size(); joined_[turn])
      hands_[turn].push(page_.at(dealt_ % page_size).object);
  }
  const std::uint32_t object = hands_[client].front();
  hands_[client].pop();
  return object;
}

}  // namespace popnetcod::simulation
