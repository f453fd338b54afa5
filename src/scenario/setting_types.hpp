#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "popnetcod/error.hpp"
#include "scenario/settings.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

// The types that a setting can have: how a value is read, checked and spelled.
namespace popnetcod::scenario::types {

using Shape = Setting::Shape;

template <class T>
struct Type {
  Shape shape;
  std::string range;
  std::function<T(std::string_view)> parse;
  std::function<std::string(const T&)> spell;
};

inline Type<std::uint64_t> count(std::uint64_t least, std::uint64_t most) {
  return {Shape::literal, fmt::format("{} to {}", least, most),
          [=](std::string_view value) { return text::parse_count(value, least, most); },
          [](std::uint64_t value) { return std::to_string(value); }};
}

/// A count, or this word.
inline Type<std::string> count_or(const std::string& word, std::uint64_t least, std::uint64_t most) {
  const auto parse = [=](std::string_view value) {
    return text::lower(value) == word ? word : std::to_string(text::parse_count(value, least, most));
  };
  return {Shape::word, fmt::format("{}, or {} to {}", word, least, most), parse, std::identity{}};
}

inline Type<double> number(double least, double most) {
  return {Shape::literal, fmt::format("{} to {}", least, most),
          [=](std::string_view value) { return text::parse_number(value, least, most); },
          [](double value) { return fmt::format("{}", value); }};
}

inline Type<bool> flag() {
  return {Shape::literal, "true or false", text::parse_flag, [](bool value) { return value ? "true" : "false"; }};
}

inline Type<Duration> duration(Duration least, Duration most) {
  const std::string range = text::format_duration(least) + " to " + text::format_duration(most);
  const auto parse = [=](std::string_view value) {
    const Duration time = text::parse_duration(value);
    if (time < least || time > most)
      throw InputError(fmt::format("{} is out of range: it must be from {}", text::quote(value), range));
    return time;
  };
  return {Shape::word, range, parse, text::format_duration};
}

inline Type<BitRate> rate(bool may_be_zero = false) {
  const auto parse = [=](std::string_view value) {
    const std::size_t unit = std::min(value.find_first_not_of("0123456789.,"), value.size());
    if (!may_be_zero || text::as_number(value.substr(0, unit)) != 0) return text::parse_rate(value);
    text::parse_rate("1" + std::string(value.substr(unit)));  // Checks the unit.
    return BitRate{};
  };
  return {Shape::word, (may_be_zero ? "0bps to " : "1bps to ") + text::format_rate(text::fastest_rate), parse,
          text::format_rate};
}

inline Type<std::string> free_text(std::string range, Shape shape = Shape::text) {
  return {shape, std::move(range), [](std::string_view value) { return std::string(value); }, std::identity{}};
}

/// Case matters only where it tells two words apart.
inline Type<std::string> choice(const std::vector<std::string>& words) {
  const auto parse = [=](std::string_view value) {
    auto found = std::ranges::find(words, value);
    if (found == words.end()) found = std::ranges::find(words, text::lower(value), text::lower);
    if (found == words.end()) throw InputError(text::unknown("value", value, words));
    return *found;
  };
  return {Shape::word, text::join(words, ", "), parse, std::identity{}};
}

inline Type<std::string> choice(std::string_view words) { return choice(text::split(words, ',')); }

/// NetCodNDN and plain NDN are spelled as a flag is.
inline Type<Coding> coded_protocol() {
  const std::vector<std::string> words{"false", "true", "fan-out", "lanes"};
  const auto parse = [=](std::string_view value) {
    if (const auto found = std::ranges::find(words, text::lower(value)); found != words.end())
      return id_at<Coding>(static_cast<std::size_t>(found - words.begin()));
    try {
      return text::parse_flag(value) ? Coding::netcodndn : Coding::off;
    } catch (const InputError&) {
      throw InputError(text::unknown("protocol", value, std::vector<std::string>{"on", "off", "fan-out", "lanes"}));
    }
  };
  return {Shape::literal, "true, false, fan-out, lanes", parse, [=](Coding coding) { return words[index(coding)]; }};
}

inline Type<StoreSize> store_size(std::uint64_t most) {
  return {Shape::literal, fmt::format("0 to {} packets, bytes as in 2GB, or a share as in 5%", most),
          [=](std::string_view value) { return StoreSize::parse(value, most); }, &StoreSize::spelling};
}

/// The name of a part from one of the registry's lists.
template <class List>
Type<std::string> part_name(const std::shared_ptr<const Registry>& parts, List Registry::* list) {
  std::vector<std::string> names;
  for (const auto& part : (*parts.*list).all()) names.push_back(part.name);
  return {
      Shape::word,
      names.size() > 20 ? fmt::format("a {} from `popnetcod list`", (*parts.*list).kind()) : text::join(names, ", "),
      [=](std::string_view name) { return (*parts.*list).find(text::lower(name)).name; }, std::identity{}};
}

/// Of a type that parses and spells itself.
template <class Item>
Type<std::vector<Item>> list_of() {
  const auto parse = [](std::string_view value) {
    std::vector<Item> list;
    for (const std::string& item : text::split(value, ';')) {
      if (!item.empty()) list.push_back(Item::parse(item));
    }
    return list;
  };
  const auto spell = [](const std::vector<Item>& list) {
    std::vector<std::string> items(list.size());
    std::ranges::transform(list, items.begin(), &Item::spelling);
    return text::join(items, ";");
  };
  return {Shape::list, "a list of " + std::string(Item::forms), parse, spell};
}

/// A value, or the word that stands for none.
template <class T>
Type<std::optional<T>> or_word(const std::string& word, const Type<T>& type) {
  return {type.shape, word + ", or " + type.range,
          [=](std::string_view value) {
            return text::lower(value) == word ? std::nullopt : std::optional(type.parse(value));
          },
          [=](const std::optional<T>& value) { return value ? type.spell(*value) : word; }};
}

template <class T>
Type<std::optional<T>> or_auto(const Type<T>& type) {
  return or_word("auto", type);
}

/// Items of the form LEFT=RIGHT, where RIGHT is of this type.
template <class T>
Type<Values::List> assignments(const std::string& form, const Type<T>& type) {
  const auto parse = [=](std::string_view value) {
    Values::List items;
    for (const std::string& item : text::split(value, ';')) {
      if (item.empty()) continue;
      const auto [left, right] = split_assignment(item);
      items.push_back(left + "=" + type.spell(type.parse(right)));
    }
    return items;
  };
  return {Shape::list, "a list of " + form, parse, [](const Values::List& items) { return text::join(items, ";"); }};
}

}  // namespace popnetcod::scenario::types
