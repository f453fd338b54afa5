#include "formats/trace/trace.hpp"

#include "support/program.hpp"
#include "support/runs.hpp"

namespace popnetcod::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

scenario::Settings trace_settings(const Keys& keys) {
  scenario::Settings settings;
  for (const auto& [key, value] : keys) settings.set(key, value);
  return settings;
}

formats::Trace trace_of(const std::string& bytes, const Keys& keys = {}) {
  return formats::read_trace(text::Input::of_bytes("trace", bytes), trace_settings(keys));
}

std::vector<std::string> requests_of(const std::string& text, const Keys& keys = {}) {
  std::vector<std::string> requests;
  const scenario::Settings settings = trace_settings(keys);  // The reader refers to them.
  const auto reader = formats::open_trace_table(text::Input::of_bytes("trace", text), settings);
  for (formats::TraceReader::Row row; reader->next(row);)
    requests.push_back((row.number ? std::to_string(*row.number) : std::string(row.id)) +
                       (row.bytes ? ":" + std::to_string(std::lround(*row.bytes)) : ""));
  return requests;
}

TEST(Trace, FindsItsColumnsOrIsToldThem) {
  EXPECT_THAT(requests_of("a\n\n010\n10"), ElementsAre("a", "010", "10"));
  EXPECT_THAT(requests_of("5 a 100\n6\tb  200 \n"), ElementsAre("a:100", "b:200"));
  EXPECT_THAT(requests_of("Exported today\nTime;Obj_ID;Size\n1;\"a;b\";100,0\n"), ElementsAre("a;b:100"));
  EXPECT_THAT(requests_of("1,2,3,4\n5,6,7,8", {{"trace.id_column", "4"}, {"trace.size_column", "1"}}),
              ElementsAre("4:1", "8:5"));
  EXPECT_THAT(requests_of("when,what\n1,x", {{"trace.id_column", "What"}}), ElementsAre("x"));
}

TEST(Trace, SaysWhenItTakesRowsForATitle) {
  EXPECT_THAT(trace_of("apple\nkey\npear").notes, has_note("above line 2 for a title"));
  EXPECT_THAT(trace_of("key\npear").notes, ElementsAre());
}

TEST(Trace, PassesOverTheHeaderOfAFileJoinedToIt) {
  EXPECT_THAT(requests_of("key\na\nb\nkey\na"), ElementsAre("a", "b", "a"));
  EXPECT_THAT(trace_of("Key,size\na,1\nKey,size\nb,2").notes, has_note("1 row of the trace repeated the header"));
}

TEST(Trace, DoubtsTimesThatLookLikeDates) {
  for (const std::string time : {"20200131", "20200131115959"})
    EXPECT_THAT(trace_of("time,key\n" + time + ",a").notes, ElementsAre(HasSubstr("dates without separators")));
  EXPECT_THAT(trace_of("time,key\n20201331,a").notes, ElementsAre());
}

TEST(Trace, RefusesWhatItCouldMisread) {
  EXPECT_THAT(refusal([] { requests_of("1,2,3,4"); }), HasSubstr("--set trace.id_column=N"));
  EXPECT_THAT(refusal([] { requests_of("when,what,where\n1,2,3"); }), HasSubstr("--set trace.id_column=N"));
  EXPECT_EQ(refusal([] { requests_of("1 a 5\n2 b"); }), "trace:2: the row has 2 columns, but the first has 3");
  EXPECT_THAT(refusal([] { requests_of("1;a;2.500"); }), HasSubstr("decimals or thousands"));
  EXPECT_THAT(refusal([] { requests_of("1 a 5\n2 b big"); }), HasSubstr("trace:2: 'big' is not a number"));
}

