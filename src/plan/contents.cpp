#include "plan/contents.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/ladder/ladder_file.hpp"

namespace popnetcod::plan {

Contents::Contents(const scenario::Settings& settings, const scenario::Network& network,
                   const formats::ReadingProgress& on_reading)
    : settings_(settings),
      next_{.generation_size = static_cast<std::uint32_t>(settings.coding ? settings.generation_size : 1)} {
  if (settings.demands.empty() && settings.contents.size() > 1)
    settings.fail("content." + settings.contents.rbegin()->first + ".sources",
                  "with several contents, tables [demand.NAME] must say who asks for which");
  if (settings.implied_workload() == "trace") {
    if (settings.trace_file.empty())
      settings.fail("workload", "a trace needs a file: give --trace FILE, or trace.file");
    trace_ =
        std::make_unique<const formats::Trace>(formats::read_trace(settings.input("trace.file"), settings, on_reading));
    notes = trace_->notes;
    notes.push_back(trace_->describe());
    warnings = trace_->warnings;
  }
  for (const auto& [name, values] : settings.contents) add(name, values, network);
  if (!contents_.empty()) return;
  scenario::ContentValues implied;
  implied.kind = settings.implied_workload() == "video" ? "video" : "objects";
  if (settings.implied_workload() == "objects") implied.object_packets = settings.object_packets.value_or(100);
  add("", implied, network);
}

void Contents::add(const std::string& name, scenario::ContentValues values, const scenario::Network& network) {
  if (trace_) values.kind = "objects";
  if (!values.object_packets) values.object_packets = settings_.object_packets;
  const bool is_video = values.kind == "video";
  values.zipf = values.zipf.value_or(is_video ? settings_.video_zipf : settings_.object_zipf);
  values.zipf_shift = values.zipf_shift.value_or(is_video ? 0 : settings_.object_zipf_shift);

  content::Catalogue::Shape shape = next_;
  shape.contents =
      trace_ ? trace_->objects.size() : values.count.value_or(is_video ? settings_.videos : settings_.objects);
  std::vector packets{static_cast<std::uint32_t>(values.object_packets.value_or(1))};
  if (trace_ && !values.object_packets && !trace_->columns.size.empty()) packets = trace_sizes();
  if (is_video) {
    packets = segment_sizes();
    shape.segments = static_cast<std::uint32_t>(ladder_.segments.size());
    shape.representations = static_cast<std::uint32_t>(bitrates_.size());
  }
  const Content& content =
      contents_.emplace_back(Content{name, values, content::Catalogue(shape, std::move(packets)),
                                     network.select(scenario::Role::source, values.sources),
                                     &settings_.parts().strategies.find(values.strategy.value_or(settings_.strategy))});
  if (content.sources.empty())
    settings_.fail("content." + name + ".sources", "none of these nodes is linked to the network");
  next_.first_name += content.catalogue.names() * (content.has_detour() ? 2 : 1);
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

std::vector<std::uint32_t> Contents::trace_sizes() const {
  std::vector<std::uint32_t> packets;
  for (const formats::Trace::Object& object : trace_->objects)
    packets.push_back(
        static_cast<std::uint32_t>(std::max<std::uint64_t>(1, divide_up(object.bytes, settings_.packet_size))));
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
