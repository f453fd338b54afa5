#include "ndn/store_manager.hpp"

#include <fmt/format.h>

#include <stdexcept>

namespace popnetcod::ndn {

StoreManager::StoreManager(const StoreSetup& setup, const Protocol& protocol, const content::Directory& directory,
                           std::size_t faces, NameTable& names, ContentStore& store, Random random)
    : setup_(setup),
      protocol_(protocol),
      directory_(directory),
      faces_(faces),
      names_(names),
      store_(store),
      random_(random) {
  // Last: the policy may look at its router at once.
  policy_ = setup.make ? setup.make(*this) : setup.policy.make(*this, setup.parameters);
  if (!policy_) throw std::logic_error(fmt::format("policy {} made no instance", setup.policy.name));
}

bool StoreManager::offer(const DataArrival& data, const coding::CodedPacket& packet, Instant now,
                         NodeCounters& counters) {
  now_ = now;
  if (store_.stale(data.name) > 0) {
    store_.insert(data.name, packet, now);
    ++counters.stored;
    return true;
  }
  if (setup_.capacity == 0 || !policy_->should_store(data)) return false;
  if (store_.size() == setup_.capacity && !make_room(counters)) {
    ++counters.no_victim;
    return false;
  }
  store_.insert(data.name, packet, now);
  ++counters.stored;
  policy_->after_store(data.name);
  return true;
}

Slot StoreManager::live(Slot name) const {
  if (names_.is_live(name)) return name;
  throw std::logic_error(fmt::format("policy {} held or released a slot that has no name", setup_.policy.name));
}

bool StoreManager::make_room(NodeCounters& counters) {
  const std::optional<Victim> victim = policy_->choose_victim();
  if (!victim) return false;
  const std::size_t stored = names_.is_live(victim->name) ? rank(victim->name) : 0;
  if (victim->packets == 0 || victim->packets > stored) {
    throw std::logic_error(fmt::format("policy {} chose to evict {} packets of a name that has {}", setup_.policy.name,
                                       victim->packets, stored));
  }
  names_.hold(victim->name);  // The policy may still ask about it.
  store_.evict(victim->name, victim->packets, random_.word(), setup_.policy.mixes_evicted);
  counters.evicted += victim->packets;
  policy_->after_evict(victim->name);
  names_.release(victim->name);
  return true;
}

}  // namespace popnetcod::ndn
