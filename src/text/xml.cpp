#include "text/xml.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/words.hpp"

namespace popnetcod::text {
namespace {

constexpr std::ptrdiff_t most_tags = 8'000'000;

bool has_name(std::string_view qualified, std::string_view name) {
  qualified.remove_prefix(qualified.find(':') + 1);
  return std::ranges::equal(qualified, name,
                            [](char a, char b) { return (a | ' ') == (b | ' '); });  // Sets the bit of lower case.
}

}  // namespace

XmlFile::XmlFile(LineReader& reader, std::string_view root_name) : name_(reader.name()), text_(reader.rest()) {
  if (std::ranges::count(text_, '<') > most_tags)
    throw InputError(fmt::format("{}: has more than the limit of {} tags", name_, most_tags));
  const pugi::xml_parse_result result =
      document_.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!result) fail_at(result.offset, fmt::format("this is not well-formed XML: {}", lower(result.description())));
  if (!has_name(root().name(), root_name))
    fail(root(), fmt::format("the top element is {}, not '{}'", quote(root().name()), root_name));
}

void XmlFile::fail(pugi::xml_node element, std::string_view cause) const { fail_at(element.offset_debug(), cause); }

void XmlFile::fail_at(std::ptrdiff_t offset, std::string_view cause) const {
  const auto before = std::string_view(text_).substr(0, static_cast<std::size_t>(std::max<std::ptrdiff_t>(offset, 0)));
  throw InputError(fmt::format("{}:{}: {}", name_, std::ranges::count(before, '\n') + 1, cause));
}

std::vector<pugi::xml_node> children(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  std::ranges::copy_if(parent.children(), std::back_inserter(found),
                       [&](pugi::xml_node node) { return has_name(node.name(), name); });
  return found;
}

pugi::xml_node child(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node node) { return has_name(node.name(), name); });
}

std::string_view attribute(pugi::xml_node element, std::string_view name) {
  return trim(
      element.find_attribute([&](pugi::xml_attribute candidate) { return has_name(candidate.name(), name); }).value());
}

std::string expand_entities(const std::string& text) {
  pugi::xml_document document;
  if (text.find('&') == std::string::npos || !document.load_string(("<a b=\"" + text + "\"/>").c_str())) return text;
  return document.first_child().first_attribute().value();
}

}  // namespace popnetcod::text
