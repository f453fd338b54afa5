#include "text/dates.hpp"

#include <charconv>
#include <chrono>

#include "text/words.hpp"

namespace popnetcod::text {
namespace {

/// Takes pieces off the front of a text, and remembers whether all were there.
struct Scanner {
  std::string_view rest;
  bool is_sound = true;

  bool skip(std::string_view any_of) {
    const bool found = !rest.empty() && any_of.find(rest[0]) != std::string_view::npos;
    rest.remove_prefix(found ? 1 : 0);
    return found;
  }

  /// Exactly `count` digits, and then one of `ends`, if any are given.
  unsigned digits(std::size_t count, std::string_view ends = {}) {
    const std::string_view piece = rest.substr(0, count);
    unsigned value = 0;
    const char* const end = std::from_chars(piece.data(), piece.data() + piece.size(), value).ptr;
    rest.remove_prefix(piece.size());
    is_sound = is_sound && static_cast<std::size_t>(end - piece.data()) == count && (ends.empty() || skip(ends));
    return value;
  }
};

std::chrono::year_month_day take_day(Scanner& text) {
  using namespace std::chrono;
  if (text.rest.size() > 7 && text.rest[2] == '/' && text.rest[6] == '/') {
    const day of_month(text.digits(2, "/"));
    const std::size_t place =
        std::string_view("jan/feb/mar/apr/may/jun/jul/aug/sep/oct/nov/dec/").find(lower(text.rest.substr(0, 4)));
    text.rest.remove_prefix(4);
    return {year(static_cast<int>(text.digits(4))), month(place % 4 == 0 ? static_cast<unsigned>(place / 4 + 1) : 0),
            of_month};
  }
  return {year(static_cast<int>(text.digits(4, "-/"))), month(text.digits(2, "-/")), day(text.digits(2))};
}

}  // namespace

std::optional<double> as_date(std::string_view text) {
  Scanner scanner{trim(text)};
  const std::chrono::year_month_day day = take_day(scanner);
  if (!scanner.is_sound || !day.ok()) return std::nullopt;
  double seconds = 86'400.0 * static_cast<double>(std::chrono::sys_days(day).time_since_epoch().count());
  if (scanner.skip("T :")) {
    seconds += 3600 * scanner.digits(2, ":");
    seconds += 60 * scanner.digits(2);
    if (scanner.skip(":")) seconds += scanner.digits(2);
    if (scanner.skip(".,")) {
      for (double unit = 0.1; scanner.rest.find_first_of("0123456789") == 0; unit /= 10)
        seconds += unit * scanner.digits(1);
    }
    scanner.skip(" Z");
    if (const double sign = scanner.rest.starts_with('-') ? 1 : -1; scanner.skip("+-")) {
      seconds += sign * 3600 * scanner.digits(2);
      scanner.skip(":");
      if (!scanner.rest.empty()) seconds += sign * 60 * scanner.digits(2);
    }
  }
  return scanner.is_sound && scanner.rest.empty() ? std::optional(seconds) : std::nullopt;
}

}  // namespace popnetcod::text
