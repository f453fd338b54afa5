#include "codec/generation.hpp"

#include "codec/coefficients.hpp"
#include "support/backends.hpp"
#include "support/packets.hpp"

namespace popnetcod::test {
namespace {

class Generations : public OnEachBackend {};
INSTANTIATE_TEST_SUITE_P(Backends, Generations, testing::ValuesIn(tested_backends()), OnEachBackend::name);

/// A generation beside the textbook's account of what it holds.
class GenerationWalk {
 public:
  GenerationWalk(const kernels::Arithmetic& arithmetic, std::size_t size)
      : arithmetic_(arithmetic), generation_(arithmetic_, size, length, 1), random_(size, Purpose::codec) {
    for (std::size_t i = 0; i < size; ++i) sources_.push_back(noise(length, i));
  }

  void add(bool is_source) {
    const std::size_t size = generation_.size();
    Bytes coefficients = is_source ? unit(random_.below(size)) : noise(size, random_.word());
    codec::Vector vector{};
    std::ranges::copy(coefficients, vector.begin());
    const bool is_innovative = raises_rank(coefficients);
    ASSERT_EQ(generation_.add(vector, combination(sources_, coefficients)), is_innovative);
    if (is_innovative) held_.push_back(coefficients);
  }

  void evict() {
    const std::size_t packet = random_.below(held_.size());
    generation_.evict(packet);
    held_[packet].swap(held_.back());
    held_.pop_back();
  }

  void check_mix(std::size_t count) {
    const std::size_t size = generation_.size();
    const std::size_t stride = kernels::padded(size);
    const codec::Bytes vectors = product_.vectors.first(count * stride);
    for (std::size_t i = 0; i < count; ++i) codec::draw(random_.word(), {}, size, vectors.subspan(i * stride, stride));
    Bytes payloads(count * length);
    generation_.mix(count, payloads, length, product_);
    arithmetic_.multiply(product_.matrix());
    const Bytes last(&vectors[(count - 1) * stride], &vectors[(count - 1) * stride] + size);
    EXPECT_FALSE(raises_rank(last));
    EXPECT_EQ(Bytes(payloads.end() - length, payloads.end()), combination(sources_, last));
  }

  void check_source_packet() {
    const std::size_t index = random_.below(generation_.size());
    Bytes payload(length);
    ASSERT_EQ(generation_.decode_one(index, payload, product_), !raises_rank(unit(index)));
    if (raises_rank(unit(index))) return;
    if (!product_.matrix().outputs.empty()) arithmetic_.multiply(product_.matrix());
    EXPECT_EQ(payload, sources_[index]);
  }

  void finish() {
    while (!generation_.is_complete()) add(false);
    check_mix(7);
    Bytes data(generation_.size() * length);
    generation_.decode(data, product_);
    if (!product_.matrix().outputs.empty()) arithmetic_.multiply(product_.matrix());
    EXPECT_EQ(data, joined(sources_));
  }

 private:
  static constexpr std::size_t length = 70;

  [[nodiscard]] Bytes unit(std::size_t index) const {
    Bytes vector(generation_.size());
    vector[index] = 1;
    return vector;
  }
  [[nodiscard]] bool raises_rank(const Bytes& vector) const {
    std::vector<Bytes> rows = held_;
    rows.push_back(vector);
    return rank_of(rows) > held_.size();
  }

  kernels::Arithmetic arithmetic_;
  codec::Generation generation_;
  codec::Product product_;
  Random random_;
  std::vector<Bytes> sources_;
  std::vector<Bytes> held_;
};

TEST_P(Generations, TakeSourceAndCodedPacketsInAnyOrderAsTheTextbookDoes) {
  if (GetParam().arithmetic == nullptr) GTEST_SKIP() << "the codec's coefficients stay on the host";
  for (const std::size_t size : {1, 2, 9, 12}) {
    GenerationWalk walk(GetParam().arithmetic(), size);
    for (std::size_t step = 0; step < 24; ++step) {
      walk.add(step < 4 || step % 3 == 0);
      walk.check_mix(1 + step % 7);
      walk.check_source_packet();
      if (step % 4 == 3) walk.evict();
    }
    walk.finish();
  }
}

}  // namespace
}  // namespace popnetcod::test
