#include "simulation/demand.hpp"

#include <fmt/format.h>

#include "apps/object_fetcher.hpp"
#include "apps/video_player.hpp"
#include "formats/ladder/ladder_file.hpp"
#include "simulation/trace_replay.hpp"
#include "text/quantities.hpp"

namespace popnetcod::simulation {

Demand::Demand(const scenario::Settings& settings, std::size_t clients, const formats::ReadingProgress& on_reading)
    : settings_(settings) {
  Random random(settings.seed, Purpose::arrivals);
  const double spread = to_seconds(settings.start_spread);
  double start = 0;
  for (std::size_t i = 0; i < clients; ++i) {
    start = settings.arrivals == "poisson" ? start + random.exponential(spread / static_cast<double>(clients))
                                           : random.uniform() * spread;
    starts_.emplace_back(from_seconds(start));
  }
  if (settings.workload == "video") prepare_videos();
  if (settings.workload == "objects") prepare_objects();
  if (settings.workload == "trace") prepare_trace(on_reading);
}

Demand::~Demand() = default;

void Demand::prepare_videos() {
  ladder_ = formats::load_ladder(settings_);
  notes_ = ladder_.notes;
  for (const auto& representation : ladder_.representations) bitrates_.push_back(representation.bitrate);
  if (settings_.abr == "fixed" && settings_.fixed_representation >= bitrates_.size())
    settings_.fail("video.fixed_representation", fmt::format("the highest is {}", bitrates_.size() - 1));
  std::vector<std::uint32_t> packets;
  for (const Duration segment : ladder_.segments) {
    require_fit(segment);
    playing_seconds_ += to_seconds(segment);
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
    packets_per_client_ += packets.back();
  }
  make_catalogue(settings_.videos, std::move(packets));
  popularity_ = std::make_unique<apps::Zipf>(settings_.videos, settings_.video_zipf, 0);
  requests_ = starts_.size() * ladder_.segments.size();
}

void Demand::prepare_objects() {
  require_fit(settings_.play_time);
  const std::uint64_t packets = settings_.object_packets.value_or(100);
  const std::uint64_t each = settings_.object_warm_up + settings_.object_requests;
  make_catalogue(settings_.objects, {static_cast<std::uint32_t>(packets)});
  popularity_ = std::make_unique<apps::Zipf>(settings_.objects, settings_.object_zipf, settings_.object_zipf_shift);
  requests_ = starts_.size() * each;
  packets_per_client_ = static_cast<double>(each * packets);
  playing_seconds_ = static_cast<double>(each) * to_seconds(settings_.play_time);
}

void Demand::prepare_trace(const formats::ReadingProgress& on_reading) {
  if (settings_.trace_file.empty())
    settings_.fail("workload", "a trace needs a file: give --trace FILE, or trace.file");
  trace_ = std::make_unique<TraceReplay>(settings_, starts_.size(), on_reading);
  const formats::Trace& trace = trace_->trace();
  notes_ = trace.notes;
  notes_.push_back(trace.describe());
  warnings_ = trace.warnings;
  if (starts_.size() > 1)
    notes_.push_back(
        fmt::format("the trace's order is lost: it is dealt out to {} clients, and each goes at its own pace, "
                    "so there can be fewer hits than with one",
                    starts_.size()));
  std::vector<std::uint32_t> packets;
  for (const formats::Trace::Object& object : trace.objects)
    packets.push_back(static_cast<std::uint32_t>(
        settings_.object_packets.value_or(std::max<std::uint64_t>(1, divide_up(object.bytes, settings_.packet_size)))));
  make_catalogue(trace.objects.size(), std::move(packets));
  requests_ = trace.requests.size();
  packets_per_client_ = share(catalogue_->total_packets(), trace.objects.size()) * share(requests_, starts_.size());
}

void Demand::make_catalogue(std::uint64_t contents, std::vector<std::uint32_t> packets) {
  const auto at_least_one = [](std::size_t count) {
    return static_cast<std::uint32_t>(std::max<std::size_t>(count, 1));
  };
  const ndn::Catalogue::Shape shape{contents, at_least_one(ladder_.segments.size()), at_least_one(bitrates_.size()),
                                    at_least_one(settings_.coding ? settings_.generation_size : 1)};
  catalogue_ = std::make_unique<ndn::Catalogue>(shape, std::move(packets));
}

void Demand::require_fit(Duration segment) const {
  if (segment > settings_.buffer)
    settings_.fail("client.buffer", fmt::format("it cannot hold a segment of {}", text::format_duration(segment)));
}

std::unique_ptr<apps::Workload> Demand::workload(std::size_t client) const {
  Random random(settings_.seed, Purpose::demand, client);
  const apps::Playback playback(starts_[client], settings_.buffer);
  if (trace_) {
    const auto dealt = [&](std::uint64_t requests) {
      return (requests + starts_.size() - 1 - client) / starts_.size();
    };
    const std::uint64_t warm_up = dealt(settings_.trace_warm_up);
    trace_->join(client);
    return std::make_unique<apps::ObjectFetcher>(*catalogue_,
                                                 apps::ObjectFetcher::Plan{warm_up, dealt(requests_) - warm_up},
                                                 playback, [this, client] { return trace_->next(client); });
  }
  if (bitrates_.empty()) {
    const apps::ObjectFetcher::Plan plan{settings_.object_warm_up, settings_.object_requests, settings_.play_time};
    return std::make_unique<apps::ObjectFetcher>(*catalogue_, plan, playback,
                                                 [this, random]() mutable { return popularity_->draw(random); });
  }
  auto adaptation = apps::make_adaptation(
      settings_.abr, {bitrates_, ladder_.segment_duration, settings_.buffer, settings_.fixed_representation});
  return std::make_unique<apps::VideoPlayer>(*catalogue_, popularity_->draw(random), ladder_.segments, playback,
                                             std::move(adaptation));
}

Instant Demand::time_limit() const {
  if (settings_.time_limit) return Instant(*settings_.time_limit);
  // Content that does not play is taken to last a tenth of a second a request, and then as long as it takes at 1
  // Mbit/s.
  const double unpaced =
      0.1 * share(requests_, starts_.size()) + packets_per_client_ * 8e-6 * static_cast<double>(settings_.packet_size);
  const double seconds = 10 * (playing_seconds_ > 0 ? playing_seconds_ : unpaced);
  // A starved run costs in proportion to its clients, so few of them can be given much longer.
  const double patience = 3600 * std::clamp(share(200, starts_.size()), 1.0, 24.0);
  return std::ranges::max(starts_) + from_seconds(std::clamp(seconds, patience, to_seconds(text::longest_duration)));
}

}  // namespace popnetcod::simulation
