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
  for (const auto reader = formats::open_trace_table(text::Input::of_bytes("trace", text), trace_settings(keys));
       const auto row = reader->next();)
    requests.push_back(std::string(row->id) + (row->bytes ? ":" + std::to_string(std::lround(*row->bytes)) : ""));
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
  EXPECT_EQ(to_seconds(requests[1].time), 86'401.5);
  EXPECT_EQ(requests[2].time, requests[1].time);
  EXPECT_EQ(trace.times_out_of_order, 1);
  EXPECT_EQ(std::pair(requests[1].user, requests[2].user), std::pair(1U, 0U));
  EXPECT_FALSE(trace_of("time,key\n5,a\nnoon,b").has_times);
  EXPECT_THAT(refusal([] { trace_of("time,key\n5,a\nnoon,b", {{"trace.time_column", "1"}}); }),
              HasSubstr("trace:3: the row's time"));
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
  EXPECT_EQ(to_seconds(trace.span), 8);
  EXPECT_THAT(trace.notes, ElementsAre(HasSubstr("1 broken line of the log, first line 4"),
                                       HasSubstr("1 request had a size of '-'")));
  std::string other;
  for (int i = 0; i < 30; ++i) other += "something else\n";
  EXPECT_THAT(refusal([&] { trace_of(log + other); }), HasSubstr("not in the common log format"));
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
