#include "simulation/trace_replay.hpp"

#include <fmt/format.h>

#include "scenario/limits.hpp"
#include "text/words.hpp"

namespace popnetcod::simulation {

TraceReplay::TraceReplay(const scenario::Settings& settings, std::size_t clients)
    : reader_(settings), joined_(clients), hands_(clients) {
  formats::TraceReader scan(settings);
  for (; const auto request = scan.next(); ++requests_) {
    if (!objects_.try_emplace(request->id, packets_.size()).second) continue;
    const double packets =
        std::max(1.0, std::ceil(request->bytes.value_or(0) / static_cast<double>(settings.packet_size)));
    if (packets > scenario::limits::object_packets)
      scan.fail(fmt::format("the object has more than the limit of {} packets; --object-packets sets every size",
                            scenario::limits::object_packets));
    if (packets_.size() == scenario::limits::contents)
      scan.fail(fmt::format("there are more than the limit of {} objects", scenario::limits::contents));
    packets_.push_back(
        static_cast<std::uint32_t>(settings.object_packets.value_or(static_cast<std::uint64_t>(packets))));
  }
  if (requests_ == 0) scan.fail("the trace has no requests");
  if (settings.trace_warm_up >= requests_)
    settings.fail("trace.warm_up",
                  fmt::format("it leaves none of the trace's {}", text::counted(requests_, "request")));
}

std::string TraceReplay::describe() const {
  return fmt::format("the trace has {} for {}, with {}; --set trace.id_column=N or trace.size_column=N changes this",
                     text::counted(requests_, "request"), text::counted(packets_.size(), "object"), reader_.describe());
}

std::uint32_t TraceReplay::next(std::size_t client) {
  const std::scoped_lock lock(mutex_);
  while (hands_[client].empty()) {
    const auto request = reader_.next();
    const auto object = request ? objects_.find(request->id) : objects_.end();
    if (object == objects_.end()) throw std::runtime_error("the trace file changed during the run");
    if (const std::size_t turn = dealt_++ % hands_.size(); joined_[turn]) hands_[turn].push(object->second);
  }
  const std::uint32_t object = hands_[client].front();
  hands_[client].pop();
  return object;
}

}  // namespace popnetcod::simulation
