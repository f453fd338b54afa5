#pragma once

#include "popnetcod/adaptation_rule.hpp"
#include "popnetcod/cache_policy.hpp"
#include "popnetcod/congestion_control.hpp"
#include "popnetcod/queue_discipline.hpp"
#include "popnetcod/strategy.hpp"

namespace popnetcod {

/// All parts that scenarios can name. It starts with the built-in ones. Keys, `popnetcod list` and the reference page
/// come from it.
struct POPNETCOD_API Registry {
  Registry();
  /// With these policies, and the built-in parts of the other kinds.
  Registry(PolicyRegistry own_policies);

  /// Calls visit() with each of the lists.
  template <class Visit>
  void for_each_list(Visit visit) const {
    visit(policies);
    visit(strategies);
    visit(controls);
    visit(queue_disciplines);
    visit(adaptation_rules);
  }

  PolicyRegistry policies;                          ///< For the key `policy`.
  PartList<StrategyInfo> strategies;                ///< `forwarding.strategy`.
  PartList<ControlInfo> controls;                   ///< `client.control`.
  PartList<QueueDisciplineInfo> queue_disciplines;  ///< `link.queue_discipline`.
  PartList<AdaptationRuleInfo> adaptation_rules;    ///< `video.abr`.
};

}  // namespace popnetcod
