// The one list of the built-in parts. Each is a function in a file of its own.
#include "central/parts.hpp"
#include "policy/baselines.hpp"
#include "popnetcod/registry.hpp"
#include "strategy/shared.hpp"

namespace popnetcod {
namespace policy {
PolicyInfo popnetcod(), popnetcod_eager(), lookahead(), wave(), progressive(), popcaching();
}
namespace strategy {
StrategyInfo fewest_pending(), multicast(), random_hop(), asf(), pcon();
}
namespace congestion {
ControlInfo fixed(), aimd(), pcon_aimd(), pcon_cubic(), ndnsim_window();
}
namespace adaptation {
AdaptationRuleInfo dashjs(), rate_buffer(), bola(), fixed();
}
namespace net {
QueueDisciplineInfo drop_tail(), red(), codel(), nfd_marks();
}

namespace {

std::vector<PolicyInfo> with_pairs(std::vector<PolicyInfo> policies,
                                   std::initializer_list<std::string_view> evictions) {
  for (PolicyInfo& pair : policy::pairs(evictions)) policies.push_back(std::move(pair));
  return policies;
}

}  // namespace

// A second list holds the parts that came after users could add their kind. Those give way to a user's of the same
// name.
PolicyRegistry::PolicyRegistry()
    : PartList("policy",
               with_pairs({policy::popnetcod(), policy::lookahead(), policy::no_cache(), policy::no_limit()},
                          {"lru", "fifo", "lfu", "random", "sieve"}),
               with_pairs(
                   {policy::popnetcod_eager(), policy::wave(), policy::progressive(), policy::codingcache(),
                    central::vip(), policy::popcaching(), central::nccm(), central::belady(), central::belady_bypass()},
                   {"s3fifo", "arc", "tinylfu"})) {}

Registry::Registry() : Registry(PolicyRegistry()) {}

Registry::Registry(PolicyRegistry own_policies)
    : policies(std::move(own_policies)),
      strategies("strategy",
                 {strategy::least_loaded(), strategy::fewest_pending(), strategy::best_route(), strategy::multicast(),
                  strategy::random_hop(), strategy::asf(), strategy::pcon(), central::hash_routing(),
                  central::hash_routing_asymmetric(), central::hash_routing_multicast(), central::nearest_replica()}),
      controls("congestion control", {congestion::fixed(), congestion::aimd(), congestion::pcon_aimd(),
                                      congestion::pcon_cubic(), congestion::ndnsim_window()}),
      queue_disciplines("queue discipline", {net::drop_tail(), net::red(), net::codel(), net::nfd_marks()}),
      adaptation_rules("adaptation rule",
                       {adaptation::dashjs(), adaptation::rate_buffer(), adaptation::bola(), adaptation::fixed()}) {}

}  // namespace popnetcod
