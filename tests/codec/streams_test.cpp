#include <gmock/gmock.h>

#include <random>

#include "base/atomic_file.hpp"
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

/// Packets of 132 bytes, each of whose payloads holds all packets of other data.
std::vector<Bytes> nested_packets(Bytes& data) {
  const Bytes inner = noise(5);
  Bytes part = joined(Encoder(inner, tiny_code).packets(1));
  part.resize(100);
  data = joined({part, part, part});
  return Encoder(data, {.packet_size = 100, .seed = 1}).packets(1);
}

TEST(Streams, NeverTakePacketsWithinTheDataForTheData) {
  Bytes data;
  const Bytes sound = joined(nested_packets(data));
  for (std::size_t byte = 0; byte < 264; ++byte) {
    for (const std::size_t piece : {1, 9999}) {
      Bytes packets = sound;
      packets[byte] ^= 1U;
      MemoryEnds sink(packets, piece);
      ASSERT_EQ(failure_of_decoding(sink), "") << byte;
      EXPECT_EQ(sink.output, data);
      EXPECT_EQ(sink.warnings, "input: skipped 1 damaged packet\n") << byte;
    }
  }
}

TEST(Streams, ThatAreCutNeverGiveThePacketsWithinTheData) {
  Bytes data;
  const Bytes sound = joined(nested_packets(data));
  const auto expect_refusal = [](const Bytes& packets, const std::string& cause) {
    MemoryEnds sink(packets);
    EXPECT_THAT(failure_of_decoding(sink), HasSubstr(cause)) << packets.size();
    EXPECT_EQ(sink.output, Bytes());
  };
  for (std::ptrdiff_t end = 1; end < 132; ++end) {
    expect_refusal({sound.begin(), sound.begin() + end}, "shorter than its header says");
    MemoryEnds relay({sound.begin(), sound.begin() + end});
    EXPECT_THROW(recode_stream(relay.ends, {}, 0, 0), std::runtime_error);
    EXPECT_EQ(relay.output, Bytes());
  }
  expect_refusal({sound.begin() + 20, sound.end()},
                 "unclear which is meant; choose with `tail -c +9` or `tail -c +113`");
  expect_refusal({sound.begin() + 20, sound.begin() + 130}, "begins and ends with damage");
}

TEST(Streams, AreDeliveredBeforeTheInputEndsEvenIfJoinedMidway) {
  const Bytes data = noise(100'000);
  const Bytes once = joined(Encoder(data, {.seed = 1}).packets(0.1));
  for (const std::ptrdiff_t start : {0, 500}) {
    MemoryEnds sink(joined({{once.begin() + start, once.end()}, once, once}), 1000);
    std::size_t read_by_then = SIZE_MAX;
    sink.ends.deliver = [&] {
      EXPECT_TRUE(sink.output == data);
      read_by_then = sink.position;
    };
    EXPECT_EQ(failure_of_decoding(sink), "");
    EXPECT_LT(read_by_then, 2 * once.size());
    EXPECT_EQ(sink.position, sink.input.size());
  }
}

TEST(Streams, ThatShareASeedAndABeginningAreNamedAsACause) {
  MemoryEnds first(joined({noise(40), noise(80, 2)}));
  MemoryEnds second(joined({noise(40), noise(80, 3)}));
  for (MemoryEnds* const source : {&first, &second}) encode_stream(source->ends, tiny_code, 0);
  first.output.resize(8 * 42);
  MemoryEnds sink(joined({first.output, second.output}));
  EXPECT_THAT(failure_of_decoding(sink), HasSubstr("the same --seed"));
}

TEST(Streams, WarnOfEachGenerationThatIsSentBelowItsRank) {
  const auto expect_warning = [](const MemoryEnds& sender) {
    Decoder decoder;
    decoder.add_many(sender.output);
    EXPECT_THAT(sender.warnings,
                HasSubstr("independent in " + std::to_string(decoder.missing().size()) + " of 100 generations"));
  };
  EncoderOptions code{.generation_size = 4, .packet_size = 10, .field = 2, .seed = 1};
  MemoryEnds source(noise(4000), 300);
  encode_stream(source.ends, code, 0);
  EXPECT_EQ(source.warnings, "");
  MemoryEnds relay(source.output, 300);
  recode_stream(relay.ends, {.seed = 1}, 0.1, 0);
  expect_warning(relay);

  code.systematic = false;
  MemoryEnds small_field(source.input);
  encode_stream(small_field.ends, code, 0.1);
  expect_warning(small_field);
  code.field = 256;
  code.density = 0.004;
  MemoryEnds sparse(source.input);
  encode_stream(sparse.ends, code, 1);
  expect_warning(sparse);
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
  EXPECT_EQ(shell("ls -A; cat old", folder).out, "data\nlink\nold\npackets\nprecious");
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
                                          {"encode data >&-", "standard output is closed"},
                                          {"encode data --field 2 --field 4", "--field is given twice"},
                                          {"recode data --field 2", "the packets tell it"},
                                          {"decode data data", "pipe them in with cat"},
                                          {"recode data --drop 10", "--drop"},
                                          {"decode data", "data does not begin with packets"},
                                          {"decode /dev/zero", "does not begin with packets"}}) {
    const Exit exit = shell("$p " + arguments, folder);
    EXPECT_EQ(exit.status, 2) << arguments;
    EXPECT_THAT(exit.err, HasSubstr(cause));
  }
}

