#include "plan/demand.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/quantities.hpp"
#include "text/words.hpp"
#include "workload/video_player.hpp"

namespace popnetcod::plan {

using scenario::Role;
using workload::ObjectRequests;

namespace {

/// The packet engine lists every catalogue that it always could, so that old scenarios keep their draws.
std::size_t listed_objects(const scenario::Settings& settings, std::size_t objects) {
  return settings.serves_requests() || objects > 100'000'000 ? workload::Zipf::short_table : objects;
}

}  // namespace

Demand::Demand(const scenario::Settings& settings, const scenario::Workload& workload, const scenario::Network& network,
               const Contents& contents)
    : settings_(settings), contents_(contents), player_{{}, contents.ladder().segment_duration, settings.buffer} {
  for (const BitRate bitrate : contents.bitrates())
    player_.bitrates.push_back(static_cast<double>(bitrate.bits_per_second));
  if (!player_.bitrates.empty()) settings.check_part([this] { return make_adaptation(); });
  for (const auto& [name, values] : workload.demands) classes_.push_back(make_class(name, values, network));
  classes_of_.resize(contents.all().size());
  for (ClientClass& group : classes_) {
    classes_of_[group.content].push_back(&group);
    check(group);
    const Content& content = contents.all()[group.content];
    if (contents.trace() != nullptr) {
      prepare_trace(group);
    } else {
      size_up(group);
      if (group.values.order == "popular")
        popularity_.try_emplace(group.content, content.catalogue.shape().contents, content.values.zipf.value_or(0),
                                content.values.zipf_shift.value_or(0),
                                listed_objects(settings, content.catalogue.shape().contents));
    }
    group.time_limit = time_limit_of(group);
    open_jobs_ += group.is_open ? group.clients.size() : 0;
  }
  note_what_is_idle(network);
}

ClientClass Demand::make_class(const std::string& name, const scenario::DemandValues& values,
                               const scenario::Network& network) const {
  ClientClass group{.name = name,
                    .values = values,
                    .clients = network.select(Role::client, values.clients),
                    .is_open = values.arrivals != "closed"};
  const auto& all = contents_.all();
  const auto names = [&] {
    std::vector<std::string> list;
    for (const Content& content : all) list.push_back(content.name);
    return list;
  };
  if (values.content.empty() && all.size() > 1)
    settings_.fail(group.key("content"), "there are several, so name one of " + text::join(names(), ", "));
  if (!values.content.empty()) {
    const auto found = std::ranges::lower_bound(all, text::lower(values.content), {}, &Content::name);
    if (found == all.end() || found->name != text::lower(values.content))
      settings_.fail(group.key("content"),
                     settings_.contents.empty()
                         ? fmt::format("there is no table [content.{}]", text::printable(values.content))
                         : text::unknown("content", values.content, names()));
    group.content = static_cast<std::size_t>(found - all.begin());
  }
  Random shared(settings_.seed, Purpose::arrivals);
  const double spread = to_seconds(values.start_spread);
  for (double start = 0; group.starts.size() < group.clients.size();) {
    Random own = stream(group, group.starts.size(), Purpose::spread);
    start = values.start_pattern == "poisson" ? start + shared.exponential(share(spread, group.clients.size()))
                                              : (values.start_pattern.empty() ? own : shared).uniform() * spread;
    group.starts.emplace_back(values.start + from_seconds(start));
  }
  return group;
}

void Demand::check(const ClientClass& group) const {
  const scenario::DemandValues& values = group.values;
  const bool is_video = contents_.all()[group.content].is_video();
  const auto refuse_if = [&](bool is_wrong, const std::string& field, const std::string& cause) {
    if (is_wrong) settings_.fail(group.key(field), cause);
  };
  refuse_if(group.is_open && !values.rate, "arrivals",
            fmt::format("{} arrivals need a `rate`, in requests a second", values.arrivals));
  refuse_if(is_video && group.is_open, "arrivals",
            "a video player asks for one segment at a time; `start_spread` spreads the viewers' starts");
  refuse_if(is_video && values.order != "popular", "order",
            "each viewer draws one video, and watches it from its start");
  refuse_if(is_video && values.warm_up > 0, "warm_up", "a video has no warm-up");
  refuse_if(values.order == "sequential" && values.warm_up >= contents_.all()[group.content].catalogue.shape().contents,
            "warm_up", "it leaves none of the objects");
  refuse_if(values.stop && *values.stop <= values.start, "stop",
            "it must be after the start, at " + text::format_duration(values.start));
  refuse_if(values.abandon && !values.stop, "abandon", "it needs a `stop`");
  refuse_if(settings_.time_limit && *settings_.time_limit <= values.start, "start", "it must be before time_limit");
  const bool has_end = is_video || contents_.trace() != nullptr || values.order == "sequential" || values.stop ||
                       values.requests || settings_.time_limit;
  refuse_if(!has_end, "stop", "the run would never end; give `stop`, `requests` or `time_limit`");

  const Duration longest = is_video ? std::ranges::max(contents_.ladder().segments) : group.values.play_time;
  if (longest > settings_.buffer)
    settings_.fail("client.buffer", fmt::format("it cannot hold a segment of {}", text::format_duration(longest)));
}

void Demand::size_up(ClientClass& group) const {
  const scenario::DemandValues& values = group.values;
  const Content& content = contents_.all()[group.content];
  if (values.requests) group.most_requests = values.warm_up + *values.requests;
  if (values.order == "sequential")
    group.most_requests = std::min(group.most_requests, content.catalogue.shape().contents);
  if (content.is_video())
    group.most_requests = std::min<std::uint64_t>(group.most_requests, content.catalogue.shape().segments);

  const double start = to_seconds(std::ranges::max(group.starts).time_since_epoch());
  double end = HUGE_VAL;
  for (const std::optional<Duration>& time : {values.stop, settings_.time_limit})
    end = time ? std::min(end, to_seconds(*time)) : end;
  auto requests = static_cast<double>(group.most_requests);
  if (group.is_open) {
    const double rate = values.rate.value_or(1);
    end = std::min(end, start + requests / rate);
    if (end > scenario::limits::planned_seconds)
      settings_.fail(group.key("rate"), "the requests would take more than the limit of a simulated century");
    requests = std::min(requests, (end - to_seconds(values.start)) * rate + 1);
  }
  if (group.is_open || group.most_requests == ObjectRequests::endless) group.planned_end = Instant(from_seconds(end));
  if (!group.is_open && group.most_requests == ObjectRequests::endless) requests = 100 * end;
  group.requests = requests;
  group.packets = requests * content.catalogue.largest_object();
}

void Demand::prepare_trace(ClientClass& group) {
  const formats::Trace& trace = *contents_.trace();
  const std::size_t clients = group.clients.size();
  replay_ = std::make_unique<workload::TraceReplay>(trace, settings_, clients);
  group.is_open = settings_.trace_pace == "timed";
  group.most_requests = divide_up(trace.requests.size(), clients);
  group.requests = share(trace.requests.size(), clients);
  group.packets = share(contents_.total_packets(), trace.objects.size()) * group.requests;
  group.planned_end = replay_->last_start();
  if (clients > 1 && settings_.trace_pace == "clients" && !settings_.serves_requests())
    notes.push_back(fmt::format(
        "the trace's order is lost: it is dealt out to {} clients, and each goes at its own pace, so there can be "
        "fewer hits than with one; --set trace.pace=in-order keeps the order, and trace.pace=timed the times",
        clients));
  if (group.is_open && trace.times_out_of_order > 0)
    notes.push_back(fmt::format("{} with a time before an earlier row's got that row's time",
                                text::counted(trace.times_out_of_order, "request")));
  if (!settings_.client_column.empty() && trace.users < clients)
    notes.push_back(fmt::format("the trace has only {} for {} clients, so the other clients ask for nothing",
                                text::counted(trace.users, "user"), clients));
}

void Demand::note_what_is_idle(const scenario::Network& network) {
  for (std::size_t i = 0; i < contents_.all().size(); ++i) {
    if (classes_of(i).empty())
      notes.push_back(fmt::format("no class of clients asks for [content.{}]", contents_.all()[i].name));
  }
  std::vector<bool> asks(network.nodes.size());
  for (const ClientClass& group : classes_) {
    for (const NodeId client : group.clients) asks[index(client)] = true;
  }
  std::vector<NodeId> idle = network.select(Role::client);
  std::erase_if(idle, [&](NodeId client) { return asks[index(client)]; });
  if (!idle.empty())
    notes.push_back(fmt::format("no table of demand names {}, such as {}", text::counted(idle.size(), "client"),
                                text::quote(network.nodes[index(idle[0])].name)));
}

bool Demand::takes_turns() const {
  return replay_ && settings_.trace_pace == "in-order" && classes_[0].clients.size() > 1 &&
         !settings_.serves_requests();
}

void Demand::keep_apart(workload::TraceReplay::Allowance allowance, Duration gap) {
  replay_->keep_apart(std::move(allowance));
  turns_ = std::make_unique<workload::Turns>(gap);
  classes_[0].planned_end = replay_->last_start();
  classes_[0].time_limit = time_limit_of(classes_[0]);
}

std::vector<workload::Job> Demand::jobs(NodeId client) const {
  std::vector<workload::Job> jobs;
  for (std::uint32_t i = 0; i < classes_.size(); ++i) {
    const ClientClass& group = classes_[i];
    const auto found = std::ranges::lower_bound(group.clients, client);
    if (found == group.clients.end() || *found != client) continue;
    const auto member = static_cast<std::size_t>(found - group.clients.begin());
    jobs.push_back({i, workload_for(group, member), group.values.retransmit, most_open(group), group.time_limit,
                    group.values.abandon ? Instant(group.values.stop.value_or(Duration::max())) : never, turns_.get()});
    if (!group.is_open || !group.values.rate) continue;
    jobs.back().draw_gap = [gaps = workload::Gaps(group.values, stream(group, member, Purpose::slots))]() mutable {
      return from_seconds(gaps.draw());
    };
  }
  return jobs;
}

bool Demand::ever_asks(const ClientClass& group) const {
  for (std::size_t member = 0; member < group.clients.size(); ++member) {
    if (replay_ || workload_for(group, member)->next_start({})) return true;
  }
  return false;
}

/// Bounds the memory of an overload. It leaves room for two lifetimes of Interests, and for a long outage.
std::size_t Demand::most_open(const ClientClass& group) const {
  if (!group.is_open) return 0;
  const double in_two_lifetimes = 2 * to_seconds(settings_.interest_lifetime) * group.values.rate.value_or(0) *
                                  contents_.all()[group.content].catalogue.largest_object();
  return static_cast<std::size_t>(
      std::max(1000.0, std::clamp(in_two_lifetimes, share(2e5, open_jobs_), share(5e6, open_jobs_))));
}

Random Demand::stream(const ClientClass& group, std::size_t member, Purpose purpose) const {
  return {settings_.seed, purpose,
          group.name.empty() ? member : kernels::random_word(text::hash(group.name), index(group.clients[member]))};
}

ObjectRequests::Quota Demand::quota(const ClientClass& group, std::size_t member) const {
  if (replay_) return replay_->quota(member);
  const scenario::DemandValues& values = group.values;
  return {values.warm_up, group.most_requests, values.play_time, values.stop ? Instant(*values.stop) : never};
}

workload::Draws Demand::draws(const ClientClass& group, std::size_t member) const {
  const scenario::DemandValues& values = group.values;
  return {values.order == "popular" ? &popularity(group.content) : nullptr, stream(group, member, Purpose::demand),
          workload::Gaps(values, stream(group, member, Purpose::arrivals)), group.starts[member],
          group.is_open ? values.rate.value_or(1) : HUGE_VAL};
}

std::unique_ptr<workload::Workload> Demand::workload_for(const ClientClass& group, std::size_t member) const {
  const Content& content = contents_.all()[group.content];
  const workload::Playback playback(group.starts[member], settings_.buffer);
  const ObjectRequests::Quota own = quota(group, member);
  if (replay_) {
    replay_->join(member);
    return std::make_unique<ObjectRequests>(content.catalogue, own, playback,
                                            [this, member] { return replay_->next(member); });
  }
  if (!content.is_video())
    return std::make_unique<ObjectRequests>(content.catalogue, own, playback, draws(group, member));
  return std::make_unique<workload::VideoPlayer>(content.catalogue, draws(group, member).next_object(),
                                                 std::span(contents_.ladder().segments).first(group.most_requests),
                                                 playback, make_adaptation(), own.stop);
}

double Demand::requests() const {
  double total = 0;
  for (const ClientClass& group : classes_) total += group.requests * static_cast<double>(group.clients.size());
  return total;
}

Instant Demand::planned_end() const {
  return std::ranges::max_element(classes_, {}, &ClientClass::planned_end)->planned_end;
}

Instant Demand::end_of_turns() const {
  Duration start{};
  double turns = 0;
  for (const ClientClass& group : classes_) {
    if (group.is_open || group.most_requests == ObjectRequests::endless) continue;
    start = std::max(start, group.values.start);
    turns += group.requests * static_cast<double>(group.clients.size());
  }
  return Instant(start + from_seconds(std::min(turns * to_seconds(one_turn), scenario::limits::planned_seconds)));
}

Instant Demand::time_limit() const {
  return std::ranges::max_element(classes_, {}, &ClientClass::time_limit)->time_limit;
}

Instant Demand::time_limit_of(const ClientClass& group) const {
  if (settings_.time_limit) return Instant(*settings_.time_limit);
  if (settings_.serves_requests()) return never;  // No request can get stuck there.
  Instant last = std::max(std::ranges::max(group.starts), group.planned_end);
  for (const scenario::LinkEvent& event : settings_.events) last = std::max(last, Instant(event.time));
  const double longest = to_seconds(text::longest_duration);
  if (group.is_open) {  // An overload that never clears costs a transmission for every open Interest in every lifetime.
    const double asking =
        std::max(to_seconds(group.planned_end - Instant(group.values.start)), 10 / group.values.rate.value_or(1));
    const double retries = 100 * to_seconds(settings_.interest_lifetime) + (settings_.timer == "ndnsim" ? 2000 : 0);
    return last + from_seconds(std::min(longest, 10 * asking + retries));
  }
  const double requests = group.planned_end > Instant{} ? 1
                          : replay_ ? share(contents_.trace()->requests.size(), group.clients.size())
                                    : static_cast<double>(group.most_requests);
  double seconds = requests * to_seconds(group.values.play_time);
  if (contents_.all()[group.content].is_video()) {
    for (const Duration segment : contents_.ladder().segments) seconds += to_seconds(segment);
  }
  // Content that does not play is taken to last a tenth of a second a request, and then as long as it takes at 1
  // Mbit/s.
  if (seconds == 0) seconds = 0.1 * requests + group.packets * 8e-6 * static_cast<double>(settings_.packet_size);
  // Each loss delays all the requests that wait for their turn.
  if (turns_)
    seconds = share(contents_.total_packets(), contents_.trace()->objects.size()) *
              static_cast<double>(contents_.trace()->requests.size()) * to_seconds(settings_.interest_lifetime);
  // A starved run costs in proportion to its clients, so few of them can be given much longer.
  const double patience = 3600 * std::clamp(share(200, group.clients.size()), 1.0, 24.0);
  return last + from_seconds(std::clamp(10 * seconds, patience, longest));
}

double Demand::progress(std::uint64_t ended, Instant now) const {
  double requests = 0;
  for (const ClientClass& group : classes_)
    requests += static_cast<double>(group.most_requests) * static_cast<double>(group.clients.size());
  const Instant horizon = planned_end() > Instant{} ? std::min(planned_end(), time_limit()) : time_limit();
  return std::min(
      1.0, std::max(share(ended, requests),
                    now == never ? 1 : share(now.time_since_epoch().count(), horizon.time_since_epoch().count())));
}

}  // namespace popnetcod::plan
