#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

#include "popnetcod/error.hpp"
#include "text/byte_reader.hpp"
#include "text/encoding.hpp"

namespace popnetcod::text {

/// All text input comes through here. It takes a file as people save it (compressed or not; UTF-8, UTF-16 or UTF-32,
/// with or without a byte-order mark; Windows-1252; any line ending) and streams it as lines of UTF-8.
class LineReader {
 public:
  static constexpr std::size_t longest_line = megabyte;

  explicit LineReader(Input input, std::size_t line_limit = longest_line)
      : bytes_(std::move(input)), line_limit_(line_limit) {}
  /// Reads `bytes` as if they were a file of that name.
  LineReader(std::string name, std::string bytes) : LineReader(Input::of_bytes(std::move(name), std::move(bytes))) {}

  /// From now on, a line that is not text is given as it is.
  void take_any_bytes() { takes_any_bytes_ = true; }
  /// From now on, a line in an unknown encoding is given as it is. Zero bytes are still refused.
  void take_any_encoding() { takes_any_encoding_ = true; }
  /// For a format that is no table: from now on, a line such as "#N/A" is given, and not refused.
  void take_any_comment() { takes_any_comment_ = true; }

  /// Moves to the next line. False at the end.
  bool next();
  /// Valid until next().
  [[nodiscard]] std::string_view line() const {
    return in_buffer_.length > 0 ? std::string_view(&buffer_[in_buffer_.begin], in_buffer_.length) : line_;
  }
  /// The lines not yet read, each ended by '\n'.
  std::string rest();
  /// Starts again, with another limit on a line's length.
  void rewind(std::size_t line_limit = longest_line) { *this = LineReader(bytes_.input(), line_limit); }

  [[nodiscard]] const std::string& name() const { return bytes_.input().name(); }
  [[nodiscard]] const Input& input() const { return bytes_.input(); }
  [[nodiscard]] double share_read() const { return bytes_.share_read(); }
  [[nodiscard]] std::uint64_t line_number() const { return line_number_; }
  /// "file:line".
  [[nodiscard]] std::string place() const;
  [[noreturn]] void fail(std::string_view cause) const;

  /// Calls read(line) for each remaining line, and adds the place to any InputError it throws.
  template <class Read>
  void for_each_line(Read read) {
    while (next()) {
      try {
        read(line());
      } catch (const InputError& error) {
        fail(error.what());
      }
    }
  }

 private:
  struct Stretch {
    std::size_t begin = 0;
    std::size_t length = 0;
  };

  bool assemble_next();
  /// Appends to `buffer_`. False at the end of the file.
  bool refill();
  void detect_encoding(std::string& head);
  void clean_line();

  ByteReader bytes_;
  std::size_t line_limit_ = 0;
  std::unique_ptr<Converter> wide_;    ///< For UTF-16 and UTF-32.
  std::unique_ptr<Converter> legacy_;  ///< For lines that are not UTF-8.
  std::string undecoded_;
  std::string buffer_;
  std::size_t position_ = 0;
  Stretch in_buffer_;  ///< The present line. If this is empty, that is in `line_`.
  std::string line_;
  std::uint64_t line_number_ = 0;
  bool takes_any_bytes_ = false;
  bool takes_any_encoding_ = false;
  bool takes_any_comment_ = false;
  bool started_ = false;
  bool is_ascii_ = true;  ///< All that was read so far.
  bool after_carriage_return_ = false;
};

}  // namespace popnetcod::text
