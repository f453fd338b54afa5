#pragma once

#include <oneapi/tbb/task_group.h>

#include <deque>
#include <functional>
#include <vector>

#include "coding/payload_log.hpp"
#include "coding/payload_table.hpp"

namespace popnetcod::coding {

/// Payload never steers the protocol, so its arithmetic trails behind: coders log it, and a flush executes it as large
/// matrix products, in waves. A wave is the products whose inputs are ready, so routes can be whatever they like.
class PayloadStream {
 public:
  /// How a wave went, in any process.
  struct Wave {
    bool has_moved;
    bool leaves_work;
  };
  using AfterWave = std::function<void(Wave&)>;

  /// The memory of the back end that does the rows, which can be a CPU beside this device.
  struct Weights {
    Arena& arena;
    Depot<Address>& vectors;
    bool are_on_host;
  };

  PayloadStream(kernels::Backend& backend, Weights weights, std::size_t packet_size)
      : backend_(backend), weights_(weights), packet_size_(packet_size), table_(backend, buffer_bytes()) {}

  /// Lets a generation's work wait for as long as its record is smaller than the bytes that stores would have to keep.
  /// It is then done about `batch` packets at a time. Only for a CPU, in a process that trades no payloads.
  void defer(std::size_t batch) { batch_ = batch; }

  PayloadLog& add_log() { return logs_.emplace_back(*this); }
  /// About how many packets wait for a flush.
  [[nodiscard]] std::size_t backlog() const;

  /// No coder may be in use, or have a batch waiting. after_wave can move payloads between processes.
  void flush(const AfterWave& after_wave = {});
  /// After the last flush: does a batch of what was deferred. False if there is none.
  bool finish_some();
  /// Waits for all that was started, and returns the number of generations decoded.
  /// Throws if one differs from the source's bytes.
  std::uint64_t verify();

  [[nodiscard]] std::size_t buffer_bytes() const { return kernels::padded(packet_size_); }
  kernels::Backend& backend() { return backend_; }
  PayloadTable& table() { return table_; }
  /// Thread-safe.
  Address take_matrix(std::size_t size);

 private:
  using Group = PayloadLog::Group;
  static constexpr std::size_t all_at_once = SIZE_MAX;

  /// The work that waits for one generation, at all nodes. It depends on no other's.
  struct Ledger {
    std::vector<Group> groups;
    boost::unordered_flat_map<PayloadId, std::size_t> latest_by_first_input;
    std::size_t packets = 0;
    std::size_t bytes = 0;  ///< That computing it would free.
    std::size_t held = 0;   ///< Of its outputs.
    bool has_changed = false;
  };

  /// A group's outputs that are still to be computed.
  struct Work {
    const Group* group;
    std::span<const PayloadLog::Output> outputs;
    std::size_t ready_inputs = 0;
  };

  /// One wave, as the back end takes it.
  struct Products {
    std::vector<kernels::Product> products;
    std::vector<Address> inputs;
    std::vector<kernels::ProductRow> rows;
  };

  /// Deferred work that the table already counts as done. Batches run one at a time and in order, so a later one can be
  /// given the buffers that an earlier one still reads. Each runs while the next is prepared, which is serial.
  struct Batch {
    std::vector<Products> waves;
    std::vector<Group> groups;  ///< They own the weights.
  };

  Ledger& change(ContentId owner);
  void enter(const Group& group);
  static Group& group_to_extend(Ledger& ledger, const Group& group);
  std::size_t keep_weights(const Group& group, std::vector<kernels::Element>& kept);
  void spend_weights(const Group& group);
  static void restore_weights(Group& group);
  void let_go(PayloadId payload);
  /// Moves the ledger's work to `due_`.
  void call_in(ContentId owner);
  void compute_due(tbb::task_group& running, const AfterWave& after_wave);
  void list_outputs(Group& group);
  /// Takes whole groups only, unless `in_part`.
  std::vector<Work> take_ready(std::vector<Work>& waiting, bool in_part);
  void submit(std::span<const Work> wave);
  void run(const Products& wave);
  /// Starts `prepared_`, once the batch before it is done.
  void start_prepared(tbb::task_group& running);
  void stop_reading(PayloadId payload);
  void recycle_weights();

  kernels::Backend& backend_;
  Weights weights_;
  std::size_t packet_size_;
  std::size_t batch_ = all_at_once;
  PayloadTable table_;
  std::deque<PayloadLog> logs_;

  boost::unordered_flat_map<ContentId, Ledger> ledgers_;
  std::vector<ContentId> changed_;
  std::vector<Group> due_;
  std::size_t due_packets_ = 0;
  Batch prepared_;
  bool is_finishing_ = false;  ///< Stores no longer need what they hold.

  // The back end may still be reading those that are spent.
  std::vector<Address> spent_vectors_;
  std::vector<std::pair<std::size_t, Address>> spent_matrices_;
  std::mutex mutex_;
  std::array<std::vector<Address>, kernels::max_generation_size + 1> free_matrices_;  ///< By size.
  std::uint64_t decoded_ = 0;
};

}  // namespace popnetcod::coding
