#include "text/line_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <sstream>
#include <utility>

#include "text/words.hpp"

namespace popnetcod::text {

using namespace std::string_view_literals;

LineReader::LineReader(const std::filesystem::path& path, Limits limits)
    : name_(printable(path.string())), line_limit_(limits.line) {
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  if (error) throw InputError(fmt::format("{}: cannot be read: {}", name_, error.message()));
  if (!std::filesystem::is_regular_file(status)) throw InputError(fmt::format("{}: is not a regular file", name_));
  if (std::filesystem::file_size(path) > limits.file)
    throw InputError(fmt::format("{}: is larger than the limit of {} MB", name_, limits.file / megabyte));
  stream_ = std::make_unique<std::ifstream>(path, std::ios::binary);
  if (!*stream_) throw InputError(fmt::format("{}: cannot be read: {}", name_, std::generic_category().message(errno)));
}

LineReader::LineReader(std::string name, const std::string& bytes)
    : name_(std::move(name)), stream_(std::make_unique<std::istringstream>(bytes)), line_limit_(Limits{}.line) {}

LineReader::LineReader(LineReader&&) noexcept = default;
LineReader::~LineReader() = default;

bool LineReader::next() {
  ++line_number_;
  line_.clear();
  bool ended = false;
  while (!ended && (position_ < buffer_.size() || refill())) {
    if (std::exchange(after_carriage_return_, false) && buffer_[position_] == '\n') {
      ++position_;
      continue;
    }
    const std::size_t begin = position_;
    while (position_ < buffer_.size() && buffer_[position_] != '\n' && buffer_[position_] != '\r') ++position_;
    line_.append(buffer_, begin, position_ - begin);
    if (line_.find('\0', line_.size() - (position_ - begin)) != std::string::npos)
      fail("this is binary data, not text");
    if (line_.size() > line_limit_) fail(fmt::format("the line is longer than the limit of {} bytes", line_limit_));
    ended = position_ < buffer_.size();
    if (ended) after_carriage_return_ = buffer_[position_++] == '\r';
  }
  if (!ended && line_.empty()) {
    --line_number_;
    return false;
  }
  clean_line();
  return true;
}

std::string LineReader::rest() {
  std::string text;
  while (next()) text.append(line_).push_back('\n');
  return text;
}

void LineReader::rewind(std::size_t line_limit) {
  stream_->clear();
  stream_->seekg(0);
  line_limit_ = line_limit;
  undecoded_.clear();
  buffer_.clear();
  position_ = line_number_ = 0;
  started_ = after_carriage_return_ = false;
}

std::string LineReader::place() const { return fmt::format("{}:{}", name_, line_number_); }

void LineReader::fail(std::string_view cause) const { throw InputError(fmt::format("{}: {}", place(), cause)); }

bool LineReader::refill() {
  buffer_.clear();
  position_ = 0;
  while (buffer_.empty()) {
    std::string chunk(std::size_t{1} << 14U, '\0');
    stream_->read(chunk.data(), static_cast<std::streamsize>(chunk.size()));
    if (stream_->bad()) fail("the file cannot be read");
    chunk.resize(static_cast<std::size_t>(stream_->gcount()));
    if (undecoded_.size() >= (chunk.empty() ? 1 : 4))
      throw InputError(name_ + ": its UTF-16 or UTF-32 text is cut short or damaged");
    if (chunk.empty()) return false;
    if (!std::exchange(started_, true)) detect_encoding(chunk);
    if (wide_) {
      const std::size_t left = wide_->convert(undecoded_.append(chunk), buffer_);
      undecoded_.erase(0, undecoded_.size() - left);
    } else {
      buffer_ = std::move(chunk);
    }
  }
  return true;
}

void LineReader::detect_encoding(std::string& head) {
  for (const auto magic : {"\x1F\x8B"sv, "\x28\xB5\x2F\xFD"sv, "PK\x03\x04"sv, "\xFD\x37zXZ"sv}) {
    if (head.starts_with(magic))
      throw InputError(name_ + ": is compressed, or a spreadsheet; unpack it, or save it as plain text");
  }
  // A mark is converted with the rest, and removed with the other invisible characters.
  if (const auto encoding = wide_encoding(head)) wide_ = std::make_unique<Converter>(*encoding);
  if (head.starts_with("\xEF\xBB\xBF")) head.erase(0, 3);
}

void LineReader::clean_line() {
  if (line_.ends_with('\x1A')) line_.pop_back();  // DOS's end of file.
  if (std::ranges::all_of(line_, [](unsigned char c) { return c < 0x80; })) return;
  if (!is_utf8(line_)) {
    if (!legacy_) legacy_ = std::make_unique<Converter>("WINDOWS-1252");
    std::string converted;
    if (!looks_like_latin(line_) || legacy_->convert(line_, converted) > 0)
      fail("the text is neither UTF-8 nor Latin-1; save the file as UTF-8");
    line_ = std::move(converted);
  }
  replace_odd_blanks(line_, "", " ");
}

}  // namespace popnetcod::text