TEST(Trace, HardCasesGiveTheirHitsWithAndWithoutAnIdColumn) {
  struct Case {
    const char* file;
    const char* id_column;
    int requests;
    int packets;
    int hits;
  };
  for (const Case& hard : {Case{"hash-header-3.csv", "object", 4, 4, 2},
                           {"row-id-and-url.csv", "url", 4, 4, 2},
                           {"hash-header.csv", "2", 3, 5, 2},
                           {"lrb-extra.tr", "2", 3, 9, 4},
                           {"twitter.csv", "2", 3, 9, 3},
                           {"access.log", "6", 3, 6, 4}}) {
    for (const char* column : {"auto", hard.id_column}) {
      const Results results =
          run(chain(1) + Keys{{"coding", "off"}, {"trace.file", hard_case(hard.file)}, {"trace.id_column", column}});
      EXPECT_EQ(results["segments_completed"], hard.requests) << hard.file;
      EXPECT_EQ(results["client_data_packets"], hard.packets) << hard.file;
      EXPECT_EQ(results["store_hits"], hard.hits) << hard.file;
    }
  }
}

TEST(Trace, KnowsIdsByOtherNamesAndCellsWithLineBreaks) {
  EXPECT_THAT(requests_of("user_id,title,video_id\n1,\"two\nlines, \"\"here\"\"\",v7\n2,5\" disk,v8"),
              ElementsAre("v7", "v8"));
  EXPECT_THAT(requests_of("id,name\n7,a\n3,b\n7,c"), ElementsAre("7", "3", "7"));
  EXPECT_THAT(requests_of("# object ids below\n1 a 5"), ElementsAre("a:5"));
  EXPECT_THAT(requests_of("0,a,b,3,70,1,get,0"), ElementsAre("a,b:70"));
  EXPECT_EQ(refusal([] { requests_of("id,note\n1,\"open\n2,b"); }), "trace:2: a quote is not closed");
  EXPECT_EQ(trace_of("010\n10\n10").ids, 2);
  EXPECT_THAT(trace_of(contents(hard_case("user-time-item.csv"))).warnings, has_note("ever repeats"));
}

