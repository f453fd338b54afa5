#pragma once

#include <memory>
#include <span>
#include <string>
#include <variant>

#include "kernels/work.hpp"

// The thin layer between the CUDA back end's host code and a GPU, or the emulation of one.
namespace popnetcod::kernels::cuda {

inline constexpr unsigned warp_size = 32;

/// Runs chain i, the operations [starts[i], starts[i + 1]), on warp i.
struct RowsLaunch {
  static constexpr unsigned threads = 4 * warp_size;
  Address operations;
  Address starts;
  Address verdicts;
  Address digest;
  std::uint32_t chains;
};

/// Some rows of one product. A block computes `tile_bytes` columns of them.
struct Tile {
  static constexpr unsigned rows = 8;
  std::uint32_t product;
  std::uint32_t first_row;  ///< Within the product.
};

struct ProductsLaunch {
  static constexpr unsigned threads = 2 * warp_size;
  static constexpr unsigned tile_bytes = 8 * threads;
  Address tiles;
  Address products;
  Address inputs;
  Address rows;
  Address mismatches;  ///< A word for each product.
  std::uint32_t packet_size;
  std::uint32_t strips;  ///< Blocks for each tile.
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

/// Work that the device does in order. Every call but wait() returns at once, and host memory given to one
/// must be pinned, and left alone until then.
class Stream {
 public:
  virtual ~Stream() = default;
  virtual void copy_in(Address to, std::span<const std::byte> from) = 0;
  virtual void copy_out(std::span<std::byte> to, Address from) = 0;
  virtual void launch(const Launch& kernel, std::uint32_t blocks) = 0;
  virtual void wait() = 0;
};

/// Thread-safe. Failures throw, saying what to do. Memory lives as long as the device.
class Device {
 public:
  virtual ~Device() = default;
  virtual Address allocate(std::size_t bytes) = 0;
  virtual std::span<std::byte> allocate_pinned(std::size_t bytes) = 0;
  virtual std::unique_ptr<Stream> make_stream() = 0;
};

inline constexpr const char* memory_advice =
    "its memory is exhausted; lower --scale or --cache-size, leave out --payload, or choose a CPU back end";

/// Why no GPU can be used; empty if one can.
std::string gpu_obstacle();
/// `number` counts modulo the GPUs there are.
std::unique_ptr<Device> open_gpu(unsigned number);

bool has_gpu_support();

}  // namespace popnetcod::kernels::cuda
