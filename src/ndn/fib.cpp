#include "ndn/fib.hpp"

#include <fmt/format.h>

namespace popnetcod::ndn {

[[gnu::noinline]] void Fib::look_up(net::DestinationId destination) {
  const auto& epochs = directory().routes->epochs;
  while (epoch_ + 1 < epochs.size() && epochs[epoch_ + 1].from <= moment_.now) ++epoch_;
  valid_until_ = epoch_ + 1 < epochs.size() ? epochs[epoch_ + 1].from : never;
  destination_ = destination;
  const net::RouteTable& table = *epochs[epoch_].tables[index(destination)];
  const std::span<const net::Hop> hops = listed_ = table.of(place_.node);
  if (!table.lanes.empty()) lanes_ = std::span(table.lanes).subspan(table.starts[index(place_.node)], hops.size());
  hops_.resize(hops.size());
  for (std::uint16_t listed = 0; const net::Hop& hop : hops)
    hops_[hop.by_cost] = {hop.face, listed++, hop.cost, 0, 0, Instant::min()};
}

[[gnu::noinline]] void Fib::turn_to(const StrategyInfo& info) {
  if (const auto found = std::ranges::find(others_, &info, &Running::info); found != others_.end())
    return std::swap(current_, *found);
  if (current_.info != nullptr) others_.push_back(current_);
  current_ = {&info};
  current_.strategy = strategies_.emplace_back(info.make(*this, *directory().parameters)).get();
  if (current_.strategy == nullptr) throw std::logic_error(fmt::format("strategy {} made no instance", info.name));
  listens_ = listens_ || !info.only_chooses;
}

[[gnu::noinline]] void Fib::ring_timer() {
  const cache::Moment present = moment_;
  while (current_.timer <= present.now) {
    moment_ = {std::exchange(current_.timer, never)};
    current_.strategy->on_timer();
  }
  moment_ = present;
}

void Fib::wake_after(Duration delay) {
  if (delay <= Duration::zero())
    throw std::logic_error(
        fmt::format("strategy {} set its timer to a delay that is not above 0", current_.info->name));
  current_.timer = moment_.now + std::min(delay, never - moment_.now);
}

[[gnu::noinline]] void Fib::check(const OutgoingInterest& interest, const Choice& choice) const {
  for (const Face face : choice.faces) {
    const bool is_offered = std::ranges::count(interest.next_hops, face, &NextHop::face) > 0;
    if (!is_offered || std::ranges::count(choice.faces, face) > 1)
      throw std::logic_error(fmt::format("at {}, strategy {} chose face {}{}", name(), current_.info->name, index(face),
                                         is_offered ? " twice" : ", which is none of the Interest's next hops"));
  }
}

std::string_view Fib::neighbour(Face face) const {
  if (index(face) >= faces()) throw std::out_of_range(fmt::format("{} has no face {}", name(), index(face)));
  return directory().name_of(directory().neighbour_of(place_.node, face));
}

NameParts Fib::parts(std::uint32_t name) const {
  const content::Prefix& last = directory().prefixes.back();
  if (name >= last.catalogue->shape().first_name + (last.detour ? 2 : 1) * last.catalogue->names())
    throw std::out_of_range(fmt::format("there is no name {}", name));
  return directory().parts(content::NameId{name});
}

std::size_t Fib::random_below(std::size_t count) {
  if (count == 0) throw std::out_of_range("random_below() needs a count above 0");
  return random_.below(count);
}

}  // namespace popnetcod::ndn
