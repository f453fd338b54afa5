#include "formats/ladder/ladder_file.hpp"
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
  EXPECT_THAT(refusal([] {
                ladder_of(
                    manifest("<SegmentTemplate timescale='99999'><SegmentTimeline><S d='1' "
                             "r='999999999999'/></SegmentTimeline></SegmentTemplate>"));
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

TEST(Mpd, TakesThePeriodAskedForOrAll) {
  const auto period = [](const std::string& which) {
    text::LineReader reader({hard_case("two-periods.mpd"), UINT64_MAX});
    return formats::read_ladder(reader, which);
  };
  EXPECT_EQ(period("1").segments.size(), 2);
  EXPECT_THAT(period("1").notes, has_note("video.period"));
  EXPECT_EQ(period("2").segments.size(), 20);
  EXPECT_EQ(period("all").segments.size(), 22);
  EXPECT_EQ(period("all").representations.size(), 2);
  EXPECT_THAT(refusal([&] { period("3"); }), HasSubstr("the manifest has 2 periods"));
}

TEST(Hls, AMasterHasTheRatesAndAMediaPlaylistTheSegments) {
  Scratch scratch;
  const auto loaded = [](const std::string& path) {
    scenario::Settings settings;
    settings.set("video.ladder", path);
    return formats::load_ladder(settings);
  };
  const std::string master = scratch.write(
      "master.m3u8",
      contents(hard_case("master.m3u8")) +
          "#EXT-X-STREAM-INF:CODECS=\"mp4a.40.2,ec-3\",AVERAGE-BANDWIDTH=1,BANDWIDTH=64000\nsound.m3u8\n");
  ASSERT_EQ(loaded(master).representations.size(), 2);
  EXPECT_EQ(loaded(master).representations[1].name, "720p");
  EXPECT_EQ(loaded(master).representations[1].bitrate, BitRate{2'400'000});
  EXPECT_EQ(loaded(master).segments.size(), 50);
  const std::string media = scratch.write("lo.m3u8", contents(source_file("tests/fuzz/corpus/media.m3u8")));
  EXPECT_THAT(loaded(master).segments, ElementsAre(6s, 2500ms));
  EXPECT_EQ(loaded(media).representations.size(), 3);
  EXPECT_EQ(loaded(scratch.write("sub/up.m3u8", "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=9\n../lo.m3u8")).segments.size(),
            50);
}

TEST(Mpd, SegmentsEndWithThePeriodOrAtTheLastNumber) {
  EXPECT_THAT(ladder_of(contents(hard_case("timeline-clip.mpd"))).segments, ElementsAre(2s, 2s, 2s, 2s, 2s));
  EXPECT_THAT(ladder_of(contents(hard_case("timeline-clip.mpd"))).notes, has_note("left out 95 of"));
  EXPECT_THAT(ladder_of(contents(hard_case("endnumber.mpd"))).segments, ElementsAre(2s, 2s, 2s));
  const auto timeline = [](const std::string& attributes, const std::string& runs) {
    return ladder_of(manifest("<SegmentTemplate " + attributes + "><SegmentTimeline>" + runs +
                              "</SegmentTimeline></SegmentTemplate>"))
        .segments;
  };
  // The period is from 3 to 8 s.
  EXPECT_THAT(timeline("presentationTimeOffset='3'", "<S t='0' d='2' r='1'/><S d='3' r='9'/>"),
              ElementsAre(2s, 3s, 3s));
  EXPECT_THAT(timeline("startNumber='7' endNumber='8'", "<S d='1'/><S d='2' r='-1'/>"), ElementsAre(1s, 2s));
  EXPECT_THAT(timeline("", "<S t='9000' d='3' r='1'/>"), ElementsAre(3s, 3s));
}

TEST(Hls, AVariantsAddressIsAUrl) {
  Scratch scratch;
  scratch.write("in/v one/prog.m3u8", contents(source_file("tests/fuzz/corpus/media.m3u8")));
  scratch.write("out.m3u8", contents(source_file("tests/fuzz/corpus/media.m3u8")));
  const auto segments = [&](const std::string& address) {
    scenario::Settings settings;
    settings.set("video.ladder", scratch.write("in/master.m3u8", "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=9\n" + address));
    return formats::load_ladder(settings).segments;
  };
  EXPECT_THAT(segments("v%20one/prog.m3u8?token=1"), ElementsAre(6s, 2500ms));
  EXPECT_EQ(segments("%2E%2E%2Fout.m3u8").size(), 50);
}

}  // namespace
}  // namespace popnetcod::test
