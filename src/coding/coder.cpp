#include "coding/coder.hpp"

#include "base/prefetch.hpp"
#include "base/units.hpp"
#include "coding/workspace.hpp"
#include "kernels/mix.hpp"

namespace popnetcod::coding {
using kernels::RowOp;

Coder::Coder(Workspace& workspace)
    : workspace_(workspace),
      code_(workspace.code()),
      payload_(workspace.payload() != nullptr ? &workspace.payload()->add_log() : nullptr),
      queue_(workspace.backend().make_queue()),
      granule_(workspace.backend().row_granule()),
      block_bytes_(kernels::padded(
          kernels::tableau_bytes(workspace.largest_generation(), workspace.largest_generation(), granule_) /
              free_tableaus_.size() +
          1)),
      has_rows_(workspace.has_rows()) {}

CodedPacket Coder::encode_rows(ContentId content, std::size_t size, Recipe recipe) {
  RowOp& op = state(Kind::encode, size, take_vector());
  draw_as_source(op, recipe);
  if (payload_ == nullptr) return {op.vector};
  op.target = take_vector();
  return {op.vector, payload_->encode(content, size, op.target)};
}

CodedPacket Coder::recode_rows(Generation& generation, std::uint64_t seed, bool with_newest) {
  // At full rank the recode is the random vector itself, and the rows are needed only for weights.
  if (payload_ == nullptr && generation.complete() && (!with_newest || generation.size_ == 1)) {
    RowOp& op = state(Kind::encode, generation.size_, take_vector());
    draw_as_recoder(op, seed);
    return {op.vector};
  }
  carry_out_evictions(generation);
  return combine(generation, seed, with_newest);
}

CodedPacket Coder::combine(Generation& generation, std::uint64_t seed, bool with_newest) {
  RowOp& op = state(Kind::recode, generation, take_vector());
  draw_as_recoder(op, seed);
  op.flags = with_newest ? RowOp::with_newest : 0;
  if (payload_ == nullptr) return {op.vector};
  op.target = take_vector();
  return {op.vector, payload_->recode(generation.handle_, op.target)};
}

CodedPacket Coder::copy_rows(const CodedPacket& packet, std::size_t size) {
  if (payload_ != nullptr) payload_->retain(packet.payload);
  if (packet.vector == Address::none) return packet;
  const Address vector = take_vector();
  state(Kind::copy, size, packet.vector).target = vector;
  return {vector, packet.payload};
}

PayloadId Coder::encode_payload(ContentId content, std::size_t size, Recipe recipe) {
  if (payload_ == nullptr) return PayloadId::none;
  const CodedPacket packet = encode_rows(content, size, recipe);
  retired_vectors_.push_back(packet.vector);
  return packet.payload;
}

// At full rank a recode is the vector that it draws.
PayloadId Coder::recode_payload(Generation& generation, Recipe recipe) {
  if (payload_ == nullptr) return PayloadId::none;
  const CodedPacket packet = combine(generation, recipe.seed, false);
  draw_as_source(batch_.back(), recipe);
  retired_vectors_.push_back(packet.vector);
  return packet.payload;
}

CodedPacket Coder::expand(Generation& generation, Recipe recipe, PayloadId payload) {
  if (generation.capacity_ == 0) resize(generation, generation.size_);
  RowOp& op = state(Kind::encode, generation, take_vector());
  draw_as_source(op, recipe);
  return {op.vector, payload};
}

CodedPacket Coder::blank(bool has_vector) {
  return {has_vector ? take_vector() : Address::none, payload_ != nullptr ? payload_->await() : PayloadId::none};
}

void Coder::send_away(const CodedPacket& packet) {
  if (payload_ != nullptr) payload_->send(packet.payload);
  release(packet);
}

void Coder::release_rows(const CodedPacket& packet) {
  if (packet.vector != Address::none) retired_vectors_.push_back(packet.vector);
  if (payload_ != nullptr) payload_->release(packet.payload);
}

Coder::Ticket Coder::check(Generation& generation, const CodedPacket& packet, std::uint64_t salt) {
  make_room(generation);
  generation.remainder_ready_ = true;
  return state_arrival(state(Kind::check, generation, packet.vector), salt);
}

Coder::Ticket Coder::absorb(Generation& generation, const CodedPacket& packet, std::uint64_t salt) {
  if (generation.capacity_ == 0) resize(generation, generation.size_);
  RowOp& op = state(Kind::absorb, generation, packet.vector);
  op.flags = payload_ == nullptr ? RowOp::rank_only : 0;
  return state_arrival(op, salt);
}

void Coder::store(Generation& generation, const CodedPacket& packet) {
  if (generation.remainder_ready_) {
    state(Kind::insert, generation);
  } else if (generation.size_ > 1 || payload_ != nullptr) {  // A generation of one is empty or complete.
    make_room(generation);
    state(Kind::absorb, generation, packet.vector);
  }
  count_absorbed(generation, packet);
}

void Coder::count_absorbed(Generation& generation, const CodedPacket& packet) {
  generation.remainder_ready_ = false;
  ++generation.rank_;
  ++generation.rows_;
  if (payload_ != nullptr) payload_->store(generation.handle_, packet.payload);
}

// The arithmetic waits until the generation is next used: most lose all their packets before that.
void Coder::evict(Generation& generation, std::size_t count, std::uint64_t seed, bool mixes) {
  generation.mixes_ = mixes;
  generation.rank_ = static_cast<std::uint16_t>(generation.rank_ - count);
  generation.eviction_seed_ = static_cast<std::uint32_t>(seed);
  generation.remainder_ready_ = false;
  if (generation.rank_ == 0) clear(generation);
}

void Coder::decode(Generation& generation, ContentId content) {
  if (payload_ != nullptr) state(Kind::solve, generation).target = payload_->decode(generation.handle_, content);
}

void Coder::clear(Generation& generation) {
  if (generation.capacity_ > 0) {
    retire_tableau(generation);
    free_handles_.push_back(generation.handle_);
    if (payload_ != nullptr) payload_->clear(generation.handle_);
  }
  generation = Generation(generation.size_);
}

bool Coder::submit() {
  if (!has_rows_) return true;
  if (verdicts_.size() < batch_.size()) verdicts_.resize(batch_.capacity());
  const bool is_done = queue_->submit(batch_, verdicts_);
  batch_.clear();
  if (is_done) recycle();
  return is_done;
}

void Coder::collect() {
  queue_->collect(verdicts_);
  recycle();
}

void Coder::recycle() {
  free_vectors_.insert(free_vectors_.end(), retired_vectors_.begin(), retired_vectors_.end());
  retired_vectors_.clear();
  workspace_.vectors().relieve(free_vectors_);
  for (const auto& [blocks, tableau] : retired_tableaus_) free_tableaus_[blocks - 1].push_back(tableau);
  retired_tableaus_.clear();
}

[[gnu::flatten]] RowOp& Coder::state(Kind kind, std::size_t size, Address vector) {
  RowOp& op = batch_.emplace_back();
  op.kind = kind;
  op.size = static_cast<std::uint16_t>(size);
  op.vector = vector;
  return op;
}

RowOp& Coder::state(Kind kind, const Generation& generation, Address vector) {
  RowOp& op = state(kind, generation.size_, vector);
  op.tableau = generation.tableau_;
  op.chain = generation.handle_;
  op.rank = generation.rows_;
  return op;
}

Coder::Ticket Coder::state_arrival(RowOp& op, std::uint64_t salt) {
  prefetch_bytes(kernels::pointer_to<void>(op.vector), 2 * cache_line);
  op.flags |= RowOp::fingerprint;
  op.word = salt;
  return id_at<Ticket>(batch_.size() - 1);
}

void Coder::draw_as_source(RowOp& op, Recipe recipe) const {
  op.word = recipe.seed;
  if (op.size > 1) op.code = code_.at_source(recipe.seed);
  if (!recipe.source_packet) return;
  op.flags |= RowOp::systematic;
  op.packet = *recipe.source_packet;
}

void Coder::draw_as_recoder(RowOp& op, std::uint64_t seed) const {
  op.word = seed;
  if (op.size > 1) op.code.field = code_.field;
}

Address Coder::take_vector() {
  return workspace_.vectors().take(free_vectors_, [this](std::vector<Address>& fresh) {
    const std::size_t bytes = workspace_.vector_bytes();
    const Address page = workspace_.arena().take(Depot<Address>::bundle * bytes);
    for (std::size_t i = 0; i < Depot<Address>::bundle; ++i) fresh.push_back(page + i * bytes);
  });
}

void Coder::carry_out_evictions(Generation& generation) {
  if (generation.rows_ == generation.rank_) return;
  if (generation.mixes_) mix_down(generation);
  while (generation.rows_ > generation.rank_)
    forget(generation, kernels::random_word(generation.eviction_seed_, generation.rows_) % generation.rows_);
  if (generation.blocks_ > blocks_for(generation, generation.rows_) + 3) resize(generation, generation.rows_ + 1);
}

void Coder::forget(Generation& generation, std::size_t packet) {
  state(Kind::evict, generation).packet = static_cast<std::uint16_t>(packet);
  if (payload_ != nullptr) payload_->evict(generation.handle_, packet);
  --generation.rows_;
}

// Each packet that stays becomes a combination of itself and all older ones, so they stay independent. Forgetting the
// newest exactly undoes its insert, and all of this is one chain, which runs in order.
void Coder::mix_down(Generation& generation) {
  std::vector<CodedPacket> mixed;
  while (mixed.size() < generation.rank_) {
    mixed.push_back(combine(generation, kernels::random_word(generation.eviction_seed_, generation.rows_), true));
    forget(generation, generation.rows_ - 1);
  }
  if (payload_ != nullptr) payload_->clear(generation.handle_);
  generation.rank_ = generation.rows_ = 0;
  for (const CodedPacket& packet : mixed) {
    state(Kind::absorb, generation, packet.vector);
    count_absorbed(generation, packet);
    release(packet);
  }
}

void Coder::make_room(Generation& generation) {
  carry_out_evictions(generation);
  if (generation.rows_ < generation.capacity_ || generation.rows_ == generation.size_) return;
  resize(generation, generation.rows_ + 1);
}

std::size_t Coder::blocks_for(const Generation& generation, std::size_t rows) const {
  return divide_up(kernels::tableau_bytes(generation.size_, rows, granule_), block_bytes_);
}

// Before the arena is asked for more, a generation gets a larger tableau that is free: it may well grow into it.
void Coder::resize(Generation& generation, std::size_t rows) {
  std::size_t blocks = blocks_for(generation, rows);
  const auto larger = std::span(free_tableaus_).subspan(blocks - 1);
  const auto free =
      std::ranges::find_if_not(larger.first(std::min<std::size_t>(larger.size(), 3)), &std::vector<Address>::empty);
  Address tableau{};
  if (free - larger.begin() == std::min<std::ptrdiff_t>(std::ssize(larger), 3)) {
    tableau = workspace_.arena().take(blocks * block_bytes_);
  } else {
    blocks += static_cast<std::size_t>(free - larger.begin());
    tableau = free->back();
    free->pop_back();
  }
  if (generation.capacity_ > 0) {
    state(Kind::move, generation).target = tableau;
    retire_tableau(generation);
  } else {
    if (free_handles_.empty()) free_handles_.push_back(++handle_count_);
    generation.handle_ = free_handles_.back();
    free_handles_.pop_back();
  }
  const std::size_t spare = blocks * block_bytes_ - kernels::tableau_bytes(generation.size_, rows, granule_);
  generation.tableau_ = tableau;
  generation.blocks_ = static_cast<std::uint8_t>(blocks);
  generation.capacity_ = static_cast<std::uint16_t>(
      std::min<std::size_t>(generation.size_, rows + spare / kernels::row_stride(generation.size_, granule_)));
}

void Coder::retire_tableau(const Generation& generation) {
  retired_tableaus_.emplace_back(generation.blocks_, generation.tableau_);
}

}  // namespace popnetcod::coding
