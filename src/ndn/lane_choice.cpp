#include "ndn/lane_choice.hpp"

namespace popnetcod::ndn {
namespace {

/// Moves `at` on to the lane's item, in a list that is in the order of lanes. The item is added if it is new.
template <class Item>
Item& seek(std::vector<Item>& items, std::size_t& at, net::Lane lane) {
  auto found = items.begin() + static_cast<std::ptrdiff_t>(at);
  for (; found != items.end() && found->lane < lane; ++found) ++at;
  return found != items.end() && found->lane == lane ? *found : *items.insert(found, Item{.lane = lane});
}

template <class Item>
Item& item_of(std::vector<Item>& items, net::Lane lane) {
  std::size_t at = 0;
  return seek(items, at, lane);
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
  std::size_t at_use = 0;
  std::size_t at_id = 0;
  for (const net::Lane lane : lanes) {
    const Use& use = seek(uses_, at_use, lane);
    const std::uint64_t cost = std::uint64_t{use.rests_until > now} << 48U | std::uint64_t{use.outstanding} << 16U |
                               seek(generation.next_ids, at_id, lane).serial;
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
