#pragma once

#include <bitset>
#include <vector>

#include "codec/rows.hpp"

namespace popnetcod::codec {

/// One node's independent packets of one generation: their payloads as they came, and their coefficients as a tableau
/// (kernels/work.hpp). It does the work on coefficients at once, and states the work on payload as a Product.
class Generation {
 public:
  /// It starts with room for `room` packets, and grows with its rank. `arithmetic` must outlive it.
  Generation(const kernels::Arithmetic& arithmetic, std::size_t size, std::size_t packet_size, std::size_t room);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t rank() const { return rank_; }
  [[nodiscard]] bool is_complete() const { return rank_ == size_; }
  /// About the bytes of memory that such a generation takes, with room for so many packets.
  [[nodiscard]] static std::size_t footprint(std::size_t size, std::size_t packet_size, std::size_t room);
  [[nodiscard]] std::size_t footprint() const { return footprint(size_, packet_size_, payloads_.size()); }

  /// Each keeps the packet and returns true if it raises the rank.
  bool add(ConstBytes coefficients, ConstBytes payload);
  bool add_source(std::size_t index, ConstBytes payload);
  /// Forgets a packet; the last one takes its number.
  void evict(std::size_t packet);

  /// Makes `count` combinations, whose payloads go to `payloads`, `spacing` bytes apart. It finds random rows in
  /// product.vectors, and leaves the combinations' coefficients there. These are never zero, and keep to any subfield
  /// that the rows and the packets keep to. Needs a rank above 0.
  void mix(std::size_t count, Bytes payloads, std::size_t spacing, Product& product) const;
  /// Gives all source packets: those that it holds at once, and the others by the product. Needs a full rank.
  void decode(Bytes data, Product& product) const;
  /// Gives one source packet by the product, or returns false if it is not yet determined.
  bool decode_one(std::size_t index, Bytes payload, Product& product) const;

 private:
  [[nodiscard]] Element* pivots() const { return tableau_.data(); }
  [[nodiscard]] Element* free_columns() const { return tableau_.data() + stride_; }
  [[nodiscard]] Element* row(std::size_t i) const {
    return tableau_.data() + (kernels::tableau_header_rows + i) * stride_;
  }

  void make_room(std::size_t packets);
  void prepare_for_packet();
  bool absorb(const Vector& vector, ConstBytes payload);
  bool execute(kernels::RowOp op);
  void mix_at_full_rank(std::size_t count, Bytes payloads, std::size_t spacing, Product& product) const;
  /// Starts a product whose weights are in the tableau's order: each packet is at its pivot column.
  void start_by_column(Product& product) const;
  /// Starts one whose weights are in the packets' order, as gather() leaves them.
  void start_by_packet(Product& product) const;
  void gather(const Element* by_column, Element* by_packet) const;

  const kernels::Arithmetic* arithmetic_;
  std::size_t size_;
  std::size_t packet_size_;
  std::size_t stride_;
  std::size_t rank_ = 0;
  /// Source packets whose rows are unit vectors. No later packet or eviction changes such a row.
  std::bitset<kernels::max_generation_size> is_source_;
  std::size_t leading_sources_ = 0;  ///< At least so many first packets are among them.
  std::vector<AlignedBytes> storage_;
  Bytes tableau_;
  std::vector<Element*> payloads_;  ///< The first `rank_` are in use.
};

}  // namespace popnetcod::codec