TEST(CodingCommands, StopOnAnySignalAndLeaveNothing) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGUSR1, SIGALRM}) {
    const Scratch folder;
    Process encoding(Arguments{"env", "--default-signal"} + program() + words("encode /dev/zero --out") +
                     Arguments{folder / "packets"});
    for (int i = 0; i < 60'000 && fs::is_empty(folder / ""); ++i)
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    ASSERT_FALSE(fs::is_empty(folder / ""));
    encoding.signal(signal);
    EXPECT_EQ(encoding.wait().status, signal == SIGINT || signal == SIGTERM ? 1 : 128 + signal);
    EXPECT_TRUE(fs::is_empty(folder / "")) << signal;
  }
}

TEST(CodingCommands, LeaveNothingWhenCtrlCHasToForceThem) {
  const Scratch folder;
  // The warning at the input's end blocks on a full pipe, where no flag is looked at.
  const Exit exit = shell(
      "mkdir out; mkfifo err; exec 3<>err; dd if=/dev/zero of=err bs=1 oflag=nonblock 2>/dev/null;"
      "(echo hi | $p encode; echo junk) >in; $p recode in --out out/packets 2>err & id=$!;"
      "until [ -n \"$(ls -A out)\" ]; do sleep .01; done; sleep .3; kill -INT $id;"
      "for i in {1..500}; do [ -z \"$(ls -A out)\" ] && break; sleep .01; done; ls -A out; kill -KILL $id",
      folder);
  EXPECT_EQ(exit.out, "");
}

TEST(CodingCommands, PutTheOutputInPlaceWhileTheSenderGoesOn) {
  Scratch folder;
  folder.write("data", "text");
  const Exit exit = shell(
      "for i in {1..500}; do [ -e copy ] && break; $p encode data; sleep .01; done | $p decode --out copy &&"
      "($p encode data; for i in {1..500}; do [ -s piped ] && break; sleep .01; done; cat piped >&2) | $p decode "
      ">piped &&"
      "($p encode data; for i in {1..500}; do [ -e kept ] && break; sleep .01; done; cat kept >&2) | $p decode --out "
      "kept",
      folder);
  EXPECT_EQ(exit.status, 0);
  EXPECT_EQ(exit.err, "texttext");
}

TEST(CodingCommands, TouchNothingButTheOutputAndKeepItsMode) {
  Scratch folder;
  folder.write("data", "text");
  const Exit exit = shell(
      "set -e; umask 022; $p encode data --out packets; echo mine >other; ln -s other out.partial;"
      "$p decode packets --out out; cat out.partial; stat -c %a out;"
      "for mode in 600 755 444; do chmod $mode out; $p decode packets --out out; stat -c %a out; done;"
      "$p decode packets --out " +
          std::string(255, 'n') +
          ";"
          "for out in /dev/stdout /dev/fd/1; do $p decode packets --out $out >>other; done; cat other;"
          "(cat packets; echo junk) | $p recode --out quiet 2>&-; $p decode quiet",
      folder);
  EXPECT_EQ(exit.err, "");
  EXPECT_EQ(exit.out, "mine\n644\n600\n755\n444\nmine\ntexttexttext");
}

TEST(AtomicFiles, OfOneNameDoNotMeetAndOnlyAbandonedOnesAreRemoved) {
  Scratch folder;
  folder.write(".popnetcod-unfinished-1", "killed");
  {
    AtomicFile first(folder / "out");
    AtomicFile failing(folder / "out");
    first.write("first");
    failing.write(std::string(100'000, 'x'));
    write_file(folder / "out", "quick");
    AtomicFile::remove_abandoned(folder / "");
    EXPECT_EQ(contents(folder / "out"), "quick");
    first.commit();
  }
  EXPECT_EQ(shell("ls -A; cat out", folder).out, "out\nfirst");
}

}  // namespace
}  // namespace popnetcod::test
