#pragma once

#include <memory>
#include <span>
#include <string>
#include <variant>

#include "kernels/work.hpp"

// The thin layer between the CUDA back end's host code and a GPU, or the emulation of one.
namespace popnetcod::kernels::cuda {

inline constexpr unsigned warp_size = 32;

/// A factor's products with each value of a byte's bits 0 to 2, 3 to 5, and 6 and 7; and its inverse.
struct alignas(16) FactorTable {
  std::uint32_t low0, low1, middle0, middle1, high, inverse;
};

/// Block i runs chain i, the operations [starts[i], starts[i + 1]). Those after the last chain need no tableau, and
/// further blocks run one on each warp.
struct RowsLaunch {
  static constexpr unsigned warps = 4;
  static constexpr unsigned threads = warps * warp_size;
  Address operations;
  Address starts;
  Address verdicts;
  Address totals;  ///< Two words of 64 bits: the digest, and how many tableaus were found corrupt.
  Address tables;
  std::uint32_t chains;
  std::uint32_t count;
};

/// Some rows of one product.
struct Tile {
  static constexpr unsigned rows = 8;
  std::uint32_t product;
  std::uint32_t first_row;  ///< Within the product.
};

/// A thread computes one column of a tile, 16 bytes wide. The tiles' columns follow one another, across the ends of
/// blocks and of products, so that a packet's size leaves no threads idle.
struct ProductsLaunch {
  static constexpr unsigned threads = 3 * warp_size;
  static constexpr unsigned fewest_columns = threads / 2;
  static constexpr unsigned most_tiles = 3;  ///< That a block can then meet.
  Address tiles;
  Address products;
  Address inputs;
  Address rows;
  Address flags;  ///< A word for each product, set once it is counted among the mismatches.
  Address mismatches;
  Address tables;
  std::uint32_t packet_size;
  std::uint32_t tile_count;
  std::uint32_t columns;  ///< Threads for each tile.
};

/// Block i copies between row i and its place in a packed buffer.
struct RowCopyLaunch {
  static constexpr unsigned threads = 2 * warp_size;
  Address rows;
  Address packed;
  std::uint32_t words;
  bool to_rows;
};

using Launch = std::variant<RowsLaunch, ProductsLaunch, RowCopyLaunch>;

/// A point in a stream's work.
class Event {
 public:
  virtual ~Event() = default;
  /// For the point last recorded, if any.
  virtual void wait() = 0;
};

/// Work that the device does in order. Every call but wait() returns at once, and host memory given to one
/// must be pinned, and left alone until then.
class Stream {
 public:
  virtual ~Stream() = default;
  virtual void copy_in(Address to, std::span<const std::byte> from) = 0;
  virtual void copy_out(std::span<std::byte> to, Address from) = 0;
  virtual void launch(const Launch& kernel, std::uint32_t blocks) = 0;
  virtual void record(Event& event) = 0;
  /// Holds back later work until the point that the event has now.
  virtual void follow(Event& event) = 0;
  virtual void wait() = 0;
};

enum class Fault : std::uint8_t { none, no_driver, old_driver, no_device, no_memory, no_code, not_started, other };

/// What a failed call leaves behind. Like CUDA, a device keeps it until it is taken, and a launch has no other way
/// to report its own.
struct Failure {
  Fault fault = Fault::none;
  const char* text = "";
};

/// What to do about it; empty for none.
std::string advice_on(const Failure& failure);

/// Thread-safe. Failures throw, saying what to do. Memory lives as long as the device.
class Device {
 public:
  enum class Priority : std::uint8_t { low, high };

  virtual ~Device() = default;
  virtual Address allocate(std::size_t bytes) = 0;
  virtual std::span<std::byte> allocate_pinned(std::size_t bytes) = 0;
  virtual std::unique_ptr<Stream> make_stream(Priority priority) = 0;
  virtual std::unique_ptr<Event> make_event() = 0;
  virtual std::size_t free_memory() = 0;
  /// Whether it is there, and this build has code for it.
  virtual Failure probe() = 0;
  virtual Failure take_failure() = 0;

  /// Why it cannot be used; empty if it can.
  std::string obstacle();
  /// Throws for a failure, and leaves nothing behind that a later launch would take for its own.
  void check(Failure failure, const char* doing);
};

/// `number` counts modulo the GPUs there are. See Device::obstacle() before use. Null in a build without CUDA.
std::unique_ptr<Device> open_gpu(unsigned number);

bool has_gpu_support();

}  // namespace popnetcod::kernels::cuda
