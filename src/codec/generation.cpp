#include "codec/generation.hpp"

#include <algorithm>

#include "codec/coefficients.hpp"

namespace popnetcod::codec {
namespace {

/// Payloads a multiple of 512 bytes apart would share a few sets of the cache.
std::size_t payload_stride(std::size_t packet_size) {
  const std::size_t stride = kernels::padded(packet_size);
  return stride % 512 == 0 ? stride + kernels::row_alignment : stride;
}

}  // namespace

Generation::Generation(const kernels::Arithmetic& arithmetic, std::size_t size, std::size_t packet_size,
                       std::size_t room)
    : arithmetic_(&arithmetic), size_(size), packet_size_(packet_size), stride_(kernels::padded(size)) {
  make_room(std::min(room, size));
  std::fill_n(pivots(), kernels::tableau_header_rows * stride_, 0);
  std::fill_n(free_columns(), size_, 0xFF);
}

std::size_t Generation::footprint(std::size_t size, std::size_t packet_size, std::size_t room) {
  constexpr std::size_t bookkeeping = 512;
  return bookkeeping + kernels::tableau_bytes(size, room) + room * (payload_stride(packet_size) + sizeof(Element*));
}

void Generation::make_room(std::size_t packets) {
  // A block has the whole tableau, which moves, and then the further payloads. The others stay where they are.
  const std::size_t tableau_bytes = kernels::tableau_bytes(size_, packets);
  const std::size_t stride = payload_stride(packet_size_);
  const std::size_t more = packets - payloads_.size();
  payloads_.reserve(packets);
  Element* const block = storage_.emplace_back(tableau_bytes + more * stride).data();
  copy_bytes(tableau_, block);
  tableau_ = {block, tableau_bytes};
  for (std::size_t i = 0; i < more; ++i) payloads_.push_back(block + tableau_bytes + i * stride);
}

void Generation::prepare_for_packet() {
  if (rank_ == payloads_.size()) make_room(std::min(4 * rank_, size_));
}

bool Generation::execute(kernels::RowOp op) {
  op.tableau = kernels::address_of(tableau_.data());
  op.size = static_cast<std::uint16_t>(size_);
  op.rank = static_cast<std::uint16_t>(rank_);
  op.flags = kernels::RowOp::padded_rows;
  std::uint8_t verdict = 0;
  arithmetic_->execute({&op, 1}, {&verdict, 1});
  return verdict != 0;
}

bool Generation::add(ConstBytes coefficients, ConstBytes payload) {
  if (const std::optional<std::size_t> index = unit_position(coefficients.first(size_)))
    return add_source(*index, payload);
  Vector vector;  // The kernels read only a stride of it.
  std::fill_n(&vector[stride_ - kernels::row_alignment], kernels::row_alignment, 0);
  copy_bytes(coefficients.first(size_), vector.data());
  return absorb(vector, payload);
}

bool Generation::add_source(std::size_t index, ConstBytes payload) {
  if (free_columns()[index] == 0) {
    Vector unit{};
    unit[index] = 1;
    return absorb(unit, payload);
  }
  // In a free column, a unit vector's exchange step leaves every other row as it is.
  prepare_for_packet();
  std::fill_n(row(rank_), stride_, 0);
  row(rank_)[index] = 1;
  pivots()[rank_] = static_cast<Element>(index);
  free_columns()[index] = 0;
  is_source_[rank_] = true;
  if (leading_sources_ == rank_) ++leading_sources_;
  copy_bytes(payload, payloads_[rank_++]);
  return true;
}

bool Generation::absorb(const Vector& vector, ConstBytes payload) {
  if (is_complete()) return false;
  prepare_for_packet();
  if (!execute({.vector = kernels::address_of(vector.data()),
                .packet = static_cast<std::uint16_t>(leading_sources_),
                .kind = kernels::RowOp::Kind::absorb}))
    return false;
  is_source_[rank_] = false;
  copy_bytes(payload, payloads_[rank_++]);
  return true;
}

void Generation::evict(std::size_t packet) {
  execute({.packet = static_cast<std::uint16_t>(packet), .kind = kernels::RowOp::Kind::evict});
  std::swap(payloads_[packet], payloads_[--rank_]);
  is_source_[packet] = is_source_[rank_];
  leading_sources_ = std::min(leading_sources_, packet);
}

void Generation::start_by_column(Product& product) const {
  const std::span inputs = product.start(size_, packet_size_);
  for (std::size_t i = 0; i < size_; ++i) inputs[pivots()[i]] = payloads_[i];
}

void Generation::start_by_packet(Product& product) const {
  std::copy_n(payloads_.begin(), rank_, product.start(rank_, packet_size_).begin());
}

void Generation::gather(const Element* by_column, Element* by_packet) const {
  const std::span columns(pivots(), rank_);
  std::ranges::transform(columns, by_packet, [=](Element column) { return by_column[column]; });
}

// A random row's entries in the pivot columns weigh the tableau's rows. Their sum has the combination's coefficients
// in the free columns, and the packets' weights in the others.
void Generation::mix(std::size_t count, Bytes payloads, std::size_t spacing, Product& product) const {
  Element* const vectors = product.vectors.data();
  const std::span columns(pivots(), rank_);
  for (Element* vector = vectors; vector != vectors + count * stride_; vector += stride_) {
    if (std::ranges::all_of(columns, [=](Element column) { return vector[column] == 0; })) vector[columns.back()] = 1;
  }
  if (is_complete()) return mix_at_full_rank(count, payloads, spacing, product);

  Element* const weights = product.scratch.first(2 * count * stride_).data();
  Element* const sums = weights + count * stride_;
  const std::span rows = product.start(rank_, stride_);
  for (std::size_t i = 0; i < rank_; ++i) rows[i] = row(i);
  for (std::size_t at = 0; at < count * stride_; at += stride_) {
    gather(vectors + at, weights + at);
    product.add_row(weights + at, sums + at);
  }
  arithmetic_->multiply(product.matrix());

  start_by_packet(product);
  const std::span free(free_columns(), stride_);
  for (std::size_t i = 0; i < count; ++i) {
    Element* const vector = vectors + i * stride_;
    const Element* const sum = sums + i * stride_;
    for (std::size_t c = 0; c < free.size(); ++c) vector[c] ^= (vector[c] ^ sum[c]) & free[c];
    gather(sum, weights + i * stride_);
    product.add_row(weights + i * stride_, &payloads[i * spacing]);
  }
}

// With no free column, putting the inputs in the columns' order spares every gather.
void Generation::mix_at_full_rank(std::size_t count, Bytes payloads, std::size_t spacing, Product& product) const {
  const Element* weights = product.vectors.data();
  if (leading_sources_ < size_) {
    Element* const sums = product.scratch.first(count * stride_).data();
    const std::span rows = product.start(size_, stride_);
    for (std::size_t i = 0; i < size_; ++i) rows[pivots()[i]] = row(i);
    for (std::size_t at = 0; at < count * stride_; at += stride_) product.add_row(weights + at, sums + at);
    arithmetic_->multiply(product.matrix());
    weights = sums;
  }
  start_by_column(product);
  for (std::size_t i = 0; i < count; ++i) product.add_row(weights + i * stride_, &payloads[i * spacing]);
}

void Generation::decode(Bytes data, Product& product) const {
  start_by_column(product);
  for (std::size_t i = 0; i < size_; ++i) {
    Element* const output = &data[pivots()[i] * packet_size_];
    if (is_source_[i]) {
      std::copy_n(payloads_[i], packet_size_, output);
    } else {
      product.add_row(row(i), output);
    }
  }
}

bool Generation::decode_one(std::size_t index, Bytes payload, Product& product) const {
  if (free_columns()[index] != 0) return false;
  const auto packet = static_cast<std::size_t>(std::find(pivots(), pivots() + rank_, index) - pivots());
  for (std::size_t c = 0; c < size_; ++c) {
    if ((row(packet)[c] & free_columns()[c]) != 0) return false;
  }
  start_by_packet(product);
  if (is_source_[packet]) {
    std::copy_n(payloads_[packet], packet_size_, payload.begin());
  } else {
    gather(row(packet), product.scratch.first(stride_).data());
    product.add_row(product.scratch.data(), payload.data());
  }
  return true;
}

}  // namespace popnetcod::codec
