#pragma once

#include <algorithm>

#include "base/random.hpp"
#include "kernels/backend.hpp"
#include "support/reference_field.hpp"

namespace popnetcod::test {

inline Bytes random_bytes(Random& random, std::size_t count, double density = 1) {
  Bytes bytes(count);
  for (std::uint8_t& byte : bytes) byte = random.chance(density) ? static_cast<std::uint8_t>(random.word()) : 0;
  return bytes;
}

/// One tableau on a back end, worked one operation at a time.
class RowWorkbench {
 public:
  RowWorkbench(kernels::Backend& backend, std::size_t k)
      : backend_(backend),
        queue_(backend.make_queue()),
        k_(static_cast<std::uint16_t>(k)),
        vector_(backend.allocate(512 + kernels::tableau_bytes(k, k))) {}

  bool absorb(Bytes vector, std::uint8_t flags = 0) {
    vector.resize(kernels::padded(k_));
    backend_.write({&vector_, 1}, vector);
    const bool innovative = execute({.kind = kernels::RowOp::Kind::absorb, .flags = flags});
    rank_ += innovative ? 1 : 0;
    return innovative;
  }

  void evict(std::size_t packet) {
    execute({.packet = static_cast<std::uint16_t>(packet), .kind = kernels::RowOp::Kind::evict});
    --rank_;
  }

  /// The vector, and the stored packets' weights in it.
  std::pair<Bytes, Bytes> recode(std::uint64_t seed, bool with_newest) {
    execute({.target = vector_ + 256,
             .word = seed,
             .kind = kernels::RowOp::Kind::recode,
             .flags = with_newest ? std::uint8_t{kernels::RowOp::with_newest} : std::uint8_t{0}});
    Bytes both(512);
    backend_.read({&vector_, 1}, both);
    return {{both.begin(), both.begin() + k_}, {both.begin() + 256, both.begin() + 256 + k_}};
  }

 private:
  bool execute(kernels::RowOp op) {
    op.tableau = vector_ + 512;
    op.vector = vector_;
    op.size = k_;
    op.rank = rank_;
    std::uint8_t verdict = 0;
    queue_->execute({&op, 1}, {&verdict, 1});
    return verdict != 0;
  }

  kernels::Backend& backend_;
  std::unique_ptr<kernels::RowQueue> queue_;
  std::uint16_t k_;
  std::uint16_t rank_ = 0;
  kernels::Address vector_;
};

}  // namespace popnetcod::test
