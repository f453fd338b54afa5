#include "codec/multiplier.hpp"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <future>
#include <map>
#include <mutex>
#include <utility>

#include "codec/arguments.hpp"
#include "coding/backends.hpp"

namespace popnetcod::codec {
namespace {

/// Choosing a back end runs its known-answer test, which takes longer than coding a generation. So each name is
/// chosen once, when it is first asked for.
const coding::BackendOption& backend_named(const std::string& name) {
  static const auto choices = [] {
    std::map<std::string, std::shared_future<coding::BackendOption>> all;
    const auto add = [&](const std::string& known) {
      all[known] = std::async(std::launch::deferred, [known] { return coding::choose_backend(known); });
    };
    add("auto");
    for (const coding::BackendOption& option : coding::backend_options()) add(option.name);
    return all;
  }();
  if (!choices.contains(name)) coding::choose_backend(name);  // It throws, and lists the names.
  return choices.at(name).get();
}

kernels::Arithmetic host_arithmetic(const coding::BackendOption& backend) {
  return (backend.is_device() ? backend_named("auto") : backend).arithmetic();
}

}  // namespace

/// Takes products there and back: one copy each way and one launch for many of them.
class Multiplier::Device {
 public:
  explicit Device(std::unique_ptr<kernels::Backend> backend) : backend_(std::move(backend)) {}

  /// The products have the same length.
  void run(std::span<const Product> products) {
    constexpr std::size_t bytes_a_trip = std::size_t{4} << 20U;
    const std::scoped_lock lock(mutex_);
    std::vector<kernels::MatrixProduct> trip;
    std::size_t bytes = 0;
    for (const Product& product : products) {
      const kernels::MatrixProduct matrix = product.matrix();
      if (matrix.outputs.empty()) continue;
      trip.push_back(matrix);
      bytes += (matrix.inputs.size() + matrix.outputs.size()) * kernels::padded(matrix.length);
      if (bytes >= bytes_a_trip) make_trip(std::exchange(trip, {}), std::exchange(bytes, 0));
    }
    if (!trip.empty()) make_trip(trip, bytes);
  }

 private:
  void make_trip(const std::vector<kernels::MatrixProduct>& matrices, std::size_t bytes) {
    if (bytes > room_) {  // A back end frees nothing, so the room at least doubles.
      const std::size_t room = std::max(bytes, 2 * room_);
      memory_ = backend_->allocate(room);
      room_ = room;
    }
    const std::size_t length = matrices.front().length;
    const std::size_t stride = kernels::padded(length);
    std::vector<kernels::Product> products;
    std::vector<kernels::ProductRow> rows;
    std::vector<kernels::Address> inputs;
    std::vector<kernels::Address> outputs;
    const auto next_place = [&] { return memory_ + (inputs.size() + outputs.size()) * stride; };
    const auto count = [](const auto& list) { return static_cast<std::uint32_t>(list.size()); };
    staging_.clear();
    for (const kernels::MatrixProduct& matrix : matrices) {
      products.push_back({0, count(inputs), count(matrix.inputs), count(rows), count(matrix.outputs)});
      for (const Element* input : matrix.inputs) {
        inputs.push_back(next_place());
        staging_.insert(staging_.end(), input, input + length);
        staging_.resize(inputs.size() * stride);
      }
      for (const Element* weights : matrix.weights) {
        outputs.push_back(next_place());
        rows.push_back({outputs.back(), kernels::address_of(weights), count(matrix.inputs)});
      }
    }
    backend_->write(inputs, staging_);
    backend_->submit({products, inputs, rows, length, true});
    staging_.resize(outputs.size() * stride);
    backend_->read(outputs, staging_);
    std::size_t row = 0;
    for (const kernels::MatrixProduct& matrix : matrices) {
      for (Element* output : matrix.outputs) std::copy_n(&staging_[stride * row++], length, output);
    }
  }

  std::mutex mutex_;
  std::unique_ptr<kernels::Backend> backend_;
  kernels::Address memory_ = kernels::Address::none;
  std::size_t room_ = 0;
  std::vector<Element> staging_;
};

struct Multiplier::Arena : tbb::task_arena {
  using task_arena::task_arena;
};

Multiplier::Multiplier(const std::string& backend, std::size_t threads) {
  require_count("the number of threads", threads, 0, most_threads);
  const coding::BackendOption& option = backend_named(backend);
  arithmetic_ = host_arithmetic(option);
  if (option.is_device()) device_ = std::make_unique<Device>(option.make(0));
  // TBB warns of an arena with more threads than there are cores.
  if (threads > 0)
    arena_ = std::make_unique<Arena>(std::min(static_cast<int>(threads), tbb::this_task_arena::max_concurrency()));
}

Multiplier::~Multiplier() = default;

void Multiplier::run(const Product& product) const {
  if (device_) return device_->run({&product, 1});
  if (const kernels::MatrixProduct matrix = product.matrix(); !matrix.outputs.empty()) arithmetic_.multiply(matrix);
}

void Multiplier::run_many(std::size_t count, std::size_t cost,
                          const std::function<void(std::size_t, Product&)>& prepare,
                          const std::function<void(std::size_t)>& finish) const {
  if (!device_) {
    // One thread takes a generation through all three steps, while it is in that core's cache.
    return spread(count, cost, [&](std::size_t begin, std::size_t end) {
      Product product;
      for (std::size_t i = begin; i < end; ++i) {
        prepare(i, product);
        run(product);
        finish(i);
      }
    });
  }
  constexpr std::size_t most_products = 256;
  std::vector<Product> products(std::min(count, most_products));
  for (std::size_t first = 0; first < count; first += most_products) {
    const std::size_t size = std::min(count - first, most_products);
    const auto for_each = [&](const auto& step) {
      spread(size, cost / count * size, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end; ++i) step(i);
      });
    };
    for_each([&](std::size_t i) { prepare(first + i, products[i]); });
    device_->run(std::span(products).first(size));
    for_each([&](std::size_t i) { finish(first + i); });
  }
}

void Multiplier::spread(std::size_t count, std::size_t cost,
                        const std::function<void(std::size_t, std::size_t)>& body) const {
  constexpr std::size_t cost_of_waking_threads = 2'000'000;
  if (count < 2 || cost < cost_of_waking_threads) return body(0, count);
  const auto in_parallel = [&] {
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, count),
                      [&](const auto& range) { body(range.begin(), range.end()); });
  };
  arena_ ? arena_->execute(in_parallel) : in_parallel();
}

}  // namespace popnetcod::codec
