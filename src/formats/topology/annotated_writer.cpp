#include "formats/topology/annotated_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "scenario/paths.hpp"
#include "text/quantities.hpp"

namespace popnetcod::formats {

using scenario::Network;

namespace {

/// ndnSIM takes a path of 65,535 for no route, and marks a face that it has put aside with 65,534.
constexpr double longest_allowed = 65'533;

/// The metrics times `scale`, as whole numbers. Only a 0 becomes 0.
std::vector<double> scaled(const Network& network, double scale) {
  std::vector<double> metrics;
  for (const Network::Link& link : network.links)
    metrics.push_back(std::max(std::round(link.metric * scale), link.metric > 0 ? 1.0 : 0.0));
  return metrics;
}

/// Routes stay the same if all metrics are scaled alike.
std::vector<double> whole_metrics(const Network& network, std::vector<std::string>& notes) {
  const auto is_exact = [&](double scale) {
    return std::ranges::all_of(network.links, [&](const Network::Link& link) {
      return std::abs(link.metric * scale - std::round(link.metric * scale)) < 1e-6;
    });
  };
  const auto exact_scales = {1.0, 2.0, 4.0, 10.0, 100.0, 1000.0};
  const auto* const exact = std::ranges::find_if(exact_scales, is_exact);
  const double best = exact == exact_scales.end() ? 1e6 : *exact;
  for (double scale = best;;) {
    std::vector<double> metrics = scaled(network, scale);
    const double longest = longest_route(network, metrics);
    if (longest > longest_allowed && std::ranges::max(metrics) > 1) {
      scale *= 0.99 * longest_allowed / longest;
      continue;
    }
    if (longest > longest_allowed) notes.emplace_back("some paths have more hops than ndnSIM's routing can count");
    if (scale != best || !is_exact(scale))
      notes.push_back(
          fmt::format("exported the metrics times {:.4g} and rounded, since ndnSIM needs whole ones and paths below "
                      "65,535; ties between routes can change",
                      scale));
    return metrics;
  }
}

std::string queue_column(const Network::Link& link) {
  const std::string packets = std::to_string(link.model.queue);
  return link.discipline ? fmt::format("{},MaxSize={}p", link.discipline->spelling, packets) : packets;
}

std::string loss_column(const net::Loss& loss) {
  if (loss.rate == 0) return "";
  if (loss.unit == net::Loss::Unit::burst) return fmt::format("\tns3::BurstErrorModel,ErrorRate={}", loss.rate);
  return fmt::format("\tns3::RateErrorModel,ErrorUnit=ERROR_UNIT_{},ErrorRate={}",
                     std::array{"PACKET", "BYTE", "BIT"}[index(loss.unit)], loss.rate);
}

}  // namespace

// Hidden nodes and their links come last, and are left out.
std::string write_annotated(const Network& network, std::vector<std::string>& notes) {
  std::string file = "# Written by popnetcod.\nrouter\n# name\tcomment\ty\tx\n";
  std::vector<scenario::Role> roles;
  for (const Network::Node& node : network.nodes) roles.push_back(node.role);
  for (const Network::Link& link : network.links) {
    if (link.model.is_inner) roles[index(link.b)] = roles[index(link.a)];
  }
  if (network.nodes.back().is_hidden)
    notes.emplace_back("the export gives each node one role; to run it, give topology.routers and the roles as before");
  for (std::size_t i = 0; const Network::Node& node : network.nodes) {
    if (node.is_hidden) continue;
    file += fmt::format("{}\trole={}{}\n", node.name, name_of(roles[i++]),
                        node.position ? fmt::format("\t{}\t{}", node.position->y, node.position->x) : "");
  }
  file += "link\n# from\tto\trate\tmetric\tdelay\tqueue\tloss\n";
  const std::vector<double> metrics = whole_metrics(network, notes);
  for (std::size_t i = 0; const Network::Link& link : network.links) {
    if (link.model.is_inner) continue;
    file +=
        fmt::format("{}\t{}\t{}\t{}\t{}\t{}{}\n", network.nodes[index(link.a)].name, network.nodes[index(link.b)].name,
                    text::format_rate(link.model.rate), std::llround(metrics[i++]),
                    text::format_duration(link.model.delay), queue_column(link), loss_column(link.model.loss));
  }
  return file;
}

}  // namespace popnetcod::formats
