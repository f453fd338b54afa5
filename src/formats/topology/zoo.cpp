#include "formats/topology/zoo.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "formats/topology/link_values.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

using namespace std::chrono_literals;

/// The first of these that the element has; else empty.
std::string_view value_of(const ZooGraph::Attributes& attributes, std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    if (const auto found = attributes.find(name); found != attributes.end()) return found->second;
  }
  return {};
}

/// Light in fibre. Whole microseconds hide the C library's last bit.
Duration delay_over(double kilometres) {
  return std::max(100us, std::chrono::microseconds(std::lround(5 * kilometres)));
}

double great_circle_km(Topology::Position a, Topology::Position b) {
  constexpr double radians = std::numbers::pi / 180;
  constexpr double earth_radius_km = 6371;
  const double cosine = std::sin(a.y * radians) * std::sin(b.y * radians) +
                        std::cos(a.y * radians) * std::cos(b.y * radians) * std::cos((a.x - b.x) * radians);
  return earth_radius_km * std::acos(std::clamp(cosine, -1.0, 1.0));
}

}  // namespace

void ZooGraph::set_directed() {
  builder_ = {builder_.finish().format, TopologyBuilder::Repeats::same_link};
  builder_.note("the graph is directed; each edge is read as a link both ways");
}

void ZooGraph::add_node(std::string_view id, const Attributes& attributes) {
  Topology::Node node{std::string(value_of(attributes, {"label", "name"}))};
  const std::string_view latitude = value_of(attributes, {"latitude"});
  const std::string_view longitude = value_of(attributes, {"longitude"});
  if (!latitude.empty() && !longitude.empty())
    node.position = {text::parse_number(longitude, -360, 360), text::parse_number(latitude, -90, 90)};
  // Made-up networks have the same keys, with coordinates in a plane.
  const auto x = text::as_number(value_of(attributes, {"lon", "long", "lng"}));
  const auto y = text::as_number(value_of(attributes, {"lat"}));
  if (!node.position && x && y) {
    node.position = {*x, *y};
    is_on_earth_ = is_on_earth_ && std::abs(*x) <= 180 && std::abs(*y) <= 90;
  }
  if (const auto drawn = text::words(value_of(attributes, {"pos"}));
      !node.position && drawn.size() == 2 && text::as_number(drawn[0]) && text::as_number(drawn[1])) {
    node.position = {text::parse_number(drawn[0]), text::parse_number(drawn[1])};
    is_on_earth_ = false;
  }
  junctions_ += value_of(attributes, {"hyperedge"}) == "1" ? 1 : 0;
  builder_.declare(id, std::move(node));
}

void ZooGraph::add_edge(std::string_view source, std::string_view target, const Attributes& attributes) {
  Topology::Link link{builder_.find(source), builder_.find(target)};
  if (const auto rate = value_of(attributes, {"linkspeedraw"}); !rate.empty() && text::as_number(rate) != 0)
    link.rate = text::parse_rate(rate);
  if (const auto metric = value_of(attributes, {"metric", "weight"}); !metric.empty())
    link.metric = parse_metric(metric);
  if (const auto loss = value_of(attributes, {"loss"}); !loss.empty()) link.loss = parse_loss(loss);
  if (const auto queue = value_of(attributes, {"queue"}); !queue.empty()) link.queue = parse_queue(queue);
  // Other tools' attributes have no agreed unit, so only a value that states its own is used.
  const auto has_unit = [&](std::string_view value) {
    if (text::as_number(value))
      builder_.note(
          "an edge's bandwidth, capacity, delay or latency is ignored where it has no unit; write 10Mbps or 2ms");
    return !value.empty() && !text::as_number(value);
  };
  if (const auto rate = value_of(attributes, {"bandwidth", "capacity", "rate", "bw"}); !link.rate && has_unit(rate))
    link.rate = text::parse_rate(rate);
  if (const auto delay = value_of(attributes, {"delay", "latency"}); has_unit(delay))
    link.delay = parse_delay(delay, 1ms);
  for (const auto& [name, value] : attributes) {
    for (const std::string_view stem : {"bandwidth_", "capacity_", "rate_", "bw_", "delay_", "latency_"}) {
      if (name.starts_with(stem))
        builder_.note(fmt::format("an edge's {} is ignored; name it {}, and give its value a unit", text::quote(name),
                                  stem.substr(0, stem.size() - 1)));
    }
  }

  const auto& from = builder_.node(link.a).position;
  const auto& to = builder_.node(link.b).position;
  if (const auto length = value_of(attributes, {"dist"}); !link.delay && !length.empty()) {
    link.delay = delay_over(text::parse_number(length, 0, 7e8));
    builder_.note("delays come from the edges' dist in km: 5 us a km, and at least 0.1 ms");
  } else if (!link.delay && from && to && is_on_earth_) {
    link.delay = delay_over(great_circle_km(*from, *to));
    builder_.note("delays come from the nodes' coordinates: 5 us a km, and at least 0.1 ms");
  } else if (!link.delay && !value_of(attributes, {"distance", "length"}).empty()) {
    builder_.note("an edge's distance or length is ignored, since it has no agreed unit; dist is read as km");
  }
  builder_.connect(link);
}

Topology ZooGraph::finish() {
  if (junctions_ > 0)
    builder_.note(fmt::format("{} (hyperedge) simulated as routers", text::counted(junctions_, "junction")));
  return builder_.finish();
}

}  // namespace popnetcod::formats
