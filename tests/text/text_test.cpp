#include <gmock/gmock.h>

#include "support/files.hpp"
#include "text/csv.hpp"
#include "text/line_reader.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::test {
namespace {

using namespace std::chrono_literals;
using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;

std::string decoded(const std::string& bytes) { return text::LineReader("file", bytes).rest(); }

TEST(LineReader, TakesEveryCommonEncodingAndLineEnding) {
  for (const std::string& bytes :
       {"Zü 1\nb\n"s, "\xEF\xBB\xBFZü 1\r\nb"s, "Z\xFC 1\rb\r"s, "Zü\u00A01\nb\n"s,
        "\xFF\xFEZ\0\xFC\0 \0001\0\r\0\n\0b\0"s, "\xFE\xFF\0Z\0\xFC\0 \0001\0\n\0b"s, "Z\0\xFC\0 \0001\0\n\0b\0"s}) {
    EXPECT_EQ(decoded(bytes), "Zü 1\nb\n");
  }
}

TEST(LineReader, KeepsLinesWholeAcrossItsBuffers) {
  std::string wide = "\xFF\xFE";
  std::string expected;
  for (int i = 0; i < 9000; ++i) {
    wide += "\x3D\xD8\x00\xDEx\0\r\0\n\0"s;
    expected += "\U0001F600x\n";
  }
  EXPECT_EQ(decoded(wide), expected);
}

TEST(LineReader, NamesWhatItCannotRead) {
  EXPECT_EQ(refusal([] { decoded("text\n\x01\0\0\x02"s); }), "file:2: this is binary data, not text");
  EXPECT_THAT(refusal([] { decoded("\x1F\x8B\x08"); }), HasSubstr("compressed"));
  for (const char* other : {"\xCC\xEE\xF1\xEA\xE2\xE0", "Z\xC3\xBCrich \xFF"})
    EXPECT_THAT(refusal([&] { decoded(other); }), HasSubstr("save the file as UTF-8"));
  EXPECT_THAT(refusal([] { decoded("\xFF\xFEx"); }), HasSubstr("cut short"));
  EXPECT_THAT(refusal([] { decoded(std::string(2'000'000, 'x')); }), HasSubstr("longer than the limit"));
  EXPECT_THAT(refusal([] { return text::Input("/dev/zero", 1); }), HasSubstr("not a regular file"));
}

TEST(Quantities, ReadsRatesAsPeopleTypeThem) {
  for (const char* rate : {"20Mbps", "20 Mbit/s", "20mbps", "20000 kb/s", "2.5MBps", "2,5 MB/s", "2e7", "0.02Gbps"})
    EXPECT_EQ(text::parse_rate(rate), BitRate{20'000'000}) << rate;
  EXPECT_EQ(text::parse_rate("4.1Mbps"), BitRate{4'100'000});
  EXPECT_EQ(text::parse_rate("1KiB/s"), BitRate{8192});
  EXPECT_THAT(refusal([] { text::parse_rate("20Mpbs"); }), HasSubstr("did you mean 'Mbps'"));
  for (const char* rate : {"20MBPS", "0", "-1Mbps", "fast", "1,500kbps", "nan", "1e99"})
    EXPECT_THROW(text::parse_rate(rate), InputError) << rate;
}

TEST(Quantities, ReadsTimesAsPeopleTypeThem) {
  for (const char* time : {"1.5s", "1.5 s", "1,5 S", "1500ms", "1.5", "0.025min", "1.5e6 µs"})
    EXPECT_EQ(text::parse_duration(time), 1500ms) << time;
  for (const char* time : {"1m", "-1s", "2y", ""}) EXPECT_THROW(text::parse_duration(time), InputError) << time;
}

TEST(Quantities, RefusesCountsThatCouldBeMisread) {
  EXPECT_EQ(text::parse_count("1e4", 0, 20'000), 10'000);
  EXPECT_EQ(text::parse_count("010", 0, 20'000), 10);
  for (const char* count : {"12,500", "5.000", "1.5", "-1", "20001", "0x10", "18446744073709551616"})
    EXPECT_THROW(text::parse_count(count, 0, 20'000), InputError) << count;
}

TEST(Quantities, SpellingsReadBackExactly) {
  for (std::uint64_t value = 1; value < 1'000'000'000'000; value = value * 7 + 3) {
    EXPECT_EQ(text::parse_rate(text::format_rate({value})), BitRate{value});
    EXPECT_EQ(text::parse_duration(text::format_duration(Duration(value))), Duration(value));
  }
}

TEST(Csv, TextStaysTextAndReadsBack) {
  const std::vector<std::string> cells{"=1+1", "-2.5", "a,\"b\"", "@x", "'q"};
  EXPECT_EQ(text::csv_row(cells), "'=1+1,-2.5,\"a,\"\"b\"\"\",'@x,''q\n");
  EXPECT_EQ(text::parse_csv_row(text::csv_row(cells)), cells);
  EXPECT_THAT(text::split_cells(" a ; 1,5 ;;", text::guess_delimiter(" a ; 1,5 ;;")), ElementsAre("a", "1,5"));
}

}  // namespace
}  // namespace popnetcod::test
