#include "coding/payload_log.hpp"

#include "coding/payload_stream.hpp"

namespace popnetcod::coding {

using ProductKind = kernels::Product::Kind;

PayloadId PayloadLog::encode(ContentId content, std::size_t size, Address weights) {
  const auto [place, is_new] = encodes_.try_emplace(content);
  if (is_new) place->second = open_group(ProductKind::encode, content);
  return groups_[place->second]
      .outputs.emplace_back(Output{create(content), static_cast<std::uint32_t>(size), weights})
      .payload;
}

PayloadId PayloadLog::recode(std::uint32_t generation, Address weights) {
  Holder& holder = holders_[generation];
  if (holder.group == no_group || holder.epoch != epoch_) {
    holder.group = open_group(ProductKind::recode, stream_.table()[holder.packets[0]].owner);
    holder.epoch = epoch_;
  }
  Group& group = groups_[holder.group];
  const auto further = std::span(holder.packets).subspan(group.inputs.size());
  group.inputs.insert(group.inputs.end(), further.begin(), further.end());
  return group.outputs
      .emplace_back(Output{create(group.content), static_cast<std::uint32_t>(group.inputs.size()), weights})
      .payload;
}

Address PayloadLog::decode(std::uint32_t generation, ContentId content) {
  Group& group = groups_[open_group(ProductKind::decode, content)];
  group.inputs = holders_[generation].packets;
  return group.matrix = stream_.take_matrix(group.inputs.size());
}

void PayloadLog::store(std::uint32_t generation, PayloadId payload) {
  if (generation >= holders_.size()) holders_.resize(generation + 1);
  holders_[generation].packets.push_back(payload);
  retain(payload);
}

void PayloadLog::evict(std::uint32_t generation, std::size_t packet) {
  Holder& holder = holders_[generation];
  release(holder.packets[packet]);
  holder.packets[packet] = holder.packets.back();
  holder.packets.pop_back();
  holder.group = no_group;
}

void PayloadLog::clear(std::uint32_t generation) {
  if (generation >= holders_.size()) return;
  Holder& holder = holders_[generation];
  released_.insert(released_.end(), holder.packets.begin(), holder.packets.end());
  holder.packets.clear();
  holder.group = no_group;
}

PayloadId PayloadLog::create(ContentId owner) {
  const PayloadId payload = stream_.table().add(owner, free_);
  retain(payload);
  return payload;
}

std::size_t PayloadLog::open_group(ProductKind kind, ContentId content) {
  if (group_count_ == groups_.size()) groups_.emplace_back();
  Group& group = groups_[group_count_];
  group.kind = kind;
  group.content = content;
  group.inputs.clear();
  group.outputs.clear();
  return group_count_++;
}

void PayloadLog::start_epoch() {
  ++epoch_;
  group_count_ = 0;
  encodes_.clear();
  awaited_.clear();
  retained_.clear();
  released_.clear();
  crossing_.clear();
}

}  // namespace popnetcod::coding
