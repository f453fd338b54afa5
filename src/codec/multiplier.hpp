#pragma once

#include <functional>
#include <memory>
#include <string>

#include "codec/rows.hpp"

namespace popnetcod::codec {

/// Runs the codec's work on a back end. Coefficients are always the CPU's work; a device gets the products on payload.
class Multiplier {
 public:
  /// Throws InputError for a back end that cannot run. `threads` of 0 is the caller's TBB arena.
  Multiplier(const std::string& backend, std::size_t threads);
  ~Multiplier();

  [[nodiscard]] const kernels::Arithmetic& arithmetic() const { return arithmetic_; }

  void run(const Product& product) const;

  /// For each i below `count`: prepare(i, product), the product, and finish(i). Different i run side by side, if
  /// their `cost`, in byte products for all of them, repays it.
  void run_many(std::size_t count, std::size_t cost, const std::function<void(std::size_t, Product&)>& prepare,
                const std::function<void(std::size_t)>& finish) const;

  /// Covers [0, count) with calls of body(begin, end), side by side as above.
  void spread(std::size_t count, std::size_t cost, const std::function<void(std::size_t, std::size_t)>& body) const;

 private:
  class Device;
  struct Arena;

  kernels::Arithmetic arithmetic_;
  std::unique_ptr<Device> device_;
  std::unique_ptr<Arena> arena_;
};

}  // namespace popnetcod::codec
