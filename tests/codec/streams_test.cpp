#include <gmock/gmock.h>

#include <random>

#include "support/packets.hpp"
#include "support/program.hpp"

namespace popnetcod::test {
namespace {

using testing::HasSubstr;

const EncoderOptions tiny_code{.generation_size = 4, .packet_size = 10, .seed = 1};

/// The decoder's error, if any.
std::string failure_of_decoding(MemoryEnds& memory, std::size_t room = codec::waiting_bytes) {
  try {
    decode_stream(memory.ends, {}, room);
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return "";
}

TEST(Streams, OfAnyLengthPassARelayInPiecesOfAnySize) {
  for (const std::size_t length : {0, 1, 39, 40, 41, 80, 1234}) {
    Bytes first_packets;
    for (const std::size_t piece : {1, 40, 57, 9999}) {
      MemoryEnds source(noise(length), piece);
      encode_stream(source.ends, tiny_code, 2);
      MemoryEnds relay(source.output, piece);
      recode_stream(relay.ends, {.seed = 1}, 0.5, 0.1);
      MemoryEnds sink(relay.output, piece);
      ASSERT_EQ(failure_of_decoding(sink), "");
      EXPECT_EQ(sink.output, source.input) << length << " in pieces of " << piece;
      EXPECT_EQ(relay.warnings + sink.warnings, "");
      if (piece == 1) first_packets = relay.output;
      EXPECT_EQ(relay.output, first_packets);
    }
  }
}

TEST(Streams, OfAFileAreTheLibrarysPacketsUnlessItChanges) {
  for (const std::size_t length : {0, 80, 333}) {
    MemoryEnds file(noise(length), 57);
    file.ends.rewind = [&] { file.position = 0; };
    encode_stream(file.ends, tiny_code, 0.3);
    EXPECT_EQ(file.output, joined(Encoder(file.input, tiny_code).packets(0.3)));
  }
  for (const Bytes& later : {noise(333, 2), noise(100), noise(999)}) {
    MemoryEnds file(noise(333), 57);
    file.ends.rewind = [&] {
      file.position = 0;
      file.input = later;
    };
    EXPECT_THROW(encode_stream(file.ends, tiny_code, 0.3), std::runtime_error);
  }
}

TEST(Streams, AreDecodedInAnyOrderWithLittleMemory) {
  const Bytes data = noise(4001);
  std::vector<Bytes> packets = Encoder(data, tiny_code).packets(0.5);
  std::ranges::shuffle(packets, std::mt19937(1));
  for (const std::size_t room : {0, 10'000, 1'000'000}) {
    MemoryEnds relay(joined(packets), 500);
    recode_stream(relay.ends, {.seed = 1}, 2, 0, room);
    MemoryEnds sink(relay.output, 500);
    EXPECT_EQ(failure_of_decoding(sink, room), "");
    EXPECT_EQ(sink.output, data) << room;
  }
}

TEST(Streams, SayWhichGenerationsLackPackets) {
  const Bytes data = noise(4000);
  std::vector<Bytes> packets = Encoder(data, tiny_code).packets();
  packets.resize(396);
  packets.erase(packets.begin() + 200, packets.begin() + 203);
  packets.erase(packets.begin() + 9);
  for (const std::size_t room : {0, 10'000, 1'000'000}) {
    MemoryEnds sink(joined(packets), 500);
    EXPECT_EQ(failure_of_decoding(sink, room),
              "input: packets are lacking in 3 of 100 generations: generation 2 lacks 1, generation 50 lacks 3, "
              "generation 99 lacks 4");
    EXPECT_EQ(sink.output, noise(80));
  }
  MemoryEnds source(data);
  encode_stream(source.ends, tiny_code, 0);
  MemoryEnds cut({source.output.begin(), source.output.begin() + 8 * 42});
  EXPECT_THAT(failure_of_decoding(cut), HasSubstr("all after generation 1 is lacking"));
}

TEST(Streams, SkipAndCountDamagedAndForeignPackets) {
  const Bytes data = noise(400);
  const Bytes other = noise(400, 2);
  for (std::size_t byte = 0; byte < 42; ++byte) {
    std::vector<Bytes> packets = Encoder(data, tiny_code).packets(1);
    for (const std::size_t packet : {1, 2, 30, 79}) packets[packet][byte] ^= 0x40U;
    packets[40].resize(30);
    packets[50] = Encoder(other, tiny_code).packet(0);
    MemoryEnds sink(joined(packets), 100);
    ASSERT_EQ(failure_of_decoding(sink), "");
    EXPECT_EQ(sink.output, data);
    EXPECT_THAT(sink.warnings, testing::AllOf(HasSubstr("skipped 5 damaged packets"), HasSubstr("1 foreign packet")));
  }
}

TEST(Streams, NeverTakePacketsWithinTheDataForTheData) {
  const Bytes secret = noise(5);
  const Bytes data = Encoder(secret, tiny_code).packet(0);
  Bytes packets = joined(Encoder(data, {.seed = 1}).packets(3));
  packets[3] ^= 1U;
  MemoryEnds sink(packets);
  EXPECT_THAT(failure_of_decoding(sink), HasSubstr("unclear which is meant"));
  EXPECT_EQ(sink.output, Bytes());
}

Exit shell(const std::string& script, const Scratch& folder) {
  return Process({"bash", "-c", "set -o pipefail; cd " + folder / "" + "; p=" + program()[0] + "; " + script}).wait();
}

TEST(CodingCommands, CopyAFileAndAPipeThroughALossyRelay) {
  Scratch folder;
  const Bytes bytes = noise(1'500'000);
  const std::string data(bytes.begin(), bytes.end());
  folder.write("data", data);
  const Exit exit = shell(
      "$p encode data --redundancy 0.6 --seed 1 | $p recode --drop 0.1 --redundancy 0.3 --seed 2 | $p decode --out "
      "copy &&"
      "cat data | $p encode --field 4 --density 0.5 --systematic off --redundancy 1 --seed 1 | $p decode",
      folder);
  EXPECT_EQ(exit.status, 0) << exit.err;
  EXPECT_EQ(exit.err, "");
  EXPECT_TRUE(contents(folder / "copy") == data);
  EXPECT_TRUE(exit.out == data);
}

TEST(CodingCommands, LeaveTheOutputAsItWasIfPacketsAreLacking) {
  Scratch folder;
  folder.write("data", std::string(100'000, 'x'));
  folder.write("old", "precious");
  fs::create_symlink("old", folder / "link");
  for (const std::string out : {"new", "old", "link"}) {
    const Exit exit =
        shell("$p encode data --redundancy 0 --out packets; head -c -1 packets | $p decode --out " + out, folder);
    EXPECT_EQ(exit.status, 1);
    EXPECT_THAT(exit.err, HasSubstr("generation 2 lacks 1"));
  }
  EXPECT_EQ(shell("ls; cat old", folder).out, "data\nlink\nold\npackets\nprecious");
}

TEST(CodingCommands, RefuseBadUsageAndNameTheCause) {
  Scratch folder;
  folder.write("data", "plain text");
  for (const auto& [arguments, cause] :
       std::map<std::string, std::string>{{"encode absent", "absent: No such file"},
                                          {"encode .", "is a folder"},
                                          {"encode data --out data", "destroy the input"},
                                          {"encode data --out absent/packets", "--out: cannot write"},
                                          {"encode data --field 3", "--field"},
                                          {"encode data --density 0", "--density"},
                                          {"recode data --drop 10", "--drop"},
                                          {"decode data", "data does not begin with packets"},
                                          {"decode /dev/zero", "does not begin with packets"}}) {
    const Exit exit = shell("$p " + arguments, folder);
    EXPECT_EQ(exit.status, 2) << arguments;
    EXPECT_THAT(exit.err, HasSubstr(cause));
  }
}

TEST(CodingCommands, StopOnCtrlCAndLeaveNothing) {
  const Scratch folder;
  Process encoding(program() + words("encode /dev/zero --out") + Arguments{folder / "packets"});
  ASSERT_TRUE(await_file(folder / "packets.partial"));
  encoding.signal(SIGINT);
  EXPECT_EQ(encoding.wait().status, 1);
  EXPECT_TRUE(fs::is_empty(folder / ""));
}

}  // namespace
}  // namespace popnetcod::test
