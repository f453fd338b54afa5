#include "coding/coder.hpp"

#include "base/units.hpp"
#include "coding/workspace.hpp"
#include "kernels/mix.hpp"

namespace popnetcod::coding {
namespace {

using kernels::RowOp;

/// Tableaus grow and shrink in steps of this many rows: most hold only part of their generation.
constexpr std::size_t row_step = 16;

std::size_t tableau_lines(std::size_t size, std::size_t capacity) {
  return kernels::tableau_bytes(size, capacity) / kernels::row_alignment;
}

}  // namespace

Coder::Coder(Workspace& workspace)
    : workspace_(workspace),
      payload_(workspace.payload() != nullptr ? &workspace.payload()->add_log() : nullptr),
      queue_(workspace.backend().make_queue()) {}

CodedPacket Coder::encode(ContentId content, std::size_t size, std::uint64_t seed) {
  const auto output = payload_ != nullptr ? payload_->encode(content, size) : PayloadLog::Output{};
  RowOp& op = state(Kind::encode, size, take_vector());
  op.word = seed;
  op.target = output.weights;
  return {op.vector, output.payload};
}

CodedPacket Coder::recode(Generation& generation, std::uint64_t seed, bool with_newest) {
  // At full rank the recode is the random vector itself, and the rows are needed only for weights.
  if (payload_ == nullptr && generation.complete() && (!with_newest || generation.size_ == 1))
    return encode({}, generation.size_, seed);
  carry_out_evictions(generation);
  return combine(generation, seed, with_newest);
}

CodedPacket Coder::combine(Generation& generation, std::uint64_t seed, bool with_newest) {
  const auto output =
      payload_ != nullptr ? payload_->recode(generation.handle_, generation.size_) : PayloadLog::Output{};
  RowOp& op = state(Kind::recode, generation, take_vector());
  op.word = seed;
  op.target = output.weights;
  op.flags = with_newest ? RowOp::with_newest : 0;
  return {op.vector, output.payload};
}

CodedPacket Coder::copy(const CodedPacket& packet, std::size_t size) {
  if (payload_ != nullptr) payload_->retain(packet.payload);
  const Address vector = take_vector();
  state(Kind::copy, size, packet.vector).target = vector;
  return {vector, packet.payload};
}

CodedPacket Coder::blank() { return {take_vector(), payload_ != nullptr ? payload_->await() : PayloadId::none}; }

void Coder::release(const CodedPacket& packet) {
  retired_vectors_.push_back(packet.vector);
  if (payload_ != nullptr) payload_->release(packet.payload);
}

void Coder::inspect(const CodedPacket& packet, std::size_t size, std::uint64_t salt) {
  state_arrival(state(Kind::inspect, size, packet.vector), salt);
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
  for (const auto& [lines, tableau] : retired_tableaus_) free_tableaus_[lines].push_back(tableau);
  retired_tableaus_.clear();
}

RowOp& Coder::state(Kind kind, std::size_t size, Address vector) {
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
  op.flags |= RowOp::fingerprint;
  op.word = salt;
  return id_at<Ticket>(batch_.size() - 1);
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
  if (generation.capacity_ > generation.rows_ + 2 * row_step)
    resize(generation, (generation.rows_ / row_step + 1) * row_step);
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
  if (generation.rows_ == generation.capacity_)
    resize(generation, std::min<std::size_t>(generation.size_, generation.capacity_ + row_step));
}

void Coder::resize(Generation& generation, std::size_t capacity) {
  const std::size_t lines = tableau_lines(generation.size_, capacity);
  if (lines >= free_tableaus_.size()) free_tableaus_.resize(lines + 1);
  std::vector<Address>& free = free_tableaus_[lines];
  if (free.empty()) free.push_back(workspace_.arena().take(lines * kernels::row_alignment));
  const Address tableau = free.back();
  free.pop_back();

  if (generation.capacity_ > 0) {
    state(Kind::move, generation).target = tableau;
    retire_tableau(generation);
  } else {
    if (free_handles_.empty()) free_handles_.push_back(++handle_count_);
    generation.handle_ = free_handles_.back();
    free_handles_.pop_back();
  }
  generation.tableau_ = tableau;
  generation.capacity_ = static_cast<std::uint16_t>(capacity);
}

void Coder::retire_tableau(const Generation& generation) {
  retired_tableaus_.emplace_back(tableau_lines(generation.size_, generation.capacity_), generation.tableau_);
}

}  // namespace popnetcod::coding
