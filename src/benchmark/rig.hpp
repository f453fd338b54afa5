#pragma once

#include <memory>
#include <vector>

#include "kernels/backend.hpp"

namespace popnetcod::benchmark {

enum class Operation : std::uint8_t { recode, encode_batch, decode, rank_check, recode_coefficients };

struct Shape {
  Operation operation{};
  std::size_t generation_size = 0;
  std::size_t packet_size = 0;
  std::size_t threads = 1;
  std::size_t working_set = 0;  ///< Bytes to cycle through. 0 is one generation for each thread.
  std::size_t batch = 0;        ///< Generations in each thread's batch. 0 is enough to hide its fixed cost.
};

/// One operation on one back end, in the descriptors that the simulator gives it, over copies of one stored
/// generation.
class Rig {
 public:
  Rig(std::unique_ptr<kernels::Backend> backend, const Shape& shape);

  /// Runs one batch in the caller's TBB arena. Returns the packets made or checked.
  std::size_t run_batch();
  /// What the first batch left; the same on every correct back end.
  [[nodiscard]] const std::vector<std::uint8_t>& first_output() const { return first_output_; }

 private:
  using Address = kernels::Address;

  /// One generation's place in the back end's memory. Parts that the operation does not use take no room.
  struct Copy {
    Address tableau;
    Address payloads;
    Address weights;
    Address outputs;
  };

  [[nodiscard]] bool has_payload() const { return shape_.operation < Operation::rank_check; }
  [[nodiscard]] std::size_t outputs() const;
  [[nodiscard]] std::size_t batch_size() const;
  [[nodiscard]] Copy copy(std::size_t i) const;
  void store_generation();
  void add_row_work(const Copy& copy, std::size_t i, std::vector<kernels::RowOp>& batch) const;
  void add_product(const Copy& copy);

  std::unique_ptr<kernels::Backend> backend_;
  Shape shape_;
  std::size_t stride_;
  std::size_t length_;
  std::size_t copy_bytes_ = 0;
  std::size_t copies_ = 0;
  std::size_t next_copy_ = 0;
  Address memory_{};
  Address vectors_{};  ///< k independent ones.
  std::vector<std::unique_ptr<kernels::RowQueue>> queues_;
  std::vector<std::vector<kernels::RowOp>> batches_;
  std::vector<std::vector<std::uint8_t>> verdicts_;
  std::vector<kernels::Product> products_;
  std::vector<Address> inputs_;
  std::vector<kernels::ProductRow> rows_;
  std::vector<std::uint8_t> first_output_;
};

}  // namespace popnetcod::benchmark
