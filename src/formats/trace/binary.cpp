// Records of one width, with no header. libCacheSim's oracleGeneral has a time, an id, a size and the number of the
// id's next request, in 4, 8, 4 and 8 little-endian bytes. The others are bare ids, named as in "u32be".
#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "base/units.hpp"
#include "formats/trace/reader.hpp"

namespace popnetcod::formats {
namespace {

constexpr std::size_t oracle_bytes = 24;

template <class Number>
Number field_at(std::string_view bytes, std::size_t offset) {
  Number value = 0;
  std::memcpy(&value, &bytes[offset], sizeof value);
  return value;
}

/// Each next request is never, or lies ahead. No text has such bytes.
bool is_plausible(std::string_view record, std::uint64_t number) {
  const auto next = field_at<std::int64_t>(record, 16);
  return next == -1 || next == -2 || next == INT64_MAX ||
         (next >= static_cast<std::int64_t>(number) && next < std::int64_t{1} << 40U);
}

/// There is no magic number. Bare ids of 64 bits leave no sizes, and shorter ones put most next requests billions
/// ahead.
bool is_oracle_general(std::string_view head) {
  if (head.starts_with(std::string_view("\xFF\xFE\0\0", 4))) return false;
  const std::size_t records = head.size() / oracle_bytes;
  std::size_t falls = 0;
  std::size_t far_ahead = 0;
  bool has_sizes = false;
  for (std::size_t i = 0; i < records; ++i) {
    const std::string_view record = head.substr(i * oracle_bytes);
    if (i < 8 && !is_plausible(record, i + 1)) return false;
    falls +=
        i + 1 < records && field_at<std::uint32_t>(record, oracle_bytes) < field_at<std::uint32_t>(record, 0) ? 1 : 0;
    const auto next = field_at<std::int64_t>(record, 16);
    far_ahead += next > UINT32_MAX && next != INT64_MAX ? 1 : 0;
    has_sizes = has_sizes || field_at<std::uint32_t>(record, 12) > 0;
  }
  return has_sizes && 4 * falls <= records && 2 * far_ahead <= records;
}

/// Its magic number is so short that it is also a likely id, or time. What follows then unpacks to not even one byte.
bool only_begins_like_gzip(const text::Input& input) {
  std::string head(4096, '\0');
  head.resize(input.read_at(0, head));
  if (!head.starts_with("\x1F\x8B\x08")) return false;
  char first = 0;
  std::span<char> packed = head;
  std::span<char> room(&first, 1);
  return text::decompressor_for(head)->step(packed, room) == text::Decompressor::Status::damaged && !room.empty();
}

class BinaryTrace final : public TraceReader {
 public:
  BinaryTrace(const text::Input& input, const std::string& format)
      : bytes_(input),
        format_(format),
        width_(format[0] == 'u' ? std::stoul(format.substr(1)) / 8 : oracle_bytes),
        is_raw_(format != "auto" && only_begins_like_gzip(input)) {
    refill();
  }

  /// Before the first row.
  [[nodiscard]] std::string_view head() const { return rest_; }

  bool next(Row& row) override {
    if (rest_.empty()) refill();
    if (rest_.empty()) return false;
    ++number_;
    if (rest_.size() < width_) fail("the file is cut off within this record");
    const std::string_view record = rest_.substr(0, width_);
    rest_.remove_prefix(width_);
    if (width_ != oracle_bytes) {
      std::uint64_t id = 0;
      for (std::size_t i = 0; i < width_; ++i)
        id = id << 8U | static_cast<std::uint8_t>(record[is_big_endian_ ? i : width_ - 1 - i]);
      row.number = id;
      return true;
    }
    if (is_guessed_ && !is_plausible(record, 1))
      fail("this is no oracleGeneral record: its next request is out of range");
    row.seconds = field_at<std::uint32_t>(record, 0);
    row.number = field_at<std::uint64_t>(record, 4);
    row.bytes = field_at<std::uint32_t>(record, 12);
    return true;
  }

  [[nodiscard]] std::string place() const override {
    return fmt::format("{}: record {}", bytes_.input().name(), number_);
  }
  [[nodiscard]] double share_read() const override {
    return is_raw_ ? share(position_, bytes_.input().size()) : bytes_.share_read();
  }
  [[nodiscard]] std::vector<std::string> notes() const override {
    if (!is_raw_) return {};
    return {"the trace begins like a gzip file, but does not unpack, so it is read as it is"};
  }
  [[nodiscard]] TraceColumns columns() const override {
    return width_ == oracle_bytes ? TraceColumns{"oracleGeneral", "field 2", "field 3", "field 1"}
                                  : TraceColumns{"binary ids, " + format_, "field 1"};
  }

 private:
  void refill() {
    rest_ = std::string_view(buffer_).substr(
        0, is_raw_ ? bytes_.input().read_at(position_, buffer_) : bytes_.read(buffer_));
    position_ += rest_.size();
  }

  text::ByteReader bytes_;
  std::string format_;
  bool is_guessed_ = format_ == "auto";
  bool is_big_endian_ = format_.ends_with("be");
  std::size_t width_;
  bool is_raw_;
  std::uint64_t position_ = 0;
  std::string buffer_ = std::string(2048 * oracle_bytes, '\0');  ///< A multiple of every width.
  std::string_view rest_;
  std::uint64_t number_ = 0;
};

}  // namespace

std::unique_ptr<TraceReader> open_binary_trace(const text::Input& input, const Settings& settings) {
  const std::string& format = settings.trace_format;
  if (format != "auto" && format != "oracle-general" && !format.starts_with('u')) return nullptr;
  auto reader = std::make_unique<BinaryTrace>(input, format);
  if (format == "auto" && !is_oracle_general(reader->head())) {
    text::refuse_known_binary(input.name(), reader->head());
    if (!text::looks_binary(reader->head())) return nullptr;
    throw InputError(
        input.name() +
        ": this is binary data of no format that can be recognised; if it is bare ids, give their bits and "
        "byte order, as in --set trace.format=u32be (or u32le, u64be, u64le, u16be, u16le); libCacheSim's "
        "records are trace.format=oracle-general");
  }
  const TraceColumns own = reader->columns();
  for (const auto& [key, field] : {std::pair{"trace.id_column", own.id},
                                   {"trace.size_column", own.size},
                                   {"trace.time_column", own.time},
                                   {"trace.client_column", own.user}}) {
    const std::string& given = settings.get(key);
    if ("field " + given != field && !given.empty() && given != "auto" && given != "none")
      settings.fail(key, fmt::format("{} is a binary trace ({}), whose fields are fixed", input.name(), own.format));
  }
  return reader;
}

}  // namespace popnetcod::formats
