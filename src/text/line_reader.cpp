#include "text/line_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>
#include <utility>

#include "text/words.hpp"

namespace popnetcod::text {
namespace {

/// A row whose first cell is one of these would pass for a comment.
bool starts_with_spreadsheet_error(std::string_view line) {
  constexpr std::array<std::string_view, 7> errors{"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"};
  return line.starts_with('#') && std::ranges::count(errors, line.substr(0, line.find_first_of(",;|\t"))) > 0;
}

}  // namespace

// Most lines are plain ASCII, and lie whole in the buffer. Those are not copied.
bool LineReader::next() {
  const std::string_view rest(buffer_.data() + position_, buffer_.size() - position_);
  const std::size_t length = std::strcspn(&buffer_[position_], "\r\n\x1A");
  const bool is_plain = is_ascii_ && length > 0 && length + 1 < rest.size() && length <= line_limit_ &&
                        rest[0] != '#' && (rest[length] == '\n' || rest[length] == '\r');
  if (!is_plain) return assemble_next();
  ++line_number_;
  after_carriage_return_ = false;
  in_buffer_ = {position_, length};
  position_ += length + (rest.substr(length, 2) == "\r\n" ? 2 : 1);
  return true;
}

[[gnu::noinline]] bool LineReader::assemble_next() {
  ++line_number_;
  in_buffer_ = {};
  line_.clear();
  bool ended = false;
  while (!ended && (position_ < buffer_.size() || refill())) {
    if (std::exchange(after_carriage_return_, false) && buffer_[position_] == '\n') {
      ++position_;
      continue;
    }
    const std::size_t begin = position_;
    position_ += std::strcspn(&buffer_[position_], "\r\n");
    while (position_ < buffer_.size() && buffer_[position_] == '\0') {
      if (!takes_any_bytes_) fail("this is binary data, not text");
      position_ += 1 + std::strcspn(&buffer_[position_ + 1], "\r\n");
    }
    line_.append(buffer_, begin, position_ - begin);
    if (line_.size() > line_limit_) fail(fmt::format("the line is longer than the limit of {} bytes", line_limit_));
    ended = position_ < buffer_.size();
    if (ended) after_carriage_return_ = buffer_[position_++] == '\r';
  }
  if (!ended && line_.empty()) {
    --line_number_;
    return false;
  }
  clean_line();
  if (!takes_any_comment_ && starts_with_spreadsheet_error(line_))
    fail("the first cell holds a spreadsheet's error, and no value");
  return true;
}

std::string LineReader::rest() {
  std::string text;
  while (next()) text.append(line()).push_back('\n');
  return text;
}

std::string LineReader::place() const { return fmt::format("{}:{}", name(), line_number_); }

void LineReader::fail(std::string_view cause) const { throw InputError(fmt::format("{}: {}", place(), cause)); }

bool LineReader::refill() {
  buffer_.clear();
  position_ = 0;
  while (buffer_.empty()) {
    std::string chunk(std::size_t{1} << 14U, '\0');
    chunk.resize(bytes_.read(chunk));
    if (undecoded_.size() >= (chunk.empty() ? 1 : 4))
      throw InputError(name() + ": its UTF-16 or UTF-32 text is cut short or damaged");
    if (chunk.empty()) return false;
    if (!std::exchange(started_, true)) detect_encoding(chunk);
    if (wide_) {
      const std::size_t left = wide_->convert(undecoded_.append(chunk), buffer_);
      undecoded_.erase(0, undecoded_.size() - left);
    } else {
      buffer_ = std::move(chunk);
    }
  }
  is_ascii_ = is_ascii_ && std::accumulate(buffer_.begin(), buffer_.end(), 0U,
                                           [](unsigned all, unsigned char c) { return all | c; }) < 0x80;
  return true;
}

void LineReader::detect_encoding(std::string& head) {
  refuse_known_binary(name(), head);
  // A mark is converted with the rest, and removed with the other invisible characters.
  if (const auto encoding = wide_encoding(head)) wide_ = std::make_unique<Converter>(*encoding);
  if (head.starts_with("\xEF\xBB\xBF")) head.erase(0, 3);
}

void LineReader::clean_line() {
  if (line_.ends_with('\x1A')) line_.pop_back();  // DOS's end of file.
  if (is_ascii_ || std::ranges::all_of(line_, [](unsigned char c) { return c < 0x80; })) return;
  if (!is_utf8(line_)) {
    if (takes_any_bytes_) return;
    if (!legacy_) legacy_ = std::make_unique<Converter>("WINDOWS-1252");
    std::string converted;
    if (!looks_like_latin(line_) || legacy_->convert(line_, converted) > 0) {
      if (takes_any_encoding_) return;
      fail("the text is neither UTF-8 nor Latin-1; save the file as UTF-8");
    }
    line_ = std::move(converted);
  }
  replace_odd_blanks(line_, "", " ");
}

}  // namespace popnetcod::text
