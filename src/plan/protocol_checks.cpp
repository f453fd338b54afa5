#include "plan/protocol_checks.hpp"

#include <algorithm>

namespace popnetcod::plan {

void check_protocol(Plan& plan) {
  const scenario::Settings& settings = plan.settings;
  if (settings.redundancy != 0 && settings.coding == scenario::Coding::off)
    settings.fail(
        "client.redundancy",
        "it needs coding: in plain NDN no packet can stand in for another, so there are no spares to ask for");
  if (plan.largest_generation == 1) return;
  if (plan.protocol.pit_rule->is_one_a_face())
    settings.fail("forwarding.pit",
                  "NFD's PIT keeps one Interest from a face for each name, but a coded generation takes many; use "
                  "--coding off, or the PIT `counted`");
  if (settings.coding != scenario::Coding::lanes) return;
  const auto& contents = plan.contents.all();
  if (const auto found = std::ranges::find_if(contents, &Content::has_waypoints); found != contents.end())
    settings.fail("coding", "lanes send each Interest toward a source's link, but " + found->strategy->name +
                                " sends it to a router first; use another strategy or protocol");
  const auto mixes = [](const Store& store) { return store.capacity > 0 && store.policy->mixes_evicted; };
  if (const auto found = std::ranges::find_if(plan.stores, mixes); found != plan.stores.end())
    plan.notes.push_back("with lanes a router stores packets by their ids, so " + found->policy->name +
                         " cannot mix an evicted packet into the others, and only drops it");
}

}  // namespace popnetcod::plan
