#include "kernels/cpu/cpu_backend.hpp"

#include <oneapi/tbb/enumerable_thread_specific.h>
#include <oneapi/tbb/parallel_for.h>
#include <sys/mman.h>

#include <array>
#include <atomic>
#include <cstring>
#include <mutex>
#include <new>
#include <vector>

#include "kernels/mix.hpp"

namespace popnetcod::kernels {
namespace {

/// Anonymous memory on huge pages where the system allows: stores are far larger than the TLB's reach.
class HugePages {
 public:
  static constexpr std::size_t page = std::size_t{2} << 20U;

  explicit HugePages(std::size_t bytes)
      : mapped_(bytes + page),
        start_(mmap(nullptr, mapped_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)) {
    if (start_ == MAP_FAILED) throw std::bad_alloc();
    madvise(start_, mapped_, MADV_HUGEPAGE);
  }
  HugePages(const HugePages&) = delete;
  HugePages& operator=(const HugePages&) = delete;
  ~HugePages() { munmap(start_, mapped_); }

  [[nodiscard]] Address aligned() const {
    return address_of(start_) + (page - reinterpret_cast<std::uintptr_t>(start_) % page) % page;
  }

 private:
  std::size_t mapped_;
  void* start_;
};

void gather(std::span<const Address> rows, std::span<Element> bytes) {
  const std::size_t length = rows.empty() ? 0 : bytes.size() / rows.size();
  for (std::size_t i = 0; i < rows.size(); ++i) std::memcpy(&bytes[i * length], pointer_to<Element>(rows[i]), length);
}

void scatter(std::span<const Address> rows, std::span<const Element> bytes) {
  const std::size_t length = rows.empty() ? 0 : bytes.size() / rows.size();
  for (std::size_t i = 0; i < rows.size(); ++i) std::memcpy(pointer_to<Element>(rows[i]), &bytes[i * length], length);
}

class CpuQueue final : public RowQueue {
 public:
  explicit CpuQueue(Arithmetic arithmetic) : arithmetic_(arithmetic) {}
  void execute(std::span<const RowOp> batch, std::span<std::uint8_t> verdicts) override {
    digest_ += arithmetic_.execute(batch, verdicts);
  }
  void read(std::span<const Address> rows, std::span<Element> bytes) override { gather(rows, bytes); }
  void write(std::span<const Address> rows, std::span<const Element> bytes) override { scatter(rows, bytes); }
  std::uint64_t digest() override { return digest_; }

 private:
  Arithmetic arithmetic_;
  alignas(row_alignment) std::uint64_t digest_ = 0;
};

/// One thread's working space for products.
class ProductWorker {
 public:
  /// Returns false if a decode differs from the source.
  bool run(const Arithmetic& arithmetic, const ProductBatch& batch, const Product& product) {
    const std::size_t length = padded(batch.packet_size);
    // A scratch row for each source packet, and one to compare with.
    if (product.kind != Product::Kind::recode)
      scratch_.resize(std::max(scratch_.size(), (product.input_count + 1) * length / sizeof(Line)));
    const auto scratch_row = [&](std::size_t i) { return address_of(scratch_.data()) + i * length; };
    const auto source_packet = [&](std::uint32_t packet, Address row) {
      arithmetic.generate(source_packet_key(product.content, packet), {pointer_to<std::uint64_t>(row), length / 8});
      return pointer_to<const Element>(row);
    };

    inputs_.clear();
    for (std::uint32_t i = 0; i < product.input_count; ++i) {
      inputs_.push_back(product.kind == Product::Kind::encode
                            ? source_packet(i, scratch_row(i))
                            : pointer_to<const Element>(batch.inputs[product.first_input + i]));
    }
    weights_.clear();
    widths_.clear();
    outputs_.clear();
    for (const ProductRow& row : batch.rows.subspan(product.first_row, product.row_count)) {
      weights_.push_back(pointer_to<const Element>(row.weights));
      widths_.push_back(row.width);
      outputs_.push_back(
          pointer_to<Element>(product.kind == Product::Kind::decode ? scratch_row(outputs_.size()) : row.output));
    }
    arithmetic.multiply({inputs_, weights_, widths_, outputs_, length});

    if (product.kind != Product::Kind::decode) return true;
    for (std::uint32_t i = 0; i < product.row_count; ++i) {
      if (std::memcmp(outputs_[i], source_packet(i, scratch_row(product.input_count)), batch.packet_size) != 0)
        return false;
    }
    return true;
  }

 private:
  struct alignas(row_alignment) Line {
    std::array<std::uint64_t, row_alignment / 8> words;
  };

  std::vector<Line> scratch_;
  std::vector<const Element*> inputs_;
  std::vector<const Element*> weights_;
  std::vector<std::uint32_t> widths_;
  std::vector<Element*> outputs_;
};

class CpuBackend final : public Backend {
 public:
  CpuBackend(std::string name, Arithmetic arithmetic) : name_(std::move(name)), arithmetic_(arithmetic) {}

  [[nodiscard]] std::string_view name() const override { return name_; }
  [[nodiscard]] std::size_t row_granule() const override { return arithmetic_.row_granule; }

  Address allocate(std::size_t bytes) override {
    const std::scoped_lock lock(mutex_);
    return regions_.emplace_back(std::make_unique<HugePages>(bytes))->aligned();
  }

  std::unique_ptr<RowQueue> make_queue() override { return std::make_unique<CpuQueue>(arithmetic_); }

  void submit(const ProductBatch& batch) override {
    tbb::parallel_for(std::size_t{0}, batch.products.size(), [&](std::size_t i) {
      if (!workers_.local().run(arithmetic_, batch, batch.products[i])) ++mismatches_;
    });
  }

  std::uint64_t finish_products() override { return mismatches_; }

  void read(std::span<const Address> rows, std::span<Element> bytes) override { gather(rows, bytes); }
  void write(std::span<const Address> rows, std::span<const Element> bytes) override { scatter(rows, bytes); }

 private:
  std::string name_;
  Arithmetic arithmetic_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<HugePages>> regions_;
  tbb::enumerable_thread_specific<ProductWorker> workers_;
  std::atomic<std::uint64_t> mismatches_ = 0;
};

}  // namespace

std::unique_ptr<Backend> make_cpu_backend(std::string name, Arithmetic arithmetic) {
  return std::make_unique<CpuBackend>(std::move(name), arithmetic);
}

}  // namespace popnetcod::kernels
