#include "formats/topology/ns3_queue.hpp"

#include <fmt/format.h>

#include "text/place.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

std::uint32_t queued_packets(std::string_view count) {
  if (count.ends_with('p')) count.remove_suffix(1);
  return static_cast<std::uint32_t>(text::parse_count(count, 0, limits::link_queue));
}

/// Our key for an attribute of ns-3's, with its value. Nothing if there is no counterpart.
std::optional<std::pair<std::string, double>> parameter_of(const std::string& discipline, const std::string& attribute,
                                                           const std::string& value) {
  const auto is = [&](std::string_view name) { return discipline + "." + attribute == name; };
  const auto seconds = [&] { return std::max(1e-6, to_seconds(text::parse_duration(value))); };
  if (attribute == "useecn") return {{discipline + ".mark", text::parse_flag(value)}};
  if (is("red.minth")) return {{"red.min_threshold", text::parse_number(value, 0, 1e9)}};
  if (is("red.maxth")) return {{"red.max_threshold", text::parse_number(value, 1e-3, 1e9)}};
  if (is("red.qw")) return {{"red.weight", text::parse_number(value, 1e-9, 1)}};
  if (is("red.linterm")) return {{"red.max_probability", 1 / text::parse_number(value, 1, 1e9)}};
  if (is("red.meanpktsize")) return {{"red.mean_packet_size", text::parse_number(value, 1, 1e6)}};
  if (is("red.gentle")) return {{"red.gentle", text::parse_flag(value)}};
  if (is("codel.target") || is("codel.interval")) return {{"codel." + attribute, seconds()}};
  return std::nullopt;
}

}  // namespace

Ns3Queue read_ns3_queue(std::string_view column, TopologyBuilder& builder) {
  if (column.find("::") == std::string_view::npos) return {queued_packets(text::lower(column)), nullptr};
  const std::vector<std::string> parts = text::split(column, ',');
  const std::string kind = text::lower(parts[0]);
  Ns3Queue queue;
  scenario::OwnDiscipline own{.name = {}, .parameters = {}, .spelling = parts[0]};
  if (kind.starts_with("ns3::redqueue")) {
    own = {"red", {{"red.gentle", 1}}, parts[0]};  // This and the size are ns-3's defaults.
    queue.packets = 25;
  } else if (kind.starts_with("ns3::codelqueue")) {
    own.name = "codel";
  } else if (!kind.starts_with("ns3::droptailqueue")) {
    builder.note(
        fmt::format("the queue {} is not modelled; such links get link.queue_discipline", text::quote(parts[0])));
  }
  for (const std::string& part : std::span(parts).subspan(1)) {
    const std::string attribute = text::lower(part.substr(0, part.find('=')));
    const std::string value = text::lower(part.substr(part.find('=') + 1));
    text::at(text::quote(part), [&] {
      if (attribute == "maxpackets" || attribute == "queuelimit" || (attribute == "maxsize" && value.ends_with('p'))) {
        queue.packets = queued_packets(value);
      } else if (const auto parameter = own.name.empty() ? std::nullopt : parameter_of(own.name, attribute, value)) {
        own.parameters[parameter->first] = parameter->second;
        own.spelling += "," + part;
      } else {
        builder.note(fmt::format("the queue's attribute {} is not modelled", text::quote(part)));
      }
    });
  }
  const auto low = own.parameters.find("red.min_threshold");
  const auto high = own.parameters.find("red.max_threshold");
  if (low != own.parameters.end() && high != own.parameters.end() && low->second >= high->second)
    throw InputError("the queue's MinTh must be below its MaxTh");
  if (!own.name.empty()) queue.discipline = std::make_shared<const scenario::OwnDiscipline>(std::move(own));
  return queue;
}

}  // namespace popnetcod::formats
