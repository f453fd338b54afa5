#include "ndn/lane_choice.hpp"

namespace popnetcod::ndn {
namespace {

/// The lane's item in a list that is in the order of lanes. It is added if it is new.
template <class Item>
Item& item_of(std::vector<Item>& items, net::Lane lane) {
  const auto found = std::ranges::lower_bound(items, lane, {}, &Item::lane);
  return found != items.end() && found->lane == lane ? *found : *items.insert(found, Item{.lane = lane});
}

}  // namespace

/// First an id that is due again. Else the lane with the fewest outstanding, then the lowest serial, then the lowest
/// number: so clients that reach the same lanes ask for the same ids, which routers can then store and aggregate.
PacketId LaneChoice::choose(Fetch::Progress& generation, std::span<const net::Lane> lanes, Sent*& again, Instant now) {
  const auto is_in_reach = [&](const Sent& sent) {
    const net::Lane lane = sent.label.id.lane;
    return sent.is_due_again() && std::ranges::binary_search(lanes, lane) &&
           (lanes.size() == 1 || use_of(lane).rests_until <= now);
  };
  if (Sent* const earlier = again == nullptr ? nullptr : generation.first(is_in_reach)) {
    again = earlier;
    ++use_of(earlier->label.id.lane).outstanding;
    return earlier->label.id;
  }
  net::Lane best{};  // A face whose neighbour has lost its routes reaches none.
  std::uint64_t least = UINT64_MAX;
  for (const net::Lane lane : lanes) {
    const Use& use = use_of(lane);
    const std::uint64_t cost = std::uint64_t{use.rests_until > now} << 48U | std::uint64_t{use.outstanding} << 16U |
                               item_of(generation.next_ids, lane).serial;
    if (cost < least) std::tie(least, best) = std::pair(cost, lane);
  }
  ++use_of(best).outstanding;
  return {item_of(generation.next_ids, best).serial++, best};
}

void LaneChoice::note_timeout(const Sent& sent, Instant now) {
  if (sent.attempts.count > 1) use_of(sent.label.id.lane).rests_until = now + rest_;
}

LaneChoice::Use& LaneChoice::use_of(net::Lane lane) { return item_of(uses_, lane); }

}  // namespace popnetcod::ndn
