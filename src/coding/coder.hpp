#pragma once

#include <array>
#include <memory>
#include <vector>

#include "coding/code.hpp"
#include "coding/handles.hpp"
#include "coding/lone_coefficient.hpp"
#include "kernels/backend.hpp"

namespace popnetcod::coding {

class PayloadLog;
class Workspace;

/// Collects the coding work of one shard's nodes into a batch, and owns their rows. Stating work returns at
/// once; execute() hands the batch to the back end. A packet may be read only in a later batch than the one
/// that makes it.
class alignas(64) Coder {
 public:
  /// Claims a verdict after the next execute().
  enum class Ticket : std::uint32_t {};

  explicit Coder(Workspace& workspace);

  CodedPacket encode(ContentId content, std::size_t size, Recipe recipe) {
    return has_rows_ ? encode_rows(content, size, recipe) : CodedPacket{lone_coefficient::draw(recipe.seed)};
  }
  /// With `with_newest`, the packet stored last is sure to be part of the result.
  CodedPacket recode(Generation& generation, std::uint64_t seed, bool with_newest) {
    return has_rows_ ? recode_rows(generation, seed, with_newest) : CodedPacket{lone_coefficient::draw(seed)};
  }
  CodedPacket copy(const CodedPacket& packet, std::size_t size) { return has_rows_ ? copy_rows(packet, size) : packet; }
  /// A packet whose bytes the caller writes through the back end.
  CodedPacket blank(bool has_vector);
  /// Releases a packet whose bytes the caller will read through the back end.
  void send_away(const CodedPacket& packet);
  void release(const CodedPacket& packet) {
    if (has_rows_) release_rows(packet);
  }

  // Packets without a vector. Their coefficients are those that encode() makes from the recipe.
  PayloadId encode_payload(ContentId content, std::size_t size, Recipe recipe);
  /// The generation must be complete.
  PayloadId recode_payload(Generation& generation, Recipe recipe);
  /// The packet with its vector, which only an absorb() into this generation may read in this batch.
  CodedPacket expand(Generation& generation, Recipe recipe, PayloadId payload);
  void inspect_seed(std::uint64_t seed, std::uint64_t salt) { digest_ += kernels::mix(seed + salt); }
  [[nodiscard]] bool has_payload() const { return payload_ != nullptr; }

  // A packet with a vector that arrives goes to one of these three, which add it to the digest under `salt`.
  void inspect(const CodedPacket& packet, std::size_t size, std::uint64_t salt) {
    if (has_rows_) {
      state_arrival(state(Kind::inspect, size, packet.vector), salt);
    } else {
      digest_ += lone_coefficient::fingerprint(packet.vector, salt);
    }
  }
  /// The generation must not be complete.
  Ticket check(Generation& generation, const CodedPacket& packet, std::uint64_t salt);
  /// A check for nodes that keep every innovative packet and neither recode nor evict.
  Ticket absorb(Generation& generation, const CodedPacket& packet, std::uint64_t salt);

  [[nodiscard]] bool innovative(Ticket ticket) const { return verdicts_[static_cast<std::size_t>(ticket)] != 0; }

  /// Keeps a packet that is known to be innovative: by a check, or because the rank was 0.
  void store(Generation& generation, const CodedPacket& packet);
  /// Must follow an `absorb` whose verdict was yes.
  void count_absorbed(Generation& generation, const CodedPacket& packet);
  /// Forgets received packets, chosen at random. With `mixes`, which must not change for a generation, they are the
  /// oldest, and are first mixed into the others.
  void evict(Generation& generation, std::size_t count, std::uint64_t seed, bool mixes = false);
  /// With payload: decodes a complete generation, and compares it with the source's bytes.
  void decode(Generation& generation, ContentId content);
  void clear(Generation& generation);

  void execute() {
    if (!submit()) collect();
  }
  /// Hands the batch over. False if it is still on a device: collect() must then come before innovative().
  bool submit();
  void collect();
  /// Memory that a batch named can be used again once that batch is done, or behind a fence of the back end.
  void recycle();
  kernels::RowQueue& queue() { return *queue_; }
  [[nodiscard]] std::uint64_t digest() { return digest_ + queue_->digest(); }

 private:
  using Address = kernels::Address;
  using Kind = kernels::RowOp::Kind;

  CodedPacket encode_rows(ContentId content, std::size_t size, Recipe recipe);
  CodedPacket recode_rows(Generation& generation, std::uint64_t seed, bool with_newest);
  CodedPacket copy_rows(const CodedPacket& packet, std::size_t size);
  void release_rows(const CodedPacket& packet);

  kernels::RowOp& state(Kind kind, std::size_t size, Address vector);
  kernels::RowOp& state(Kind kind, const Generation& generation, Address vector = Address::none);
  Ticket state_arrival(kernels::RowOp& op, std::uint64_t salt);
  void draw_as_source(kernels::RowOp& op, Recipe recipe) const;
  void draw_as_recoder(kernels::RowOp& op, std::uint64_t seed) const;
  Address take_vector();
  CodedPacket combine(Generation& generation, std::uint64_t seed, bool with_newest);
  void carry_out_evictions(Generation& generation);
  void forget(Generation& generation, std::size_t packet);
  void mix_down(Generation& generation);
  void make_room(Generation& generation);
  [[nodiscard]] std::size_t blocks_for(const Generation& generation, std::size_t rows) const;
  void resize(Generation& generation, std::size_t rows);
  void retire_tableau(const Generation& generation);

  Workspace& workspace_;
  Code code_;
  PayloadLog* payload_;  ///< Null without payload.
  std::unique_ptr<kernels::RowQueue> queue_;
  /// Most tableaus hold only part of their generation, so they grow by blocks. These are by their blocks, from 1.
  std::array<std::vector<Address>, 20> free_tableaus_;
  std::size_t granule_;
  std::size_t block_bytes_;
  bool has_rows_;
  std::uint64_t digest_ = 0;  ///< Of packets without rows.
  std::vector<kernels::RowOp> batch_;
  std::vector<std::uint8_t> verdicts_;

  // Memory is reused only after the batch that last names it.
  std::vector<Address> free_vectors_;
  std::vector<Address> retired_vectors_;
  std::vector<std::pair<std::size_t, Address>> retired_tableaus_;
  std::vector<std::uint32_t> free_handles_;
  std::uint32_t handle_count_ = 0;
};

}  // namespace popnetcod::coding
