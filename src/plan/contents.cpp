#include "plan/contents.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/ladder/ladder_file.hpp"

namespace popnetcod::plan {
namespace {

std::size_t packets_a_name(const scenario::Settings& settings) {
  if (settings.serves_requests()) return scenario::limits::object_packets;
  return settings.coding == scenario::Coding::off ? 1 : settings.generation_size;
}

}  // namespace

Contents::Contents(const scenario::Settings& settings, const scenario::Workload& workload,
                   const scenario::Network& network, const formats::ReadingProgress& on_reading)
    : settings_(settings), next_{.generation_size = static_cast<std::uint32_t>(packets_a_name(settings))} {
  if (workload.contents.begin()->second.kind == "trace") {
    trace_ = formats::shared_trace(settings, on_reading);
    notes = trace_->notes;
    notes.push_back(trace_->describe());
    warnings = trace_->warnings;
  }
  for (const auto& [name, values] : workload.contents) add(name, values, network);
}

void Contents::add(const std::string& name, const scenario::ContentValues& values, const scenario::Network& network) {
  content::Catalogue::Shape shape = next_;
  shape.contents = trace_ ? trace_->objects.size() : values.count.value();
  std::vector packets{static_cast<std::uint32_t>(values.object_packets.value_or(1))};
  std::vector<std::uint64_t> bytes;
  if (trace_ && !values.object_packets && !trace_->columns.size.empty()) {
    packets.clear();
    for (const formats::Trace::Object& object : trace_->objects) {
      bytes.push_back(object.is_sized ? object.bytes : settings_.packet_size);
      packets.push_back(static_cast<std::uint32_t>(divide_up(bytes.back(), settings_.packet_size)));
    }
  }
  if (values.kind == "video") {
    packets = segment_sizes();
    shape.segments = static_cast<std::uint32_t>(ladder_.segments.size());
    shape.representations = static_cast<std::uint32_t>(bitrates_.size());
  }
  const Content& content =
      contents_.emplace_back(Content{name, values, content::Catalogue(shape, std::move(packets), std::move(bytes)),
                                     network.select(scenario::Role::source, values.sources),
                                     &settings_.parts().strategies.find(values.strategy.value())});
  if (content.sources.empty())
    settings_.fail("content." + name + ".sources", "none of these nodes is linked to the network");
  next_.first_name += content.catalogue.names() * (content.has_waypoints() ? 2 : 1);
  next_.first_content += shape.contents;
  content::require_names(next_.first_name);
}

std::vector<std::uint32_t> Contents::segment_sizes() {
  if (bitrates_.empty()) {
    ladder_ = formats::load_ladder(settings_);
    notes.insert(notes.end(), ladder_.notes.begin(), ladder_.notes.end());
    for (const auto& representation : ladder_.representations) bitrates_.push_back(representation.bitrate);
  }
  std::vector<std::uint32_t> packets;
  for (const Duration segment : ladder_.segments) {
    for (const BitRate bitrate : bitrates_) {
      // kbit/s / 8 * seconds * 1024 bytes, as the paper's authors' server has it.
      const auto bytes = static_cast<std::uint64_t>(
          __uint128_t{bitrate.bits_per_second} * static_cast<std::uint64_t>(segment.count()) * 128 / 1'000'000'000'000);
      const std::uint64_t size = std::max<std::uint64_t>(1, divide_up(bytes, settings_.packet_size));
      if (size > scenario::limits::object_packets)
        settings_.fail(
            settings_.ladder_file.empty() ? "video.bitrates" : "video.ladder",
            fmt::format("a segment has more than the limit of {} packets", scenario::limits::object_packets));
      packets.push_back(static_cast<std::uint32_t>(size));
    }
  }
  return packets;
}

std::uint64_t Contents::total_packets() const {
  std::uint64_t total = 0;
  for (const Content& content : contents_) total += content.catalogue.total_packets();
  return total;
}

std::uint32_t Contents::largest_object() const {
  std::uint32_t largest = 0;
  for (const Content& content : contents_) largest = std::max(largest, content.catalogue.largest_object());
  return largest;
}

}  // namespace popnetcod::plan
