// One suite for every back end, against textbook arithmetic and the scalar reference.
#include <sys/mman.h>

#include <deque>

#include "base/random.hpp"
#include "kernels/known_answer.hpp"
#include "support/backends.hpp"
#include "support/reference_field.hpp"
#include "support/row_workbench.hpp"

namespace popnetcod::test {
namespace {

using kernels::RowOp;

class Conformance : public OnEachBackend {};
INSTANTIATE_TEST_SUITE_P(Backends, Conformance, testing::ValuesIn(tested_backends()), OnEachBackend::name);

TEST(Field, MatchesKnownProducts) {
  EXPECT_EQ(kernels::multiply(0x80, 2), 0x1D);
  EXPECT_EQ(kernels::multiply(2, 0x8E), 1);
  for (unsigned a = 1; a < 256; ++a) {
    const auto value = static_cast<std::uint8_t>(a);
    ASSERT_EQ(times(value, kernels::invert(value)), 1);
    for (unsigned b = 0; b < 256; ++b)
      ASSERT_EQ(kernels::multiply(value, static_cast<std::uint8_t>(b)), times(value, static_cast<std::uint8_t>(b)));
  }
}

TEST_P(Conformance, IsTheBackEndAskedForAndKnowsTheAnswers) {
  const auto backend = GetParam().make(0);
  EXPECT_EQ(backend->name(), GetParam().name);
  EXPECT_NO_THROW(kernels::require_known_answers(*backend));
}

/// Random checks, evictions and recodes. Returns every vector made.
std::vector<Bytes> churn(kernels::Backend& backend, std::size_t k) {
  RowWorkbench bench(backend, k);
  Random random(k, Purpose::codec);
  std::vector<Bytes> stored;
  std::vector<Bytes> made;
  for (int step = 0; step < 60; ++step) {
    // Sparse vectors put pivots out of order, and zeros where an eviction would like a pivot.
    Bytes vector = random_bytes(random, k, step % 3 == 0 ? 1 : 0.1);
    if (step % 5 == 4 && !stored.empty()) vector = combination(stored, random_bytes(random, stored.size()));
    stored.push_back(vector);
    const bool innovative = rank_of(stored) == stored.size();
    if (stored.size() <= k) {
      EXPECT_EQ(bench.absorb(vector), innovative) << "step " << step;
    }
    if (!innovative) stored.pop_back();
    if (stored.size() > 1 && random.chance(stored.size() > 12 ? 0.9 : 0.3)) {
      const std::size_t packet = random.below(stored.size());
      bench.evict(packet);
      stored[packet].swap(stored.back());
      stored.pop_back();
    }
    if (stored.empty()) continue;
    const auto [recoded, weights] = bench.recode(random.word(), step % 2 == 0);
    EXPECT_EQ(recoded, combination(stored, weights)) << "step " << step;
    EXPECT_NE(recoded, Bytes(k));
    EXPECT_TRUE(step % 2 != 0 || weights[stored.size() - 1] != 0);
    made.push_back(recoded);
  }
  return made;
}

TEST_P(Conformance, ChecksEvictsAndRecodesAsTheTextbookDoes) {
  const auto backend = GetParam().make(0);
  const auto reference = coding::choose_backend("scalar").make(0);
  for (const std::size_t k : {1, 2, 5, 31, 33, 64, 65, 100, 129, 193, 256}) {
    SCOPED_TRACE(k);
    EXPECT_EQ(churn(*backend, k), churn(*reference, k));
  }
}

TEST_P(Conformance, DependentPacketsNeverCompleteAGeneration) {
  const auto backend = GetParam().make(0);
  for (const std::uint8_t flags : {std::uint8_t{0}, std::uint8_t{RowOp::rank_only}}) {
    constexpr std::size_t k = 100;
    RowWorkbench bench(*backend, k);
    Random random(1, Purpose::codec);
    std::vector<Bytes> stored;
    while (stored.size() < k - 1) {
      ASSERT_TRUE(bench.absorb(stored.emplace_back(random_bytes(random, k)), flags));
      ASSERT_FALSE(bench.absorb(combination(stored, random_bytes(random, stored.size())), flags));
    }
    EXPECT_FALSE(bench.absorb(Bytes(k), flags));
    EXPECT_TRUE(bench.absorb(random_bytes(random, k), flags));
  }
}

TEST_P(Conformance, MultipliesPayloadsOfAnySizeAndNoticesAWrongDecode) {
  const auto backend = GetParam().make(0);
  Random random(2, Purpose::codec);
  for (const auto& [packet_size, count] :
       {std::pair<std::size_t, std::uint32_t>{1, 1}, {31, 3}, {65, 70}, {1250, 11}, {65536, 2}}) {
    const std::size_t length = kernels::padded(packet_size);
    const kernels::Address memory = backend->allocate(count * (2 * length + 256));
    std::vector<Bytes> inputs;
    std::vector<Bytes> weights;
    std::vector<kernels::Address> places;
    std::vector<kernels::ProductRow> rows;
    for (std::uint32_t i = 0; i < count; ++i) {
      const kernels::Address place = places.emplace_back(memory + i * (2 * length + 256));
      rows.push_back({place + length, place + 2 * length, i + 1});
      weights.push_back(random_bytes(random, i + 1));
      weights.back().resize(256);
      backend->write({&place, 1}, inputs.emplace_back(random_bytes(random, length)));
      backend->write({&rows.back().weights, 1}, weights.back());
    }
    kernels::Product product{.input_count = count, .row_count = count};
    backend->submit({{&product, 1}, places, rows, packet_size});
    for (std::size_t i = 0; i < count; ++i) {
      Bytes output(length);
      backend->read({&rows[i].output, 1}, output);
      ASSERT_EQ(output, combination(inputs, weights[i])) << packet_size << " bytes, row " << i;
    }
    const std::uint64_t mismatches = backend->finish_products();
    product.kind = kernels::Product::Kind::decode;
    backend->submit({{&product, 1}, places, rows, packet_size});
    EXPECT_EQ(backend->finish_products(), mismatches + 1);
  }
}

// On a device, tiles of different products share blocks.
TEST_P(Conformance, MultipliesProductsOfDifferentShapesInOneBatch) {
  const auto backend = GetParam().make(0);
  Random random(5, Purpose::codec);
  for (const std::size_t length : {64, 832, 1280}) {
    kernels::Address free = backend->allocate(128 * 1280);
    const auto place = [&](const Bytes& bytes) {
      backend->write({&free, 1}, bytes);
      return std::exchange(free, free + bytes.size());
    };
    std::vector<kernels::Product> products;
    std::vector<kernels::Address> places;
    std::vector<kernels::ProductRow> rows;
    std::vector<Bytes> expected;
    for (const auto& [size, count] : {std::pair<std::uint32_t, std::uint32_t>{1, 1}, {19, 2}, {2, 9}, {5, 1}, {3, 3}}) {
      products.push_back(
          {0, static_cast<std::uint32_t>(places.size()), size, static_cast<std::uint32_t>(rows.size()), count});
      std::vector<Bytes> inputs;
      while (inputs.size() < size) places.push_back(place(inputs.emplace_back(random_bytes(random, length))));
      for (std::uint32_t i = 0; i < count; ++i) {
        Bytes weights = random_bytes(random, size);
        expected.push_back(combination(inputs, weights));
        weights.resize(64);
        rows.push_back({place(Bytes(length)), place(weights), size});
      }
    }
    backend->submit({products, places, rows, length});
    for (std::size_t i = 0; i < rows.size(); ++i) {
      Bytes output(length);
      backend->read({&rows[i].output, 1}, output);
      ASSERT_EQ(output, expected[i]) << length << " bytes, row " << i;
    }
  }
}

/// Bytes that end where an unreadable page begins.
class AtPageEnd {
 public:
  explicit AtPageEnd(const Bytes& bytes)
      : pages_(static_cast<std::uint8_t*>(
            mmap(nullptr, 2 * half, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0))),
        size_(bytes.size()) {
    mprotect(pages_ + half, half, PROT_NONE);
    std::ranges::copy(bytes, data());
  }
  AtPageEnd(const AtPageEnd&) = delete;
  AtPageEnd& operator=(const AtPageEnd&) = delete;
  ~AtPageEnd() { munmap(pages_, 2 * half); }

