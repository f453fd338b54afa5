#include "text/encoding.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <stdexcept>

namespace popnetcod::text {

namespace {

using namespace std::string_view_literals;

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::string result;
  std::size_t done = 0;
  for (std::size_t found = 0; (found = text.find(from, done)) != std::string::npos; done = found + from.size())
    result.append(text, done, found - done).append(to);
  if (done > 0) text = result.append(text, done);
}

}  // namespace

Converter::Converter(const std::string& encoding) : handle_(iconv_open("UTF-8", encoding.c_str())) {
  if (reinterpret_cast<std::intptr_t>(handle_) == -1)
    throw std::runtime_error("this system cannot convert " + encoding + " text");
}

std::size_t Converter::convert(std::string& input, std::string& output) {
  std::size_t left = input.size();
  std::size_t room = 4 * left;
  output.resize(output.size() + room);
  char* from = input.data();
  char* to = output.data() + output.size() - room;
  iconv(handle_, &from, &left, &to, &room);
  output.resize(output.size() - room);
  return left;
}

std::optional<std::string> wide_encoding(std::string_view head) {
  const auto zero_only_at = [&](std::size_t i) {
    return head.size() >= 4 && head[i] == 0 && head[i + 2] == 0 && head[1 - i] != 0 && head[3 - i] != 0;
  };
  if (head.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (head.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (head.starts_with("\xFE\xFF") || zero_only_at(0)) return "UTF-16BE";
  if (head.starts_with("\xFF\xFE") || zero_only_at(1)) return "UTF-16LE";
  return std::nullopt;
}

bool looks_binary(std::string_view head) {
  const bool is_wide = wide_encoding(head).has_value();
  if (is_wide && (head.starts_with("\xFF\xFE") || head.starts_with("\xFE\xFF"))) return false;
  const auto controls = std::ranges::count_if(
      head, [&](unsigned char c) { return c == 0 ? !is_wide : c < '\t' || (c > '\r' && c < '\x1A'); });
  return 50 * controls > std::ssize(head);
}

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

bool looks_like_latin(std::string_view text) {
  std::size_t run = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    run = (text[i] & 0x80) != 0 ? run + 1 : 0;
    if (run > 3 || (run > 1 && text[i - 1] == '\xC3' && (text[i] & 0xC0) == 0x80)) return false;
  }
  return true;
}

void replace_odd_blanks(std::string& text, std::string_view for_invisible, std::string_view for_blank) {
  for (const auto invisible : {"\uFEFF"sv, "\u200B"sv}) replace_all(text, invisible, for_invisible);
  for (const auto blank : {"\u00A0"sv, "\u202F"sv, "\u2009"sv}) replace_all(text, blank, for_blank);
}

std::string one_word(std::string name) {
  const bool is_valid = is_utf8(name);
  std::ranges::replace_if(name, [&](unsigned char c) { return c <= ' ' || c == 0x7F || (c > 0x7F && !is_valid); }, '_');
  replace_odd_blanks(name, "_", "_");
  return name;
}

}  // namespace popnetcod::text
