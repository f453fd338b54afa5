#include "formats/topology/annotated_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "text/quantities.hpp"

namespace popnetcod::formats {

using scenario::Network;

namespace {

/// ndnSIM takes whole metrics of 16 bits. Routes stay the same if all are scaled alike.
double metric_scale(const Network& network) {
  constexpr double largest_allowed = 65535;
  const double largest = std::ranges::max(network.links, {}, &Network::Link::metric).metric;
  for (const double scale : {1, 2, 4, 10, 100, 1000}) {
    const auto is_whole = [&](const Network::Link& link) {
      return std::abs(link.metric * scale - std::round(link.metric * scale)) < 1e-6;
    };
    if (largest * scale <= largest_allowed && std::ranges::all_of(network.links, is_whole)) return scale;
  }
  return largest_allowed / largest;
}

std::string loss_column(const Loss& loss) {
  if (loss.rate == 0) return "";
  if (loss.unit == Loss::Unit::burst) return fmt::format("\tns3::BurstErrorModel,ErrorRate={}", loss.rate);
  return fmt::format("\tns3::RateErrorModel,ErrorUnit=ERROR_UNIT_{},ErrorRate={}",
                     std::array{"PACKET", "BYTE", "BIT"}[index(loss.unit)], loss.rate);
}

}  // namespace

std::string write_annotated(const Network& network) {
  std::string file = "# Written by popnetcod.\nrouter\n# name\tcomment\ty\tx\n";
  for (const Network::Node& node : network.nodes) {
    file += fmt::format("{}\trole={}{}\n", node.name, name_of(node.role),
                        node.position ? fmt::format("\t{}\t{}", node.position->y, node.position->x) : "");
  }
  file += "link\n# from\tto\trate\tmetric\tdelay\tqueue\tloss\n";
  const double scale = metric_scale(network);
  for (const Network::Link& link : network.links) {
    file +=
        fmt::format("{}\t{}\t{}\t{}\t{}\t{}{}\n", network.nodes[index(link.a)].name, network.nodes[index(link.b)].name,
                    text::format_rate(link.model.rate), std::llround(link.metric * scale),
                    text::format_duration(link.model.delay), link.model.queue, loss_column(link.model.loss));
  }
  return file;
}

}  // namespace popnetcod::formats