TEST(Trace, KeepsTimesAndUsers) {
  const formats::Trace trace =
      trace_of("timestamp,user,key\n2020-02-28T23:59:59Z,a,x\n2020-03-01 01:00:00.5+01:00,b,x\n2020-01-01,a,y");
  std::vector<formats::Trace::Request> requests;
  trace.requests.read(0, requests);
  ASSERT_EQ(requests.size(), 3);
  EXPECT_EQ(requests[1].time / std::chrono::seconds(1), 86'401.5);
  EXPECT_EQ(requests[2].time, requests[1].time);
  EXPECT_EQ(trace.times_out_of_order, 1);
  EXPECT_EQ(std::pair(requests[1].user, requests[2].user), std::pair(1U, 0U));
  EXPECT_FALSE(trace_of("time,key\n5,a\nnoon,b").has_times);
  EXPECT_THAT(refusal([] { trace_of("time,key\n5,a\nnoon,b", {{"trace.time_column", "1"}}); }),
              HasSubstr("trace:3: the row's time"));
}

std::vector<std::uint64_t> sizes_of(const formats::Trace& trace) {
  std::vector<std::uint64_t> sizes;
  for (const formats::Trace::Object& object : trace.objects) sizes.push_back(object.bytes);
  return sizes;
}

double seconds_of(const formats::Trace& trace) { return trace.span / std::chrono::seconds(1); }

TEST(Trace, PublishedFormatsGiveTheirTrueCountsRecognisedOrNamed) {
  struct Case {
    const char* file;
    const char* format;
    std::uint64_t requests;
    std::vector<std::uint64_t> sizes;  ///< Of each object.
    double seconds;
  };
  for (const Case& known : std::vector<Case>{{"kv-repeats.csv", "meta-kv", 10, {80, 60}, 0},
                                             {"lease-writes.csv", "meta-kv", 3, {80, 60}, 0},
                                             {"meta-kv.csv", "meta-kv", 20, {5000, 7000}, 0},
                                             {"meta-cdn.csv", "meta-cdn", 3, {5000, 5000}, 1},
                                             {"wiki-cache-t.tsv", "wikimedia-text", 3, {9000, 17'000}, 1},
                                             {"apache-206.log", "access-log", 3, {5'000'000}, 2},
                                             {"squid.log", "squid", 3, {5'000'000}, 2.2},
                                             {"w3c-semicolon.log", "w3c", 6, {2500, 2500, 2500}, 5},
                                             {"edge-dates.log", "w3c", 3, {900, 900}, 9},
                                             {"wikibench-comma.txt", "wikibench", 3, {0, 0}, 0.2},
                                             {"wikibench-odd.txt", "wikibench", 13, {0, 0, 0, 0}, 0.012},
                                             {"marks.trace", "lirs", 3, {0, 0}, 0},
                                             {"runs.lis", "arc", 8, {0, 0, 0, 0, 0, 0}, 0},
                                             {"lrb-extra.tr", "webcachesim", 3, {5000, 1250}, 2},
                                             {"oracle.bin", "oracle-general", 3, {1250, 1250}, 2}}) {
    for (const char* format : {"auto", known.format}) {
      SCOPED_TRACE(std::string(known.file) + " as " + format);
      const formats::Trace trace = trace_of(contents(hard_case(known.file)), {{"trace.format", format}});
      EXPECT_EQ(trace.requests.size(), known.requests);
      EXPECT_EQ(sizes_of(trace), known.sizes);
      EXPECT_NEAR(seconds_of(trace), known.seconds, 1e-6);
    }
  }
}

TEST(Trace, ANamedFormatNeedsNoHeader) {
  EXPECT_THAT(requests_of("0\t-7\tjpeg\t900\t0.1", {{"trace.format", "wikimedia-upload"}}), ElementsAre("-7:900"));
  EXPECT_THAT(
      requests_of("relative_unix\thashed_path_query\timage_type\tresponse_size\ttime_firstbyte\n0\t-7\tjpeg\t900\t0.1"),
      ElementsAre("-7:900"));
  EXPECT_EQ(trace_of("1,GET,80,7,40", {{"trace.format", "meta-kv"}}).requests.size(), 7);
  EXPECT_THAT(requests_of("a, b\n*\n1 2 3", {{"trace.format", "list"}}), ElementsAre("a, b", "*", "1 2 3"));
}

TEST(Trace, RefusesAGuessThatOtherFormatsFitAndItsAdviceWorks) {
  const auto as_advised = [](const std::string& bytes) {
    const std::string message = refusal([&] { trace_of(bytes); });
    const std::string advice = message.substr(message.find("trace.format=") + 13);
    return trace_of(bytes, {{"trace.format", advice.substr(0, advice.find_first_of("; "))}});
  };
  const formats::Trace blocks = as_advised(contents(hard_case("disksim.trace")));
  EXPECT_EQ(std::pair(blocks.requests.size(), blocks.ids), std::pair(40UL, 40UL));
  EXPECT_EQ(blocks.objects[0].bytes, 8 * 512);
  EXPECT_EQ(as_advised("1 0 64 8 1\n2 0 72 8 0\n3 0 80 8 1\n4 1 64 8 1\n5 0 64 8 1\n").ids, 3);
  EXPECT_EQ(as_advised("100 4 0 0\n102 3 0 0\n").ids, 5);
  const formats::Trace keys = as_advised(contents(hard_case("keys32.bin")));
  EXPECT_EQ(std::pair(keys.requests.size(), keys.ids), std::pair(5UL, 3UL));
  // Time, user and item.
  EXPECT_THAT(refusal([] { trace_of("1,7,101\n2,7,102\n3,7,103\n"); }), HasSubstr("trace.id_column=N"));
}

TEST(Trace, BareBinaryIdsAreNeitherTextNorOracleGeneral) {
  for (const std::size_t width : {2, 4, 8}) {
    for (const std::string order : {"le", "be"}) {
      std::string bytes;
      for (std::size_t i = 0; i < 600; ++i) {
        std::string id{static_cast<char>(i * 37 % 200), 1};
        id.resize(width);
        bytes += order == "le" ? id : std::string(id.rbegin(), id.rend());
      }
      EXPECT_THAT(refusal([&] { trace_of(bytes); }), HasSubstr("trace.format=u32be")) << width << order;
      const formats::Trace trace = trace_of(bytes, {{"trace.format", "u" + std::to_string(8 * width) + order}});
      EXPECT_EQ(std::pair(trace.requests.size(), trace.ids), std::pair(600UL, 200UL));
    }
  }
}

TEST(Trace, ASeparatorWithinAUrlIsPartOfIt) {
  EXPECT_THAT(requests_of("1.5 9 h TCP_MISS/200 70 GET http://a/x,y;z - DIRECT/h text/html"),
              ElementsAre("http://a/x,y;z:70"));
  EXPECT_THAT(requests_of("1 2.5 http://a/x,y -\n2 2.6 http://a/\"p q save"),
              ElementsAre("http://a/x,y", "http://a/\"p q"));
  EXPECT_THAT(requests_of("http://a/x,y\nhttp://a/z"), ElementsAre("http://a/x,y", "http://a/z"));
  EXPECT_THAT(requests_of("#Fields: cs-uri-stem sc-bytes\n/a;b 5\n#Fields: sc-bytes c-ip cs-uri-stem\n6 h /c"),
              ElementsAre("/a;b:5", "/c:6"));
}

TEST(Trace, AnObjectHasTheBestSizeInTheWholeFile) {
  const formats::Trace trace = trace_of("url,status,size\na,200,10\na,404,900\na,200,50\nb,206,7\nb,206,8\nc,304,285");
  EXPECT_THAT(sizes_of(trace), ElementsAre(50, 8, 0));
  EXPECT_THAT(trace.notes, ElementsAre(HasSubstr("1 object of the trace had several sizes"),
                                       HasSubstr("1 object of the trace had only partial answers"),
                                       HasSubstr("1 object of the trace had no size")));
  EXPECT_THAT(sizes_of(trace_of("key,op,size\n1,GET,0\n1,SET,70\n1,GET,70")), ElementsAre(70, 70));
  EXPECT_THAT(sizes_of(trace_of(contents(hard_case("oracle.bin")).replace(12, 4, 4, '\0'))), ElementsAre(1250, 1250));
}

TEST(Trace, CountsWhatItLeftOutOrDidNotUnderstand) {
  const formats::Trace storage = trace_of(
      "op_time,block_id,io_size,op_name\n1,a,64,putChunk.Permanent\n2,a,64,getChunkData.Permanent\n3,b,32,peek");
  EXPECT_THAT(sizes_of(storage), ElementsAre(64, 32));
  EXPECT_THAT(storage.notes, ElementsAre(HasSubstr("1 row of the trace had an unknown operation, such as 'peek'"),
                                         HasSubstr("left out 1 write")));
  EXPECT_THAT(trace_of("time,key\n5,a\nnoon,a\n?,a").notes,
              ElementsAre(HasSubstr("since 2 rows had neither a number nor a date there, first trace:3")));
  EXPECT_THAT(trace_of(contents(hard_case("marks.trace"))).notes, has_note("2 rows of the trace had only a '*'"));
  EXPECT_THAT(trace_of("time,key\n45352.25,a\n45352.5,a").notes, has_note("spreadsheet's day numbers"));
}

TEST(Trace, HonoursTheUnitsInAHeader) {
  for (const auto& [name, seconds] : {std::pair{"time_ms", 0.002},
                                      {"Time (us)", 2e-6},
                                      {"timestampNs", 2e-9},
                                      {"time [days]", 172'800},
                                      {"times", 2}})
    EXPECT_DOUBLE_EQ(seconds_of(trace_of(name + std::string(",key\n1,a\n3,a"))), seconds) << name;
  EXPECT_EQ(seconds_of(trace_of("status,key\n1,a\n3,a", {{"trace.time_column", "1"}})), 2);
  for (const auto& [name, bytes] :
       {std::pair{"size_kb", 2000}, {"object size (KiB)", 2048}, {"sizeMB", 2'000'000}, {"size_bytes", 2}})
    EXPECT_EQ(trace_of(name + std::string(",key\n2,a")).objects[0].bytes, bytes) << name;
  EXPECT_THAT(refusal([] { trace_of("size (pages),key\n2,a"); }), HasSubstr("unknown unit 'pages'"));
  EXPECT_THAT(refusal([] { trace_of("time (ticks),key\n2,a"); }), HasSubstr("unknown unit 'ticks'"));
  EXPECT_EQ(seconds_of(trace_of("time (UTC),key\n2020-01-01,a\n2020-01-02,a")), 86'400);
}

Results replay(const std::string& file, const Keys& keys) {
  return run(Keys{{"trace.file", hard_case(file)}} + keys, {.threads = 1}, Scenario("single-cache"));
}

TEST(Trace, IsReplayedAtItsTimesHoweverTheyAreWritten) {
  EXPECT_NEAR(replay("edge-dates.log", {{"trace.pace", "timed"}})["simulated_seconds"], 9, 0.1);
  EXPECT_NEAR(replay("micros.csv", {{"trace.pace", "timed"}, {"trace.speed", "1000000"}})["simulated_seconds"], 7200,
              0.1);
}

TEST(Trace, AStoreInBytesMeansItsSizesUnlessTheUserSetsThem) {
  // 40 requests loop over 4 objects of 12.5 kB.
  EXPECT_EQ(replay("sized.tr", {{"cache_size", "25kB"}})["hit_rate"], 0);
  EXPECT_EQ(replay("sized.tr", {{"cache.budget", "50kB"}})["store_hits"], 360);
  const Results overruled = replay("sized.tr", {{"cache_size", "25kB"}, {"object_packets", "1"}});
  EXPECT_EQ(overruled["store_hits"], 36);
  EXPECT_THAT(overruled.warnings, has_note("object_packets replaces the trace's sizes"));
  EXPECT_THAT(replay("sized.tr", {}).notes, has_note("object_packets=auto changes this"));
  for (const std::string command : {"run", "sweep"}) {
    const Scratch scratch;
    invoke(command + " single-cache --cache-size 25kB --trace", {hard_case("sized.tr"), "--out", scratch / ""});
    EXPECT_EQ(invoke("run --json", {scratch / "scenario.toml"}).json()["client_data_packets"], 400) << command;
  }
}

TEST(Trace, WarnsWherePacketsDistortItsObjects) {
  EXPECT_THAT(replay("tiny.tr", {{"cache_size", "10kB"}}).warnings, has_note("12.5 times their size"));
  const Results small_packets = replay("tiny.tr", {{"cache_size", "10kB"}, {"protocol.packet_size", "100"}});
  EXPECT_EQ(small_packets["store_hits"], 180);
  EXPECT_THAT(small_packets.warnings, ElementsAre());
  EXPECT_THAT(replay("oversize.tr", {{"object_packets", "auto"}, {"cache_size", "20"}}).warnings,
              ElementsAre(HasSubstr("a store of 20 packets is too small for 10 objects")));
}

TEST(Trace, DoesNotTakeASpreadsheetsErrorForAComment) {
  EXPECT_THAT(refusal([] { trace_of("time,key\n#DIV/0!,a\n2,b"); }), HasSubstr("trace:2: the first cell holds"));
  EXPECT_EQ(trace_of("#N/A marks a gap\ntime,key\n1,a\n2,b").requests.size(), 2);
}

TEST(Trace, OfManyPagesKeepsItsOrder) {
  std::string ids;
  for (int i = 0; i < 140'000; ++i) ids += std::to_string(i / 2) + "\n";
  Scratch scratch;
  EXPECT_EQ(run(chain(1) +
                Keys{{"coding", "off"}, {"cache_size", "1"}, {"trace.file", scratch.write("ids", ids)}})["store_hits"],
            70'000);
}

TEST(AccessLog, CountsAndReportsBrokenLines) {
  const std::string log = contents(hard_case("access.log"));
  const formats::Trace trace = trace_of(log +
                                        "half a li\xFF\xFE\xFD\xFCne\nh - - [01/Jan/2020:01:00:09 +0100] \"GET /b c "
                                        "HTTP/1.1\" 200 7 \"-\" \"a \\\" 1\"\n");
  EXPECT_EQ(trace.requests.size(), 4);
  EXPECT_EQ(trace.objects.at(1).bytes, 7);
  EXPECT_EQ(trace.span / std::chrono::seconds(1), 8);
  EXPECT_THAT(trace.notes, ElementsAre(HasSubstr("1 broken line of the log, first line 4"),
                                       HasSubstr("1 request had a size of '-'")));
  std::string other;
  for (int i = 0; i < 30; ++i) other += "something else\n";
  EXPECT_THAT(refusal([&] { trace_of(log + other); }), HasSubstr("not in the common log format"));
}

TEST(Trace, BitsAreNotTakenForBytes) {
  for (const std::string name : {"size (Mb)", "size_Kb", "sizeGb", "size [Mib]"})
    EXPECT_THAT(refusal([&] { trace_of(name + ",key\n8,a"); }), HasSubstr("bits or bytes")) << name;
  for (const auto& [name, bytes] : {std::pair{"size (Mbit)", 1'000'000}, {"size_kbit", 1000}, {"size_mb", 8'000'000}})
    EXPECT_EQ(trace_of(name + std::string(",key\n8,a")).objects[0].bytes, bytes) << name;
}

TEST(Trace, EachHostHasItsOwnDisks) {
  EXPECT_EQ(trace_of("1,h0,0,Read,4096,512,9\n2,h1,0,Read,4096,512,9\n3,h0,0,Read,4096,512,9").ids, 2);
  EXPECT_EQ(trace_of("Hostname,DiskNumber,Offset\nh0,0,8\nh1,0,8\nh0,0,8").ids, 2);
}

TEST(Trace, WarnsThatTimedRepeatsShareAFetch) {
  const std::string rows = "op_time,key,key_size,op,op_count,size\n100,a,10,GET,7,80\n101,b,10,GET,3,80";
  EXPECT_THAT(trace_of(rows, {{"trace.pace", "timed"}}).warnings, has_note("op_count repeats 8 requests"));
  EXPECT_THAT(trace_of(rows).warnings, ElementsAre());
}

TEST(Trace, ANumberedColumnKeepsItsMeaningOrIsRefused) {
  const std::string log = "#Fields: c-ip cs-uri-stem\nh /a\n#Fields: ";
  const Keys second{{"trace.id_column", "2"}};
  EXPECT_THAT(requests_of(log + "s-ip cs-uri-stem\ng /b", second), ElementsAre("/a", "/b"));
  EXPECT_EQ(refusal([&] { requests_of(log + "cs-uri-stem c-ip\n/b g", second); }),
            "trace:3: column 2 is no longer 'cs-uri-stem'; choose it by name, with --set trace.id_column=cs-uri-stem");
  EXPECT_THAT(requests_of(log + "cs-uri-stem c-ip\n/b g", {{"trace.id_column", "cs-uri-stem"}}),
              ElementsAre("/a", "/b"));
}

TEST(Trace, AWrittenIdCountsAsSeveralObjects) {
  Scratch scratch;
  const std::string rows = "time,key,op\n0,a,GET\n1,a,SET\n2,a,GET";
  const nlohmann::json facts = invoke("trace --json", {scratch.write("writes.csv", rows)}).json();
  EXPECT_EQ(facts["objects"], 2);
  EXPECT_EQ(facts["ids"], 1);
  EXPECT_THAT(trace_of(rows).describe(), HasSubstr("2 requests for 2 objects"));
}

TEST(Trace, BareIdsMayAscendOrBeginLikeGzip) {
  const auto bytes_of = [](const std::vector<std::uint32_t>& ids) {
    std::string bytes;
    for (const std::uint32_t id : ids) {
      for (const unsigned shift : {0U, 8U, 16U, 24U}) bytes += static_cast<char>(id >> shift);
    }
    return bytes;
  };
  std::vector<std::uint32_t> ascending(600);
  for (std::uint32_t i = 0; i < 600; ++i) ascending[i] = 1 + i / 3;
  EXPECT_THAT(refusal([&] { trace_of(bytes_of(ascending)); }), HasSubstr("trace.format=u32be"));
  const Keys named{{"trace.format", "u32le"}};
  EXPECT_THAT(trace_of(bytes_of({1, 2}), named).warnings, has_note("--set trace.format=NAME"));
  const formats::Trace trace = trace_of(bytes_of({0x88B1F, 2, 3, 2, 0x88B1F}), named);
  EXPECT_EQ(std::pair(trace.requests.size(), trace.ids), std::pair(5UL, 3UL));
  EXPECT_THAT(trace.notes, has_note("begins like a gzip file"));
  EXPECT_THAT(refusal([&] { trace_of(bytes_of({0x88B1F, 0}), named); }), HasSubstr("cut off"));
}

TEST(OracleGeneral, IsReadWholeOrNotAtAll) {
  const std::string bytes = contents(hard_case("oracle.bin"));
  EXPECT_EQ(trace_of(bytes).requests.size(), 3);
  EXPECT_EQ(trace_of(bytes).ids, 2);
  EXPECT_EQ(refusal([&] { trace_of(bytes.substr(0, 70)); }), "trace: record 3: the file is cut off within this record");
}

TEST(Compressed, InputIsUnpackedAndNoCutOrFlippedBitGoesUnnoticed) {
  const fs::path corpus = source_file("tests/fuzz/corpus");
  for (const fs::path& path :
       {hard_case("twenty.txt.gz"), corpus / "twenty.txt.xz", corpus / "twenty.txt.zst", corpus / "twenty.txt.bz2"}) {
    const std::string packed = contents(path);
    EXPECT_EQ(trace_of(packed + packed).requests.size(), 40) << path;
    for (std::size_t length = 10; length < packed.size(); ++length)
      EXPECT_THAT(refusal([&] { trace_of(packed.substr(0, length)); }), HasSubstr("cut off")) << path << length;
    std::string flipped = packed;
    flipped[packed.size() / 2] ^= 4;
    EXPECT_THAT(refusal([&] { trace_of(flipped); }), HasSubstr("the compressed file is")) << path;
  }
}

TEST(Compressed, LimitsHoldForTheUnpackedSize) {
  Scratch scratch;
  const std::string zeros = scratch / "zeros.gz";
  ASSERT_EQ(Process({"sh", "-c", "yes | head -c 3000000 | gzip >\"$0\"", zeros}).wait().status, 0);
  EXPECT_THAT(refusal([&] { text::LineReader({zeros, 2 * text::megabyte}).rest(); }),
              HasSubstr("larger than the limit of 2 MB"));
}

TEST(Pipes, ServeEveryRunOfASweep) {
  Scratch scratch;
  const Exit sweep =
      Process(Arguments{"sh", "-c", "cat \"$0\" | \"$@\"", hard_case("twenty.txt.gz")} + program() +
              words("sweep single-cache --trace /dev/stdin --seeds 3 --json --out") + Arguments{scratch / "out"})
          .wait();
  ASSERT_EQ(sweep.status, 0) << sweep.err;
  EXPECT_EQ(sweep.json()[2]["segments_completed"], 20);
}

TEST(TraceCommand, SaysWhatItRead) {
  const nlohmann::json facts = invoke("trace --json", {hard_case("hash-header.csv")}).json();
  EXPECT_EQ(facts["id_column"], "column 2 ('object')");
  EXPECT_EQ(facts["requests"], 3);
  EXPECT_EQ(facts["objects"], 2);
  EXPECT_EQ(facts["mean_object_bytes"], 1875);
  EXPECT_EQ(facts["time_span_seconds"], 2);
  EXPECT_EQ(facts["seen_once_share"], 0.5);
}

}  // namespace
}  // namespace popnetcod::test
