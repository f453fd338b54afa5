#pragma once

#include "scenario/network.hpp"

namespace popnetcod::scenario {

/// Gives links the values of the tables [links.NAME], in the order of their names.
void apply_link_tables(Network& network, const Settings& settings);

/// Gives every link the scenario's length of a run of losses. It must come after all that sets a loss.
void apply_loss_bursts(Network& network, const Settings& settings);

}  // namespace popnetcod::scenario
