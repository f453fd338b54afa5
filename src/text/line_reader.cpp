#include "text/line_reader.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <bit>
#include <fstream>
#include <sstream>
#include <utility>

#include "text/words.hpp"

namespace popnetcod::text {

using namespace std::string_view_literals;

class LineReader::Converter {
 public:
  Converter(const char* from, const char* to) : handle_(iconv_open(to, from)) {
    if (reinterpret_cast<std::intptr_t>(handle_) == -1)
      throw std::runtime_error(fmt::format("this system cannot convert {} text", from));
  }
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() { iconv_close(handle_); }

  /// Appends to `output` as much of `input` as is whole and valid. Returns the bytes left over.
  std::size_t convert(std::string& input, std::string& output) {
    std::size_t left = input.size();
    std::size_t room = 4 * left;
    output.resize(output.size() + room);
    char* from = input.data();
    char* to = output.data() + output.size() - room;
    iconv(handle_, &from, &left, &to, &room);
    output.resize(output.size() - room);
    return left;
  }

 private:
  iconv_t handle_;
};

namespace {

bool is_utf8(std::string_view text) {
  for (std::size_t i = 0; i < text.size();) {
    const auto lead = static_cast<unsigned char>(text[i++]);
    if (lead < 0x80) continue;
    const auto followers = static_cast<unsigned>(std::countl_one(lead)) - 1;
    if (followers == 0 || followers > 3 || i + followers > text.size()) return false;
    unsigned code = lead & (0x3FU >> followers);
    for (const std::size_t end = i + followers; i < end; ++i) {
      if ((text[i] & 0xC0) != 0x80) return false;
      code = code << 6U | (static_cast<unsigned char>(text[i]) & 0x3FU);
    }
    if (code < std::array{0x80U, 0x800U, 0x10000U}[followers - 1] || code > 0x10FFFF || code >> 11U == 0x1B)
      return false;
  }
  return true;
}

/// Western text has its accents among plain letters. Other code pages, and damaged UTF-8, have runs of high bytes.
bool looks_like_latin(std::string_view text) {
  std::size_t run = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    run = (text[i] & 0x80) != 0 ? run + 1 : 0;
    if (run > 3 || (run > 1 && text[i - 1] == '\xC3' && (text[i] & 0xC0) == 0x80)) return false;
  }
  return true;
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::string result;
  std::size_t done = 0;
  for (std::size_t found = 0; (found = text.find(from, done)) != std::string::npos; done = found + from.size())
    result.append(text, done, found - done).append(to);
  if (done > 0) text = result.append(text, done);
}

void replace_odd_blanks(std::string& text, std::string_view for_invisible, std::string_view for_blank) {
  for (const auto invisible : {"\uFEFF"sv, "\u200B"sv}) replace_all(text, invisible, for_invisible);
  for (const auto blank : {"\u00A0"sv, "\u202F"sv, "\u2009"sv}) replace_all(text, blank, for_blank);
}

}  // namespace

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
  const auto zero_only_at = [&](std::size_t i) {
    return head.size() >= 4 && head[i] == 0 && head[i + 2] == 0 && head[1 - i] != 0 && head[3 - i] != 0;
  };
  const char* encoding = nullptr;
  if (head.starts_with("\xFF\xFE") || zero_only_at(1)) encoding = "UTF-16LE";
  if (head.starts_with("\xFE\xFF") || zero_only_at(0)) encoding = "UTF-16BE";
  if (head.starts_with("\xFF\xFE\0\0"sv)) encoding = "UTF-32LE";
  if (head.starts_with("\0\0\xFE\xFF"sv)) encoding = "UTF-32BE";
  if (encoding != nullptr) wide_ = std::make_unique<Converter>(encoding, "UTF-8");
  if (head.starts_with("\xEF\xBB\xBF")) head.erase(0, 3);
}

void LineReader::clean_line() {
  if (line_.ends_with('\x1A')) line_.pop_back();  // DOS's end of file.
  if (std::ranges::all_of(line_, [](unsigned char c) { return c < 0x80; })) return;
  if (!is_utf8(line_)) {
    if (!legacy_) legacy_ = std::make_unique<Converter>("WINDOWS-1252", "UTF-8");
    std::string converted;
    if (!looks_like_latin(line_) || legacy_->convert(line_, converted) > 0)
      fail("the text is neither UTF-8 nor Latin-1; save the file as UTF-8");
    line_ = std::move(converted);
  }
  replace_odd_blanks(line_, "", " ");
}

std::string one_word(std::string name) {
  const bool is_valid = is_utf8(name);
  std::ranges::replace_if(name, [&](unsigned char c) { return c <= ' ' || c == 0x7F || (c > 0x7F && !is_valid); }, '_');
  replace_odd_blanks(name, "_", "_");
  return name;
}

}  // namespace popnetcod::text
