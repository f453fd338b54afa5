#pragma once

#include <iconv.h>

#include <optional>
#include <string>
#include <string_view>

namespace popnetcod::text {

/// Turns text of one encoding into UTF-8.
class Converter {
 public:
  explicit Converter(const std::string& encoding);
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() { iconv_close(handle_); }

  /// Appends to `output` as much of `input` as is whole and valid. Returns the bytes left over.
  std::size_t convert(std::string& input, std::string& output);

 private:
  iconv_t handle_;
};

/// Which UTF-16 or UTF-32 a file with this beginning is, if any.
std::optional<std::string> wide_encoding(std::string_view head);
/// Whether a file with this beginning has more control characters than any text.
bool looks_binary(std::string_view head);
bool is_utf8(std::string_view text);
/// Western text has its accents among plain letters. Other code pages, and damaged UTF-8, have runs of high bytes.
bool looks_like_latin(std::string_view text);

/// For byte-order marks, zero-width and no-break spaces, and their like.
void replace_odd_blanks(std::string& text, std::string_view for_invisible, std::string_view for_blank);
/// Puts '_' for whatever a LineReader would not give back as part of one word. XML's entities can spell anything.
std::string one_word(std::string name);

}  // namespace popnetcod::text
