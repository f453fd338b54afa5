#pragma once

#include "scenario/ladder.hpp"
#include "scenario/limits.hpp"
#include "scenario/settings.hpp"
#include "scenario/topology.hpp"

// What the readers make.
namespace popnetcod::formats {

namespace limits = scenario::limits;
using scenario::Ladder;
using scenario::Role;
using scenario::Setting;
using scenario::Settings;
using scenario::Topology;

}  // namespace popnetcod::formats
