// Ladders and traces.
#include "formats/ladder/ladder_file.hpp"
#include "formats/trace/trace.hpp"
#include "support/runs.hpp"

namespace popnetcod::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;

scenario::Ladder ladder_of(const std::string& text) {
  text::LineReader reader("ladder", text);
  return formats::read_ladder(reader);
}

std::string manifest(const std::string& segments) {
  return "<MPD mediaPresentationDuration='PT5S'><Period><AdaptationSet><Representation mimeType='video/mp4' id='v' "
         "bandwidth='1000'>" +
         segments + "</Representation></AdaptationSet></Period></MPD>";
}

TEST(Mpd, ReadsTimelinesTemplatesAndLists) {
  const scenario::Ladder timeline = ladder_of(contents(source_file("tests/fuzz/corpus/timeline.mpd")));
  EXPECT_THAT(timeline.segments, ElementsAre(2s, 2s, 2s, 3s, 3s, 3s, 3s, 2500ms));
  ASSERT_EQ(timeline.representations.size(), 2);
  EXPECT_EQ(timeline.representations[0].name, "360p");
  EXPECT_THAT(ladder_of(manifest("<SegmentTemplate timescale='1000' duration='2000' startNumber='9'/>")).segments,
              ElementsAre(2s, 2s, 1s));
  EXPECT_THAT(ladder_of(manifest("<SegmentList duration='2'><SegmentURL/><SegmentURL/></SegmentList>")).segments,
              ElementsAre(2s, 2s));
  EXPECT_THAT(
      refusal([] {
        ladder_of(manifest(
            "<SegmentTemplate><SegmentTimeline><S d='1' r='999999999999'/></SegmentTimeline></SegmentTemplate>"));
      }),
      HasSubstr("limit of 100000 segments"));
}

TEST(Mpd, AsksForWhatItDoesNotSayAndOpensNoEntity) {
  Scratch scratch;
  std::string text = "<!DOCTYPE MPD [<!ENTITY x SYSTEM 'file://" + scratch.write("secret", "hidden") + "'>]>" +
                     manifest("<SegmentBase/>");
  const Keys keys{{"video.ladder", scratch.write("a.mpd", text.replace(text.find("'v'"), 3, "'&x;'"))},
                  {"topology.generator", "line"}};
  EXPECT_THAT(refusal([&] { run(keys); }), HasSubstr("--segments"));
  EXPECT_EQ(run(keys + Keys{{"video.segments", "2"}}).representation_share.at(0).first, "&x;");
}

TEST(Mpd, LeavesOutTrickModeAndSaysWhenItJoinsSets) {
  const auto set = [](const std::string& id, const std::string& property) {
    return "<AdaptationSet contentType='video'>" + property + "<Representation id='" + id +
           "' bandwidth='1000'/></AdaptationSet>";
  };
  const scenario::Ladder ladder = ladder_of(
      "<MPD><Period>" + set("trick", "<EssentialProperty schemeIdUri='http://dashif.org/guidelines/trickmode'/>") +
      set("avc", "") + set("hevc", "") + "</Period></MPD>");
  ASSERT_EQ(ladder.representations.size(), 2);
  EXPECT_EQ(ladder.representations[0].name, "avc");
  EXPECT_THAT(ladder.notes, ElementsAre(HasSubstr("trick-mode"), HasSubstr("2 video adaptation sets")));
}

TEST(AmusCsv, ReadsASpreadsheetsCopyAndKeepsTheLastOfARepeatedId) {
  const scenario::Ladder ladder = ladder_of(
      "My "
      "ladder;;;\r\nSegmentDuration=4;;;\r\nnumberOfSegments=3;;;\r\nid;w;h;kbit/"
      "s\r\nhigh;1;1;5\r\n;;;\r\nlow;1;1;250\r\nhigh;1;1;900,5");
  EXPECT_THAT(ladder.segments, ElementsAre(4s, 4s, 4s));
  ASSERT_EQ(ladder.representations.size(), 2);
  EXPECT_EQ(ladder.representations[1].bitrate, BitRate{900'500});
  EXPECT_THAT(refusal([] { ladder_of("segmentLength=4\nnumberOfSegments=3\n"); }),
              HasSubstr("segmentDuration=SECONDS"));
}

TEST(AmusCsv, FollowsItsHeaderAndSkipsNoBadRow) {
  const std::string settings = "segmentDuration=4\nnumberOfSegments=3\n";
  EXPECT_EQ(ladder_of(settings + "bitrate,note,reprId\n250,x,low").representations.at(0).bitrate, BitRate{250'000});
  for (const std::string rows :
       {"id,w,h,bitrate\nhigh,1,1,n/a\nlow,1,1,250", "low,1,1,250\nTotal,1,1,250", "low;1;1;1.750", ",1,1,250"})
    EXPECT_THROW(ladder_of(settings + rows), InputError) << rows;
  EXPECT_THAT(refusal([&] { ladder_of("low,1,1,250\n" + settings + "high,1,1,900"); }), HasSubstr("ladder:1:"));
}

std::vector<std::string> requests_of(const std::string& text, const Keys& keys = {}) {
  scenario::Settings settings;
  for (const auto& [key, value] : keys) settings.set(key, value);
  std::vector<std::string> requests;
  for (formats::TraceReader trace({"trace", text}, settings); const auto request = trace.next();)
    requests.push_back(request->id + (request->bytes ? ":" + std::to_string(std::lround(*request->bytes)) : ""));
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
  const auto description = [](const std::string& text) {
    return formats::TraceReader({"trace", text}, scenario::Settings()).describe();
  };
  EXPECT_THAT(description("apple\nkey\npear"), HasSubstr("above line 2 for a title"));
  EXPECT_EQ(description("key\npear"), "ids from column 1");
}

TEST(Trace, RefusesWhatItCouldMisread) {
  EXPECT_THAT(refusal([] { requests_of("1,2,3,4"); }), HasSubstr("--set trace.id_column=N"));
  EXPECT_THAT(refusal([] { requests_of("when,what,where\n1,2,3"); }), HasSubstr("--set trace.id_column=N"));
  EXPECT_EQ(refusal([] { requests_of("1 a 5\n2 b"); }), "trace:2: the row has 2 columns, but the first has 3");
  EXPECT_THAT(refusal([] { requests_of("1;a;2.500"); }), HasSubstr("decimals or thousands"));
  EXPECT_THAT(refusal([] { requests_of("1 a 5\n2 b big"); }), HasSubstr("trace:2: 'big' is not a number"));
}

}  // namespace
}  // namespace popnetcod::test
