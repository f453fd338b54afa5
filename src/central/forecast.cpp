#include "central/forecast.hpp"

#include <map>
#include <numeric>

namespace popnetcod::central {
namespace {

/// What the rule takes, if that is the same at the start as with a full buffer and an unlimited rate.
std::optional<std::uint32_t> fixed_representation(const plan::Plan& plan) {
  if (plan.contents.bitrates().empty()) return 0;
  const std::unique_ptr<AdaptationRule> rule = plan.demand.make_adaptation();
  const std::size_t first = rule->choose({});
  rule->on_segment(1e18);
  return rule->choose(plan.settings.buffer) == first && first < plan.contents.bitrates().size()
             ? std::optional<std::uint32_t>(first)
             : std::nullopt;
}

std::uint32_t likely_representation(const plan::Plan& plan, NodeId client) {
  BitRate rate;
  for (const auto& face : plan.network.nodes[index(client)].faces)
    rate.bits_per_second += plan.network.links[face.link].model.rate.bits_per_second;
  const std::span<const BitRate> ladder = plan.contents.bitrates();
  return static_cast<std::uint32_t>(std::ranges::lower_bound(ladder.subspan(1), rate) - ladder.begin() - 1);
}

/// A class's objects from the most requested down, each with the requests of one client.
class Popularity {
 public:
  Popularity(const plan::Plan& plan, const plan::ClientClass& group) : plan_(plan), group_(group) {
    const formats::Trace* const trace = plan.contents.trace();
    if (trace == nullptr) return;
    for (std::uint32_t object = 0; object < trace->objects.size(); ++object) of_trace_.emplace_back(0, object);
    trace->requests.for_each([&](const formats::Trace::Request& request) { ++of_trace_[request.object].first; });
    std::ranges::stable_sort(of_trace_, std::greater<>(), &std::pair<double, std::uint32_t>::first);
  }

  [[nodiscard]] std::pair<double, std::uint32_t> at(std::uint32_t rank) const {
    if (!of_trace_.empty()) return {share(of_trace_[rank].first, group_.clients.size()), of_trace_[rank].second};
    if (group_.values.order == "sequential") return {rank < group_.most_requests ? 1 : 0, rank};
    const plan::Content& content = plan_.contents.all()[group_.content];
    const double draws = content.is_video() ? 1 : group_.packets / content.catalogue.largest_object();
    return {draws * plan_.demand.popularity(group_.content).probability(rank), rank};
  }

 private:
  const plan::Plan& plan_;
  const plan::ClientClass& group_;
  std::vector<std::pair<double, std::uint32_t>> of_trace_;
};

}  // namespace

std::vector<Forecast> forecast_demand(const plan::Plan& plan, double packets) {
  std::map<policy::ObjectId, Forecast> forecasts;
  const std::optional<std::uint32_t> fixed = fixed_representation(plan);

  for (const plan::ClientClass& group : plan.demand.classes()) {
    if (!plan.demand.ever_asks(group)) continue;
    const plan::Content& content = plan.contents.all()[group.content];
    const content::Catalogue::Shape& shape = content.catalogue.shape();
    std::map<std::uint32_t, std::vector<NodeId>> by_representation;
    for (const NodeId client : group.clients)
      by_representation[content.is_video() ? fixed.value_or(likely_representation(plan, client)) : 0].push_back(client);

    const Popularity popularity(plan, group);
    for (const auto& [steady, members] : by_representation) {
      const auto clients = std::make_shared<const std::vector<NodeId>>(members);
      double room = packets;
      for (std::uint32_t rank = 0; rank < shape.contents && room > 0; ++rank) {
        const auto [requests, number] = popularity.at(rank);
        for (std::uint32_t segment = 0;
             segment < std::min<std::uint64_t>(shape.segments, group.most_requests) && room > 0; ++segment) {
          const bool is_starting = !fixed && segment * plan.contents.ladder().segment_duration < plan.settings.buffer;
          const std::uint32_t representation = is_starting ? 0 : steady;
          const policy::ObjectId id{static_cast<std::uint32_t>(shape.first_content + number), segment, representation};
          const content::Object object = content.catalogue.object(number, segment, representation);
          forecasts.try_emplace(id, Forecast{id, object, {}}).first->second.shares.push_back({clients, requests});
          room -= object.packets;
        }
      }
    }
  }
  std::vector<Forecast> all;
  for (auto& [id, forecast] : forecasts) all.push_back(std::move(forecast));
  return all;
}

double fewest_forecasts(const plan::Plan& plan, double packets) {
  double fewest = 0;
  for (const plan::ClientClass& group : plan.demand.classes()) {
    if (!plan.demand.ever_asks(group) || group.clients.empty()) continue;
    const content::Catalogue& catalogue = plan.contents.all()[group.content].catalogue;
    const std::uint64_t segments = std::min<std::uint64_t>(catalogue.shape().segments, group.most_requests);
    const auto objects = static_cast<double>(catalogue.shape().contents * segments);
    fewest = std::max(fewest, std::min(objects, packets / catalogue.largest_object()));
  }
  return fewest;
}

}  // namespace popnetcod::central
