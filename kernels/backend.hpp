#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include "kernels/work.hpp"

namespace popnetcod::kernels {

/// Executes batches of coefficient work. One thread at a time uses a queue; different queues run at once.
class RowQueue {
 public:
  virtual ~RowQueue() = default;

  /// Returns when the batch is done. Sets verdicts[i] for each operation i that has one.
  virtual void execute(std::span<const RowOp> batch, std::span<std::uint8_t> verdicts) = 0;

  /// Like execute(), but on a device it returns at once, with false. The verdicts are then set by collect(), which
  /// need not be called for a batch that has none.
  virtual bool submit(std::span<const RowOp> batch, std::span<std::uint8_t> verdicts) {
    execute(batch, verdicts);
    return true;
  }
  virtual void collect(std::span<std::uint8_t> /*verdicts*/) {}

  /// Move equally long rows to or from the host, in turn with this queue's batches. Only read() waits.
  virtual void read(std::span<const Address> rows, std::span<Element> bytes) = 0;
  virtual void write(std::span<const Address> rows, std::span<const Element> bytes) = 0;

  /// The sum of all fingerprints so far.
  [[nodiscard]] virtual std::uint64_t digest() = 0;
};

/// Products that do not depend on one another.
struct ProductBatch {
  std::span<const Product> products;
  std::span<const Address> inputs;
  std::span<const ProductRow> rows;
  std::size_t packet_size = 0;    ///< Each payload has room for padded(packet_size) bytes.
  bool has_host_weights = false;  ///< A CPU back end made them; a device copies them before submit() returns.
};

/// What a back end has asked of its device. All zero on a CPU.
struct DeviceTraffic {
  std::uint64_t rounds = 0;
  std::uint64_t operations = 0;
  std::uint64_t launches = 0;
  std::uint64_t round_waits = 0;
  std::uint64_t border_waits = 0;  ///< For a queue's read().
  std::uint64_t other_waits = 0;   ///< For buffers, for payload, and at the end.
  std::uint64_t bytes_to_device = 0;
  std::uint64_t bytes_from_device = 0;
};

/// Memory for rows, and the arithmetic on them. All back ends give the same bytes for the same work.
class Backend {
 public:
  virtual ~Backend() = default;

  [[nodiscard]] virtual std::string_view name() const = 0;

  /// For row_stride().
  [[nodiscard]] virtual std::size_t row_granule() const { return row_alignment; }

  /// Aligned memory that lives as long as the back end. Thread-safe.
  [[nodiscard]] virtual Address allocate(std::size_t bytes) = 0;

  [[nodiscard]] virtual std::unique_ptr<RowQueue> make_queue() = 0;

  /// Puts all that the queues have been given before whatever any queue, or submit(), is given next. It does not
  /// wait. No queue may be in use.
  virtual void fence() {}

  /// Starts a batch after those submitted before. It may still run, beside the queues, on return.
  virtual void submit(const ProductBatch& batch) = 0;

  /// Waits for all submitted products. Returns how many decodes have ever differed from the source.
  [[nodiscard]] virtual std::uint64_t finish_products() = 0;

  /// Moves equally long rows, a multiple of 4 bytes each, to or from the host, after submitted products.
  virtual void read(std::span<const Address> rows, std::span<Element> bytes) = 0;
  virtual void write(std::span<const Address> rows, std::span<const Element> bytes) = 0;

  [[nodiscard]] virtual DeviceTraffic traffic() const { return {}; }
};

}  // namespace popnetcod::kernels