  [[nodiscard]] std::uint8_t* data() const { return pages_ + half - size_; }

 private:
  static constexpr std::size_t half = 65536;
  std::uint8_t* pages_;
  std::size_t size_;
};

TEST_P(Conformance, HostKernelsTakeAnyLengthAndAlignmentAtABuffersEnd) {
  if (GetParam().arithmetic == nullptr) GTEST_SKIP() << "rows on a device are always aligned and padded";
  Random random(3, Purpose::codec);
  for (const std::size_t length : {1, 2, 15, 16, 17, 31, 32, 33, 63, 64, 65, 127, 191, 257, 641, 1250, 1281, 2999}) {
    for (const std::size_t count : {1, 2, 7}) {
      std::deque<AtPageEnd> buffers;
      std::vector<Bytes> inputs;
      std::vector<Bytes> weights;
      std::vector<const std::uint8_t*> input_places;
      std::vector<const std::uint8_t*> weight_places;
      std::vector<std::uint8_t*> outputs;
      for (std::size_t i = 0; i < 5; ++i)
        input_places.push_back(buffers.emplace_back(inputs.emplace_back(random_bytes(random, length))).data());
      for (std::size_t i = 0; i < count; ++i) {
        weight_places.push_back(buffers.emplace_back(weights.emplace_back(random_bytes(random, 5))).data());
        outputs.push_back(buffers.emplace_back(Bytes(length + 1, 0x5A)).data() + 1);
      }
      GetParam().arithmetic().multiply(
          {input_places, weight_places, std::vector<std::uint32_t>(count, 5), outputs, length});
      for (std::size_t i = 0; i < count; ++i) {
        ASSERT_EQ(Bytes(outputs[i], outputs[i] + length), combination(inputs, weights[i]))
            << length << " bytes, " << count << " rows";
        ASSERT_EQ(outputs[i][-1], 0x5A);
      }
    }
  }
}

TEST_P(Conformance, HostKernelsTakeLargeProductsOfUnevenWidths) {
  if (GetParam().arithmetic == nullptr) GTEST_SKIP() << "rows on a device are always aligned and padded";
  Random random(4, Purpose::codec);
  for (const auto& [size, count, length] :
       {std::array<std::size_t, 3>{18, 28, 128}, {19, 40, 129}, {61, 30, 300}, {37, 300, 160}}) {
    std::deque<AtPageEnd> buffers;
    std::vector<Bytes> inputs;
    std::vector<Bytes> weights;
    std::vector<std::uint32_t> widths;
    std::vector<const std::uint8_t*> input_places;
    std::vector<const std::uint8_t*> weight_places;
    std::vector<std::uint8_t*> outputs;
    for (std::size_t i = 0; i < size; ++i)
      input_places.push_back(buffers.emplace_back(inputs.emplace_back(random_bytes(random, length))).data());
    for (std::size_t i = 0; i < count; ++i) {
      widths.push_back(static_cast<std::uint32_t>(1 + random.below(size)));
      weights.emplace_back(random_bytes(random, widths.back())).resize(size);
      weight_places.push_back(buffers.emplace_back(weights.back()).data());
      outputs.push_back(buffers.emplace_back(Bytes(length, 0x5A)).data());
    }
    GetParam().arithmetic().multiply({input_places, weight_places, widths, outputs, length});
    for (std::size_t i = 0; i < count; ++i)
      ASSERT_EQ(Bytes(outputs[i], outputs[i] + length), combination(inputs, weights[i])) << size << ", row " << i;
  }
}

TEST(KnownAnswers, KeepOutArithmeticWithOneWrongBit) {
  kernels::Arithmetic faulty = kernels::scalar_arithmetic();
  EXPECT_EQ(coding::known_answer_obstacle(faulty), "");
  faulty.multiply = [](const kernels::MatrixProduct& product) {
    kernels::scalar_arithmetic().multiply(product);
    if (product.outputs.size() == 1) product.outputs[0][7] ^= 1U;
  };
  EXPECT_NE(coding::known_answer_obstacle(faulty), "");
}

TEST_P(Conformance, ACorruptTableauIsAnErrorAndNoHang) {
  const auto backend = GetParam().make(0);
  const kernels::Address tableau = backend->allocate(kernels::tableau_bytes(8, 8));
  backend->write({&tableau, 1}, Bytes(kernels::tableau_bytes(8, 8)));
  const RowOp evict{.tableau = tableau, .size = 8, .rank = 3, .kind = RowOp::Kind::evict};
  const auto queue = backend->make_queue();
  std::uint8_t verdict = 0;
  EXPECT_THROW((queue->execute({&evict, 1}, {&verdict, 1}), static_cast<void>(queue->digest())), std::runtime_error);
}

}  // namespace
}  // namespace popnetcod::test
