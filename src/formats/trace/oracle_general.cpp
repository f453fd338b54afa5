// libCacheSim's binary format: records of a time, an id, a size and the number of the id's next request, in 4, 8, 4
// and 8 little-endian bytes, with no header.
#include <fmt/format.h>

#include <cstring>

#include "formats/trace/reader.hpp"

namespace popnetcod::formats {
namespace {

constexpr std::size_t record_bytes = 24;

template <class Number>
Number field_at(std::string_view bytes, std::size_t offset) {
  Number value = 0;
  std::memcpy(&value, &bytes[offset], sizeof value);
  return value;
}

/// There is no magic number, but each next request is never, or lies ahead. No text has such bytes.
bool is_plausible(std::string_view record, std::uint64_t number) {
  const auto next = field_at<std::int64_t>(record, 16);
  return next == -1 || next == -2 || next == INT64_MAX ||
         (next >= static_cast<std::int64_t>(number) && next < std::int64_t{1} << 40U);
}

class OracleGeneral final : public TraceReader {
 public:
  explicit OracleGeneral(const text::Input& input) : bytes_(input) { refill(); }

  [[nodiscard]] bool is_recognised() const {
    if (rest_.size() < record_bytes || rest_.starts_with(std::string_view("\xFF\xFE\0\0", 4))) return false;
    for (std::size_t i = 0; i < std::min<std::size_t>(8, rest_.size() / record_bytes); ++i) {
      if (!is_plausible(rest_.substr(i * record_bytes), i + 1)) return false;
    }
    return true;
  }

  std::optional<Row> next() override {
    if (rest_.empty()) refill();
    if (rest_.empty()) return std::nullopt;
    ++number_;
    if (rest_.size() < record_bytes) fail("the file is cut off within this record");
    const std::string_view record = rest_.substr(0, record_bytes);
    rest_.remove_prefix(record_bytes);
    if (!is_plausible(record, 1)) fail("this is no oracleGeneral record: its next request is out of range");
    id_ = std::to_string(field_at<std::uint64_t>(record, 4));
    return Row{id_, field_at<std::uint32_t>(record, 12), field_at<std::uint32_t>(record, 0)};
  }

  [[noreturn]] void fail(std::string_view cause) const override {
    throw InputError(fmt::format("{}: record {}: {}", bytes_.input().name(), number_, cause));
  }
  [[nodiscard]] double share_read() const override { return bytes_.share_read(); }
  [[nodiscard]] TraceColumns columns() const override { return {"oracleGeneral", "field 2", "field 3", "field 1"}; }

 private:
  void refill() { rest_ = std::string_view(buffer_).substr(0, bytes_.read(buffer_)); }

  text::ByteReader bytes_;
  std::string buffer_ = std::string(2048 * record_bytes, '\0');
  std::string_view rest_;
  std::string id_;
  std::uint64_t number_ = 0;
};

}  // namespace

std::unique_ptr<TraceReader> open_oracle_general(const text::Input& input, const Settings& settings) {
  auto reader = std::make_unique<OracleGeneral>(input);
  if (!reader->is_recognised()) return nullptr;
  for (const auto& [key, own] : {std::pair{"trace.id_column", "2"},
                                 {"trace.size_column", "3"},
                                 {"trace.time_column", "1"},
                                 {"trace.client_column", ""}}) {
    const std::string& given = settings.get(key);
    if (given != own && given != "auto" && given != "none")
      settings.fail(key, input.name() + " is an oracleGeneral trace, whose fields are always time, id and size");
  }
  return reader;
}

}  // namespace popnetcod::formats
