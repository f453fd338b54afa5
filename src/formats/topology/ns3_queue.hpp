#pragma once

#include "formats/topology/topology_builder.hpp"

namespace popnetcod::formats {

/// What the queue column of an annotated topology says.
struct Ns3Queue {
  std::optional<std::uint32_t> packets;
  std::shared_ptr<const scenario::OwnDiscipline> discipline;
};

/// A number of packets, or a class with attributes, as in "ns3::RedQueue,MinTh=10". Notes what is not modelled.
Ns3Queue read_ns3_queue(std::string_view column, TopologyBuilder& builder);

}  // namespace popnetcod::formats
