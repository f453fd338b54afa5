#include "codec/receiver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>

#include "popnetcod/error.hpp"

namespace popnetcod::codec {
namespace {

bool add_to(Generation& generation, const WirePacket& packet) {
  if (generation.is_complete()) return false;
  if (packet.header.kind == PacketKind::source) return generation.add_source(packet.header.word, packet.payload());
  return generation.add(packet.coefficients(), packet.payload());
}

}  // namespace

bool Receiver::add(ConstBytes packet) {
  const auto refusal = [](std::string_view cause) { return InputError(fmt::format("codec: the packet {}", cause)); };
  WirePacket read;
  if (const Defect defect = read_packet(packet, read); defect != Defect::none) throw refusal(describe(defect));
  if (read.bytes.size() != packet.size())
    throw refusal(fmt::format("has {} bytes, but its header says {}", packet.size(), read.bytes.size()));
  if (!known_.admit(read.header)) throw refusal(known_.objection(read.header));
  Generation* const generation = open(read.header.generation);
  if (generation == nullptr) return false;
  const bool is_innovative = add_to(*generation, read);
  take_stock(read.header.generation, *generation);
  return is_innovative;
}

std::size_t Receiver::add_many(ConstBytes packets) {
  std::vector<WirePacket> all;
  KnownData known = known_;
  for (std::size_t at = 0; at < packets.size(); at += all.back().bytes.size()) {
    const auto refusal = [&](std::string_view cause) {
      return InputError(fmt::format("codec: the packet at byte {} {}", at, cause));
    };
    WirePacket& read = all.emplace_back();
    if (const Defect defect = read_packet(packets.subspan(at), read); defect != Defect::none)
      throw refusal(describe(defect));
    if (!known.admit(read.header)) throw refusal(known.objection(read.header));
  }
  known_ = known;
  return absorb(all);
}

std::size_t Receiver::absorb(std::span<const WirePacket> packets) {
  std::vector<const WirePacket*> sorted;
  sorted.reserve(packets.size());
  for (const WirePacket& packet : packets) sorted.push_back(&packet);
  const auto number_of = [](const WirePacket* packet) { return packet->header.generation; };
  if (!std::ranges::is_sorted(sorted, {}, number_of)) std::ranges::stable_sort(sorted, {}, number_of);

  struct Delivery {
    std::uint64_t number;
    Generation* generation;
    std::span<const WirePacket* const> packets;
  };
  std::vector<Delivery> deliveries;
  for (auto begin = sorted.begin(), end = begin; begin != sorted.end(); begin = end) {
    const std::uint64_t number = number_of(*begin);
    end = std::ranges::upper_bound(begin, sorted.end(), number, {}, number_of);
    if (Generation* const generation = open(number)) deliveries.push_back({number, generation, {begin, end}});
  }

  std::atomic<std::size_t> kept = 0;
  const std::size_t cost =
      packets.size() * (layout().generation_size * layout().generation_size + layout().packet_size);
  multiplier_.spread(deliveries.size(), cost, [&](std::size_t begin, std::size_t end) {
    for (const Delivery& delivery : std::span(deliveries).subspan(begin, end - begin)) {
      const std::size_t before = delivery.generation->rank();
      for (const WirePacket* packet : delivery.packets) add_to(*delivery.generation, *packet);
      kept += delivery.generation->rank() - before;
    }
  });
  for (const Delivery& delivery : deliveries) take_stock(delivery.number, *delivery.generation);
  return kept;
}

const Generation* Receiver::find(std::uint64_t generation) const {
  const auto found = held_.find(generation);
  return found == held_.end() ? nullptr : &found->second;
}

Generation* Receiver::open(std::uint64_t generation) {
  constexpr std::size_t first_room = 8;
  if (finished_.contains(generation)) return nullptr;
  return &held_
              .try_emplace(generation, multiplier_.arithmetic(), layout().size_of(generation), layout().packet_size,
                           first_room)
              .first->second;
}

void Receiver::take_stock(std::uint64_t number, const Generation& generation) {
  if (generation.is_complete()) finished_.insert(number);
  if (generation.rank() == 0) release(number);  // Its packets were all zero.
}

}  // namespace popnetcod::codec
