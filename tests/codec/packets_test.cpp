#include "support/packets.hpp"

#include <gmock/gmock.h>

#include <set>

#include "codec/number_set.hpp"
#include "popnetcod/codec.hpp"
#include "support/files.hpp"
#include "text/words.hpp"

namespace popnetcod::test {
namespace {

using testing::HasSubstr;

struct TestVector {
  Bytes data;
  std::vector<Bytes> packets;
};

std::vector<TestVector> test_vectors() {
  std::vector<TestVector> vectors;
  for (const std::string& line : text::split(contents(fixture("packets-v1.txt")), '\n')) {
    if (line.starts_with('>')) vectors.push_back({{line.begin() + 1, line.end()}, {}});
    if (!line.starts_with("c9")) continue;
    Bytes& packet = vectors.back().packets.emplace_back();
    for (std::size_t i = 0; i < line.size(); i += 2)
      packet.push_back(static_cast<std::uint8_t>(std::stoi(line.substr(i, 2), nullptr, 16)));
  }
  return vectors;
}

TEST(Packets, OfVersionOneKeepOpening) {
  const std::vector<TestVector> vectors = test_vectors();
  ASSERT_EQ(vectors.size(), 6);
  for (const auto& [data, packets] : vectors) {
    Decoder decoder;
    EXPECT_EQ(decoder.add_many(joined(packets)), packets.size());
    EXPECT_EQ(decoder.data(), data);
  }
  const std::vector<Bytes> ours = Encoder(vectors[0].data, {.generation_size = 3, .packet_size = 4}).packets();
  EXPECT_EQ(ours[1], vectors[0].packets[0]);
  EXPECT_EQ(ours[3], vectors[0].packets[3]);
}

TEST(Packets, CarryDataOfAnyLengthThroughALossyRelay) {
  Random random(1, Purpose::codec);
  for (std::uint64_t trial = 0; trial < 150; ++trial) {
    const EncoderOptions options{.generation_size = trial % 25 == 0 ? 256 - random.below(200) : 1 + random.below(20),
                                 .packet_size = 1 + random.below(80),
                                 .field = std::size_t{1} << (1U << random.below(4)),
                                 .density = trial % 3 == 0 ? 0.3 : 1,
                                 .systematic = trial % 2 == 0,
                                 .seed = trial};
    const std::size_t whole = options.generation_size * options.packet_size;
    const Bytes data =
        noise(trial % 4 == 0 ? random.below(3) * whole + random.below(2) : random.below(3 * whole), trial);
    Encoder encoder(data, options);
    Recoder recoder({.seed = trial});
    Decoder decoder;
    for (int round = 0; !decoder.complete(); ++round) {
      ASSERT_LT(round, 50) << trial;
      for (const Bytes& packet : encoder.packets()) {
        if (!random.chance(0.3)) recoder.add(packet);
      }
      decoder.add_many(joined(recoder.packets(0.1)));
    }
    ASSERT_EQ(decoder.data(), data) << trial;
  }
}

TEST(Packets, AreTheSameOnEveryBackEndInAnyBatch) {
  const Bytes data = noise(9'001);
  const auto pipeline = [&](const std::string& backend, bool singly) {
    Encoder encoder(data,
                    {.generation_size = 11, .packet_size = 200, .systematic = false, .seed = 1, .backend = backend});
    Recoder recoder({.seed = 2, .backend = backend});
    const auto send = [&](auto& sender) {
      if (!singly) return joined(sender.packets(0.2));
      std::vector<Bytes> packets;
      for (const auto& [generation, count] : sender.counts(0.2))
        std::generate_n(std::back_inserter(packets), count, [&, number = generation] { return sender.packet(number); });
      return joined(packets);
    };
    recoder.add_many(send(encoder));
    Bytes recoded = send(recoder);
    Decoder decoder({.backend = backend});
    decoder.add_many(recoded);
    EXPECT_EQ(decoder.data(), data) << backend;
    return recoded;
  };
  const Bytes reference = pipeline("scalar", true);
  for (const char* backend : {"auto", "isal", "cuda-emulated"})
    EXPECT_EQ(pipeline(backend, false), reference) << backend;
  const Bytes block = noise(15);
  EXPECT_EQ(Codec({3, 5, 1, "cuda-emulated"}, block).emit().payload, Codec({3, 5, 1}, block).emit().payload);
}

TEST(Packets, AreTheSameOnAnyNumberOfThreads) {
  const Bytes data = noise(300'000);
  const Bytes alone = joined(Encoder(data, {.seed = 1, .threads = 1}).packets(0.5));
  EXPECT_EQ(joined(Encoder(data, {.seed = 1, .threads = 4}).packets(0.5)), alone);
}

TEST(Packets, OfTwoEncodersWithoutSeedsAddUp) {
  const Bytes data = noise(100);
  Decoder decoder;
  for (int i = 0; i < 2; ++i) {
    Encoder encoder(data, {.generation_size = 100, .packet_size = 1, .systematic = false});
    for (int sent = 0; sent < 55; ++sent) decoder.add(encoder.packet(0));
  }
  EXPECT_EQ(decoder.data(), data);
}

TEST(Packets, ComeInTheNumbersAskedFor) {
  const Bytes data = noise(215);
  const Encoder encoder(data, {.generation_size = 100, .packet_size = 1});
  EXPECT_EQ(encoder.counts(0.07), (PacketCounts{{0, 107}, {1, 107}, {2, 17}}));
  EXPECT_EQ(encoder.counts(1e-9), (PacketCounts{{0, 101}, {1, 101}, {2, 16}}));
}

TEST(Decoder, RefusesEveryFlippedBitAndEveryCutAndStaysAsItWas) {
  for (const auto& [data, packets] : test_vectors()) {
    Decoder decoder;
    for (const Bytes& packet : packets) {
      const PacketCounts before = decoder.missing();
      for (std::size_t bit = 0; bit < 8 * packet.size() && &packet - packets.data() < 2; ++bit) {
        Bytes flipped = packet;
        flipped[bit / 8] ^= static_cast<std::uint8_t>(1U << (bit % 8));
        ASSERT_THROW(decoder.add(flipped), InputError) << bit;
        if (bit % 8 == 0) {
          ASSERT_THROW(decoder.add(std::span(packet).first(bit / 8)), InputError) << bit;
        }
      }
      EXPECT_THROW(decoder.add(joined({packet, {0}})), InputError);
      EXPECT_THROW(decoder.add_many(joined({packet, {0}})), InputError);
      ASSERT_EQ(decoder.missing(), before);
      ASSERT_TRUE(decoder.add(packet));
    }
    EXPECT_EQ(decoder.data(), data);
  }
}

TEST(Decoder, RefusesPacketsOfOtherDataOrAnotherEncoding) {
  const Bytes data = noise(100'000);
  Bytes other = data;
  other.back() ^= 1U;
  Decoder decoder;
  decoder.add(Encoder(data).packet(0));
  EXPECT_THAT(refusal([&] { decoder.add(Encoder(other).packet(0)); }), HasSubstr("other data"));
  EXPECT_THAT(refusal([&] { decoder.add(Encoder(data, {.field = 2}).packet(0)); }), HasSubstr("a field of 2,"));
  EXPECT_EQ(decoder.missing(), (PacketCounts{{0, 31}, {1, 32}, {2, 16}}));
}

TEST(Decoder, RefusesImpossibleHeadersWithRightChecksums) {
  const std::vector<Bytes> packets = test_vectors()[0].packets;
  struct Change {
    std::size_t packet;
    std::size_t byte;
    std::uint8_t value;
  };
  // A fourth kind; a sparse source packet; too many generations; a generation, an index and a coefficient past the end.
  for (const Change change : {Change{0, 1, 0x2F}, {0, 5, 1}, {0, 11, 1}, {0, 20, 2}, {0, 24, 3}, {2, 20, 1}}) {
    Bytes packet = packets[change.packet];
    packet[change.byte] = change.value;
    reseal(packet);
    EXPECT_THAT(refusal([&] { Decoder().add(packet); }), HasSubstr("impossible")) << change.byte;
  }
}

TEST(Decoder, SpendsNothingOnAHugeLength) {
  Bytes packet = test_vectors()[0].packets[0];
  packet[10] = 11;  // 47 GB, in four thousand million generations.
  reseal(packet);
  Decoder decoder;
  EXPECT_TRUE(decoder.add(packet));
  EXPECT_EQ(decoder.missing(2), (PacketCounts{{0, 2}, {1, 3}}));
  EXPECT_THAT(refusal([&] { return decoder.data(); }), HasSubstr("generation 0 still lacks 2 packets"));
}

TEST(Decoder, CatchesAWrongPayloadWithARightChecksumByTheHash) {
  for (const std::size_t vector : {0, 4}) {
    std::vector<Bytes> packets = test_vectors()[vector].packets;
    packets[0][28] ^= 1U;
    reseal(packets[0]);
    Decoder decoder;
    decoder.add_many(joined(packets));
    EXPECT_THAT(refusal([&] { return decoder.data(); }), HasSubstr("hash"));
    EXPECT_THAT(refusal([&] {
                  for (const std::uint64_t generation : decoder.finished()) static_cast<void>(decoder.take(generation));
                }),
                HasSubstr("hash"));
  }
}

TEST(Decoder, GivesPartsOfTheDataEarlyAndFreesThem) {
  const auto [data, packets] = test_vectors()[0];
  const auto text_of = [](const Bytes& bytes) { return std::string(bytes.begin(), bytes.end()); };
  Decoder decoder;
  decoder.add_many(joined({packets[0], packets[1], packets[3]}));
  EXPECT_EQ(text_of(decoder.source_packet(0, 1).value()), "ork ");
  EXPECT_EQ(decoder.source_packet(0, 0), std::nullopt);
  EXPECT_EQ(text_of(decoder.source_packet(1, 0).value()), "ng");
  EXPECT_THAT(decoder.finished(), testing::ElementsAre(1));
  EXPECT_THAT(refusal([&] { return decoder.take(0); }), HasSubstr("lacks 1 packet"));
  EXPECT_EQ(text_of(decoder.take(1)), "ng");
  EXPECT_FALSE(decoder.add(packets[3]));
  EXPECT_THAT(refusal([&] { return decoder.take(1); }), HasSubstr("taken already"));
  decoder.add(packets[2]);
  EXPECT_TRUE(decoder.complete());
  EXPECT_THAT(refusal([&] { return decoder.data(); }), HasSubstr("were taken"));
  EXPECT_EQ(text_of(decoder.take(0)), "network codi");
}

TEST(Decoder, LearnsAStreamsLengthFromItsLastGeneration) {
  const auto [data, packets] = test_vectors()[4];
  Decoder decoder;
  decoder.add(packets[1]);
  EXPECT_EQ(decoder.size(), std::nullopt);
  decoder.add(packets[0]);
  EXPECT_FALSE(decoder.complete());
  EXPECT_EQ(decoder.missing(), (PacketCounts{{2, 1}}));
  decoder.add(packets[2]);
  EXPECT_EQ(decoder.size(), 14);
}

TEST(Encoder, RefusesBadOptionsAndCalls) {
  const Bytes data(10);
  for (const EncoderOptions& options : {EncoderOptions{.generation_size = 0},
                                        {.packet_size = 65537},
                                        {.field = 8},
                                        {.density = 0},
                                        {.density = NAN},
                                        {.backend = "abacus"}})
    EXPECT_THROW(Encoder(data, options), InputError);
  Encoder encoder(data);
  Bytes buffer(encoder.packet_bytes());
  EXPECT_THROW(static_cast<void>(encoder.packet(1)), InputError);
  EXPECT_THROW(static_cast<void>(encoder.packets(-0.1)), InputError);
  EXPECT_THROW(encoder.packets_into({{0, SIZE_MAX}}, buffer), InputError);
  EXPECT_THROW(static_cast<void>(Recoder().packet(0)), InputError);
  EXPECT_EQ(encoder.packet(0), Encoder(data).packet(0));
}

TEST(NumberSet, IsASet) {
  Random random(1, Purpose::codec);
  codec::NumberSet ours;
  std::set<std::uint64_t> plain;
  while (plain.size() < 60) {
    const std::uint64_t number = random.below(60);
    std::uint64_t absent = number;
    while (plain.contains(absent)) ++absent;
    ASSERT_EQ(ours.first_absent(number), absent);
    if (plain.insert(number).second) ours.insert(number);
  }
}

}  // namespace
}  // namespace popnetcod::test
