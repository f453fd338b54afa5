#include "popnetcod/codec.hpp"

#include <gmock/gmock.h>

#include <random>

#include "support/files.hpp"
#include "support/row_workbench.hpp"

namespace popnetcod::test {
namespace {

Bytes data_for(const CodecOptions& options) {
  Random random(options.generation_size, Purpose::codec);
  return random_bytes(random, options.generation_size * options.packet_size);
}

Codec filled_from(Codec& source, const CodecOptions& options) {
  Codec codec(options);
  while (!codec.complete()) codec.add(source.emit());
  return codec;
}

/// A hash of all that a seeded walk over a codec's calls gives.
std::uint64_t hash_of_walk(std::size_t k) {
  std::mt19937_64 random(k);
  const auto bytes = [&](std::size_t count) {
    Bytes drawn(count);
    for (std::uint8_t& byte : drawn) byte = static_cast<std::uint8_t>(random());
    return drawn;
  };
  std::uint64_t hash = 0;
  const auto see = [&](const Bytes& seen) {
    for (const std::uint8_t byte : seen) hash = hash * 1'000'003 + byte;
  };
  const CodecOptions options{k, 40, 7};
  Codec codec(options, bytes(k * 40));
  for (std::size_t step = 0; step < 300; ++step) {
    CodedPacket many{Bytes(7 * k), Bytes(7 * 40)};
    codec.emit_into(many.coefficients, many.payload);
    see(many.coefficients);
    see(many.payload);
    if (codec.complete()) see(codec.decode());
    if (step % 20 < 7 && codec.rank() > 1) codec.evict();
    CodedPacket packet{step % 2 == 0 ? bytes(k) : Bytes(k), bytes(40)};
    packet.coefficients[random() % k] = 1;
    if (step % 20 >= 5) hash += codec.add(packet) ? 1 : 0;
  }
  return hash;
}

// The hashes are from the library of release 1.1.
TEST(Codec, GivesTheBytesThatItAlwaysGave) {
  EXPECT_EQ(hash_of_walk(3), 0x1CBDD668D42A959CU);
  EXPECT_EQ(hash_of_walk(20), 0x955AFB4EE7E89427U);
  EXPECT_EQ(hash_of_walk(100), 0x7D28F85A6765116CU);
}

TEST(Codec, DecodesThroughARelayThatEvicts) {
  for (const auto& [k, bytes] : {std::pair<std::size_t, std::size_t>{1, 1}, {2, 65536}, {100, 1250}, {256, 33}}) {
    const Bytes data = data_for({k, bytes});
    Codec source({k, bytes, 1}, data);
    Codec relay({k, bytes, 2});
    Codec sink({k, bytes, 3});
    for (int i = 1; !sink.complete(); ++i) {
      relay.add(source.emit());
      sink.add(relay.emit());
      if (i % 4 == 0) relay.evict();
    }
    EXPECT_EQ(sink.decode(), data) << k << " x " << bytes;
  }
}

// A generation needs the sum over i >= 1 of 1 / (256^i - 1) = 0.0039 extra packets.
TEST(Codec, AFullRankSourceWastesAboutFourPacketsInAThousandGenerations) {
  constexpr int generations = 20'000;
  Codec source({4, 1}, data_for({4, 1}));
  int extra = 0;
  for (int i = 0; i < generations; ++i) {
    for (Codec sink({4, 1}); !sink.complete();) extra += sink.add(source.emit()) ? 0 : 1;
  }
  EXPECT_NEAR(extra, 0.0039 * generations, 3 * std::sqrt(0.0039 * generations));
}

TEST(Codec, TwoNodesThatEvictHalfKeepDifferentHalves) {
  constexpr std::size_t k = 40;
  Codec source({k, 1}, data_for({k, 1}));
  Codec sink({k, 1});
  for (const std::uint64_t seed : {2, 3}) {
    Codec router = filled_from(source, {k, 1, seed});
    while (router.rank() > k / 2) router.evict();
    for (std::size_t i = 0; i < k; ++i) sink.add(router.emit());
  }
  EXPECT_GE(sink.rank(), k - 1);
}

TEST(Codec, RefusesWrongSizesAndCallsOutOfTurn) {
  EXPECT_THAT(refusal([] { return Codec({257, 1}); }), testing::HasSubstr("generation size is 257"));
  EXPECT_THAT(refusal([] { return Codec({2, 2}, Bytes(5)); }), testing::HasSubstr("must be 4"));
  Codec empty({2, 2});
  EXPECT_THROW(static_cast<void>(empty.emit()), InputError);
  EXPECT_THROW(static_cast<void>(empty.decode()), InputError);
  EXPECT_THROW(empty.add({{1}, {1, 2}}), InputError);
}

TEST(Codec, ManyAtOnceAreThePacketsOneByOne) {
  constexpr std::size_t count = 300;
  const CodecOptions options{7, 33};
  const Bytes data = data_for(options);
  Bytes coefficients(count * 7);
  Bytes payloads(count * 33);
  Codec(options, data).emit_into(coefficients, payloads);
  Codec source(options, data);
  for (std::size_t i = 0; i < count; ++i) {
    const CodedPacket packet = source.emit();
    ASSERT_TRUE(std::ranges::equal(packet.coefficients, std::span(coefficients).subspan(i * 7, 7)));
    ASSERT_TRUE(std::ranges::equal(packet.payload, std::span(payloads).subspan(i * 33, 33)));
  }
  Codec sink(options);
  EXPECT_EQ(sink.add_many(coefficients, payloads), 7);
  Bytes decoded(data.size());
  sink.decode_into(decoded);
  EXPECT_EQ(decoded, data);
  EXPECT_THROW(sink.add_many(coefficients, decoded), InputError);
}

}  // namespace
}  // namespace popnetcod::test
