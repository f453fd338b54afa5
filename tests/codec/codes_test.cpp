// Fields, density and systematic coding, against theory.
#include <gtest/gtest.h>

#include <set>

#include "codec/coefficients.hpp"
#include "codec/wire.hpp"
#include "support/packets.hpp"

namespace popnetcod::test {
namespace {

Bytes coefficients_of(const Bytes& packet) {
  codec::WirePacket read;
  EXPECT_EQ(codec::read_packet(packet, read), codec::Defect::none);
  const codec::Vector vector = read.coefficients();
  return {vector.begin(), vector.begin() + static_cast<std::ptrdiff_t>(read.header.layout.generation_size)};
}

/// The field of q elements is the solutions of x^q = x.
bool is_in_field(std::uint8_t element, std::size_t order) {
  std::uint8_t power = element;
  for (std::size_t exponent = 1; exponent < order; exponent *= 2) power = times(power, power);
  return power == element;
}

TEST(Codes, SourcesAndRecodersUseAllOfTheirFieldAndNothingElse) {
  const Bytes data = noise(40);
  for (const auto& [field, vector_bytes] : {std::pair<std::size_t, std::size_t>{2, 5}, {4, 10}, {16, 20}, {256, 40}}) {
    Encoder encoder(data, {.generation_size = 40, .packet_size = 1, .field = field, .systematic = false, .seed = 1});
    Recoder recoder({.seed = 2});
    std::set<std::uint8_t> encoded;
    std::set<std::uint8_t> recoded;
    for (const Bytes& packet : encoder.packets(1.5)) {
      recoder.add(packet);
      for (const std::uint8_t element : coefficients_of(packet)) encoded.insert(element);
      for (const std::uint8_t element : coefficients_of(recoder.packet(0))) recoded.insert(element);
    }
    EXPECT_EQ(encoded.size(), field);
    EXPECT_EQ(recoded, encoded);
    for (const std::uint8_t element : encoded) EXPECT_TRUE(is_in_field(element, field)) << field;
    EXPECT_EQ(encoder.packet_bytes(), 32 + 1);
    EXPECT_EQ(recoder.packet_bytes(), 32 + vector_bytes + 1);
  }
}

// At rank k - i a packet is useless with the chance p = q^-i, so the wait there adds p / (1 - p) packets to the mean,
// and p / (1 - p)^2 to the variance.
TEST(Codes, DenseOnesNeedTheExtraPacketsOfTheory) {
  constexpr std::size_t size = 20;
  constexpr std::size_t generations = 2000;
  const Bytes data = noise(size * generations);
  for (const auto& [field, mean] :
       {std::pair<std::size_t, double>{2, 1.607}, {4, 0.421}, {16, 0.0708}, {256, 0.0039}}) {
    double variance = 0;
    for (double p = 1.0 / static_cast<double>(field); p > 1e-9; p /= static_cast<double>(field))
      variance += p / (1 - p) / (1 - p);
    Encoder encoder(data, {.generation_size = size, .packet_size = 1, .field = field, .systematic = false, .seed = 1});
    Recoder recoder({.seed = 2});
    Bytes buffer(size * generations * 64);
    const auto extra_from = [&](auto& sender) {
      Decoder decoder;
      std::size_t bytes = 0;
      for (PacketCounts wanted = encoder.counts(0); !wanted.empty(); wanted = decoder.missing()) {
        const std::span packets = std::span(buffer).first(sender.packets_into(wanted, buffer));
        decoder.add_many(packets);
        recoder.add_many(packets);
        bytes += packets.size();
      }
      EXPECT_EQ(decoder.data(), data);
      const std::size_t packets = bytes / sender.packet_bytes();
      return static_cast<double>(packets) / generations - size;
    };
    EXPECT_NEAR(extra_from(encoder), mean, 3.5 * std::sqrt(variance / generations)) << field;
    EXPECT_NEAR(extra_from(recoder), mean, 3.5 * std::sqrt(variance / generations)) << field;
  }
}

TEST(Codes, TheShareOfNonZeroCoefficientsIsTheDensityTimesThatOfTheField) {
  const Bytes data = noise(256);
  for (const auto& [field, density] : {std::pair<std::size_t, double>{256, 0.03}, {2, 0.1}, {16, 0.75}}) {
    Encoder encoder(
        data,
        {.generation_size = 256, .packet_size = 1, .field = field, .density = density, .systematic = false, .seed = 1});
    double drawn = 0;
    double non_zero = 0;
    for (const Bytes& packet : encoder.packets(3)) {
      drawn += 256;
      non_zero += 256 - static_cast<double>(std::ranges::count(coefficients_of(packet), 0));
    }
    const double expected = drawn * density * (1 - 1.0 / static_cast<double>(field));
    EXPECT_NEAR(non_zero, expected, 3.5 * std::sqrt(expected)) << field;
  }
}

TEST(Codes, NoSourceSendsAVectorOfZeros) {
  const Bytes data = noise(2);
  Encoder encoder(
      data, {.generation_size = 2, .packet_size = 1, .field = 2, .density = 0.01, .systematic = false, .seed = 1});
  for (const Bytes& packet : encoder.packets(20)) EXPECT_NE(coefficients_of(packet), Bytes(2));
}

TEST(Codes, ASystematicOneSendsTheDataFirstAndThenNeedsAPacketForEachLoss) {
  const Bytes data = noise(30 * 7);
  Encoder encoder(data, {.generation_size = 30, .packet_size = 7, .seed = 1});
  Decoder decoder;
  for (std::ptrdiff_t i = 0; i < 30; ++i) {
    const Bytes packet = encoder.packet(0);
    EXPECT_EQ(Bytes(packet.begin() + 28, packet.end() - 4), Bytes(data.begin() + 7 * i, data.begin() + 7 * (i + 1)));
    if (i % 6 != 0) decoder.add(packet);
  }
  EXPECT_EQ(decoder.missing(), (PacketCounts{{0, 5}}));
  for (int i = 0; i < 5; ++i) EXPECT_TRUE(decoder.add(encoder.packet(0)));
  EXPECT_EQ(decoder.data(), data);
}

}  // namespace
}  // namespace popnetcod::test
