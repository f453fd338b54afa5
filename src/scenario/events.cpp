#include "scenario/events.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "scenario/network.hpp"
#include "text/place.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::scenario {
namespace {

constexpr std::array<std::string_view, 4> event_kinds{"down", "up", "rate", "loss"};

class Scheduler {
 public:
  explicit Scheduler(Network& network) : network_(network), neighbours_(neighbours_of(network)), names_(network) {}

  /// In order of time. Returns whether it changes anything. One that is not `in_time` is only checked.
  bool add(const LinkEvent& event, bool in_time) {
    const std::size_t a = index(names_.find(event.a));
    const std::size_t b = event.b.empty() ? a : index(names_.find(event.b));
    bool has_link = false;
    bool changes = false;
    for (const Neighbour& next : neighbours_[a]) {
      if (!event.b.empty() && next.node != b) continue;
      has_link = true;
      changes = (in_time && apply(event, next.link)) || changes;
    }
    if (!has_link)
      throw InputError(fmt::format("there is no link from {}{}", text::quote(event.a),
                                   event.b.empty() ? "" : " to " + text::quote(event.b)));
    return changes;
  }

  void finish() {
    for (auto& [link, history] : histories_) {
      net::LinkModel& model = network_.links[link].model;
      net::LinkSchedule schedule{std::move(history.flips), model.schedule ? model.schedule->rates : nullptr,
                                 std::move(history.losses)};
      if (!history.rates.empty()) schedule.rates = std::make_shared<const net::RateProfile>(std::move(history.rates));
      model.schedule = std::make_shared<const net::LinkSchedule>(std::move(schedule));
    }
  }

 private:
  struct History {
    std::vector<Instant> flips;
    std::vector<net::RateProfile::Step> rates;
    std::vector<std::pair<Instant, double>> losses;
  };

  bool apply(const LinkEvent& event, std::uint32_t link) {
    History& history = histories_[link];
    const net::LinkModel& model = network_.links[link].model;
    if (event.kind == LinkEvent::Kind::loss) {
      const net::Loss before = history.losses.empty() ? model.loss : net::Loss{history.losses.back().second};
      if (before != net::Loss{event.loss}) history.losses.emplace_back(event.time, event.loss);
      return before != net::Loss{event.loss};
    }
    if (event.kind != LinkEvent::Kind::rate) {
      const bool flips = (history.flips.size() % 2 == 0) == (event.kind == LinkEvent::Kind::down);
      if (flips) history.flips.emplace_back(event.time);
      return flips;
    }
    if (model.schedule) throw InputError("the link's rate follows one of link.client_rate_traces");
    if (history.rates.empty()) history.rates.push_back({{}, static_cast<double>(model.rate.bits_per_second)});
    history.rates.push_back({event.time, static_cast<double>(event.rate.bits_per_second)});
    return true;
  }

  Network& network_;
  Neighbours neighbours_;
  NodeNames names_;
  std::map<std::uint32_t, History> histories_;  ///< By link.
};

}  // namespace

LinkEvent LinkEvent::parse(std::string_view text) {
  const std::vector<std::string_view> words = text::words(text);
  const auto* const kind = std::ranges::find(event_kinds, words.size() < 3 ? "" : text::lower(words[1]));
  LinkEvent event{.kind = id_at<Kind>(static_cast<std::size_t>(kind - event_kinds.begin()))};
  const bool has_value = event.kind == Kind::rate || event.kind == Kind::loss;
  if (kind == event_kinds.end() || (has_value ? words.size() < 5 : words.size() > 4))
    throw InputError(fmt::format("{} must have the form {}", text::quote(text), forms));
  event.a = words[2];
  event.b = words.size() > 3 ? words[3] : "";
  text::at(text::quote(text), [&] {
    event.time = text::parse_duration(words[0]);
    if (event.kind == Kind::rate) event.rate = text::parse_rate({words[4].begin(), words.back().end()});
    if (event.kind == Kind::loss) event.loss = text::parse_number({words[4].begin(), words.back().end()}, 0, 1);
  });
  return event;
}

std::string LinkEvent::spelling() const {
  return fmt::format("{} {} {}{}{}", text::format_duration(time), event_kinds[index(kind)], a, b.empty() ? "" : " " + b,
                     kind == Kind::rate   ? " " + text::format_rate(rate)
                     : kind == Kind::loss ? fmt::format(" {}", loss)
                                          : "");
}

void schedule_events(Network& network, const Settings& settings) {
  if (settings.events.empty()) return;
  std::vector<LinkEvent> events = settings.events;
  std::ranges::stable_sort(events, {}, &LinkEvent::time);
  Scheduler scheduler(network);
  for (const LinkEvent& event : events) {
    const std::string place = settings.place("events") + ": " + text::quote(event.spelling());
    const bool in_time = !settings.time_limit || event.time < *settings.time_limit;
    if (text::at(place, [&] { return scheduler.add(event, in_time); })) continue;
    network.notes.push_back(
        in_time ? fmt::format("{} has no effect: it is {} already", place,
                              event.kind == LinkEvent::Kind::loss ? "so" : event_kinds[index(event.kind)])
                : place + " has no effect: it comes after time_limit");
  }
  scheduler.finish();
}

}  // namespace popnetcod::scenario
