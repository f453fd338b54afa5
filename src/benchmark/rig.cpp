#include "benchmark/rig.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <algorithm>
#include <stdexcept>

#include "base/units.hpp"

namespace popnetcod::benchmark {

using kernels::RowOp;
using enum Operation;

Rig::Rig(std::unique_ptr<kernels::Backend> backend, const Shape& shape)
    : backend_(std::move(backend)),
      shape_(shape),
      stride_(kernels::padded(shape.generation_size)),
      length_(has_payload() ? kernels::padded(shape.packet_size) : 0),
      batches_(shape.threads),
      verdicts_(shape.threads) {
  for (std::size_t i = 0; i < shape.threads; ++i) queues_.push_back(backend_->make_queue());
  copy_bytes_ = index(copy(0).outputs) + outputs() * std::max(length_, stride_);
  // A GPU runs a whole batch at once, so there its copies must not be shared.
  const std::size_t least = backend_->name().starts_with("cuda") ? batch_size() : 1;
  copies_ = std::max(least, shape.working_set / copy_bytes_ / shape.threads) * shape.threads;
  vectors_ = backend_->allocate((copies_ * copy_bytes_) + shape.generation_size * stride_);
  memory_ = vectors_ + shape.generation_size * stride_;
  store_generation();

  run_batch();
  const Copy first = copy(0);
  const auto append = [&](Address address, std::size_t bytes) {
    first_output_.resize(first_output_.size() + bytes);
    backend_->read({&address, 1}, std::span(first_output_).last(bytes));
  };
  if (shape.operation == decode) append(first.weights, shape.generation_size * stride_);
  if (shape.operation == recode_coefficients) append(first.weights, stride_);
  if (shape.operation == rank_check)
    append(
        first.tableau +
            (kernels::tableau_bytes(shape.generation_size, shape.generation_size, backend_->row_granule()) - stride_),
        stride_);
  if (shape.operation != decode && shape.operation != rank_check)
    append(first.outputs, has_payload() ? outputs() * length_ : stride_);
}

std::size_t Rig::outputs() const { return shape_.operation == encode_batch ? shape_.generation_size : 1; }

std::size_t Rig::batch_size() const {
  if (shape_.batch > 0) return shape_.batch;
  if (!has_payload()) return 256;
  const std::size_t work = shape_.generation_size * length_ * (shape_.operation == recode ? 1 : shape_.generation_size);
  return std::clamp<std::size_t>(16'000'000 / work, 1, 256);
}

Rig::Copy Rig::copy(std::size_t i) const {
  const std::size_t k = shape_.generation_size;
  Copy place{.tableau = memory_ + i * copy_bytes_};
  place.payloads = place.tableau + (shape_.operation > encode_batch ? kernels::tableau_bytes(k, k) : 0);
  place.weights = place.payloads + k * length_;
  place.outputs = place.weights + (shape_.operation == decode ? k : 1) * stride_;
  return place;
}

void Rig::store_generation() {
  const auto k = static_cast<std::uint16_t>(shape_.generation_size);
  const std::size_t tableau_bytes = kernels::tableau_bytes(k, k);
  const Address tableau = backend_->allocate(tableau_bytes);
  std::vector<std::uint8_t> image(copy_bytes_);
  std::uint8_t verdict = 0;
  for (std::uint16_t rank = 0, seed = 0; rank < k; rank += verdict) {
    const Address vector = vectors_ + rank * stride_;
    const RowOp::Kind keep = shape_.operation == rank_check && rank + 1 == k ? RowOp::Kind::check : RowOp::Kind::absorb;
    for (const RowOp& op :
         {RowOp{.vector = vector, .word = ++seed, .size = k, .kind = RowOp::Kind::encode},
          RowOp{.tableau = tableau, .vector = vector, .chain = 1, .size = k, .rank = rank, .kind = keep}}) {
      queues_[0]->execute({&op, 1}, {&verdict, 1});
    }
  }
  const Copy first = copy(0);
  if (has_payload()) {
    for (std::size_t i = 0; i < k; ++i) rows_.push_back({first.payloads + i * length_, vectors_ + i * stride_, k});
    const kernels::Product encode{.input_count = k, .row_count = k, .kind = kernels::Product::Kind::encode};
    backend_->submit({{&encode, 1}, {}, rows_, shape_.packet_size});
    backend_->read({&first.payloads, 1},
                   std::span(image).subspan(index(first.payloads) - index(first.tableau), k * length_));
  }
  if (shape_.operation > encode_batch) backend_->read({&tableau, 1}, std::span(image).first(tableau_bytes));
  for (std::size_t i = 0; i < copies_; ++i) backend_->write(std::array{copy(i).tableau}, image);
}

std::size_t Rig::run_batch() {
  products_.clear();
  inputs_.clear();
  rows_.clear();
  const std::size_t each = copies_ / shape_.threads;
  for (std::size_t thread = 0; thread < shape_.threads; ++thread) {
    // A batch that would be the same as the last is kept.
    if (each == 1 && !has_payload() && !batches_[thread].empty()) continue;
    batches_[thread].clear();
    for (std::size_t i = 0; i < batch_size(); ++i) {
      // A stride of a large prime keeps the hardware from guessing which generation comes next.
      const std::size_t position = thread * each + (next_copy_ + i) * 1'000'003 % each;
      add_row_work(copy(position), position, batches_[thread]);
      if (has_payload()) add_product(copy(position));
    }
    verdicts_[thread].resize(batches_[thread].size());
  }
  next_copy_ += batch_size();
  if (!batches_[0].empty())
    tbb::parallel_for(std::size_t{0}, shape_.threads,
                      [this](std::size_t i) { queues_[i]->execute(batches_[i], verdicts_[i]); });
  if (has_payload()) backend_->submit({products_, inputs_, rows_, shape_.packet_size});
  if ((has_payload() && backend_->finish_products() > 0) || (shape_.operation == rank_check && verdicts_[0][0] == 0))
    throw std::runtime_error("back end " + std::string(backend_->name()) + " gave a wrong result");
  return shape_.threads * batch_size() * (shape_.operation == decode ? shape_.generation_size : outputs());
}

void Rig::add_row_work(const Copy& copy, std::size_t i, std::vector<RowOp>& batch) const {
  const auto k = static_cast<std::uint16_t>(shape_.generation_size);
  const auto add = [&](RowOp::Kind kind, std::size_t rank, Address vector) -> RowOp& {
    return batch.emplace_back(RowOp{.tableau = copy.tableau,
                                    .vector = vector,
                                    .word = 1,
                                    .chain = static_cast<std::uint32_t>(i + 1),
                                    .size = k,
                                    .rank = static_cast<std::uint16_t>(rank),
                                    .kind = kind});
  };
  if (shape_.operation == rank_check) add(RowOp::Kind::check, k - 1U, vectors_ + (k - 1U) * stride_);
  // Asking for the weights makes it the whole k x k product; without, a full rank needs next to nothing.
  if (shape_.operation == recode_coefficients) add(RowOp::Kind::recode, k, copy.outputs).target = copy.weights;
  if (shape_.operation != decode) return;
  for (std::size_t rank = 0; rank < k; ++rank) add(RowOp::Kind::absorb, rank, vectors_ + rank * stride_);
  add(RowOp::Kind::solve, k, Address::none).target = copy.weights;
}

void Rig::add_product(const Copy& copy) {
  const auto k = static_cast<std::uint32_t>(shape_.generation_size);
  const bool decodes = shape_.operation == decode;
  const std::uint32_t rows = shape_.operation == recode ? 1 : k;
  products_.push_back({0, static_cast<std::uint32_t>(inputs_.size()), k, static_cast<std::uint32_t>(rows_.size()), rows,
                       decodes ? kernels::Product::Kind::decode : kernels::Product::Kind::recode});
  for (std::size_t i = 0; i < k; ++i) inputs_.push_back(copy.payloads + i * length_);
  for (std::size_t i = 0; i < rows; ++i)
    rows_.push_back(
        {decodes ? Address::none : copy.outputs + i * length_, (decodes ? copy.weights : vectors_) + i * stride_, k});
}

}  // namespace popnetcod::benchmark
