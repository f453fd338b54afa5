#pragma once

#include <pugixml.hpp>
#include <string>
#include <vector>

#include "text/line_reader.hpp"

namespace popnetcod::text {

/// A parsed XML file. pugixml neither opens nor expands entities, so no file can make it read another.
class XmlFile {
 public:
  /// Throws InputError unless the top element has this name.
  XmlFile(LineReader& reader, std::string_view root_name);

  [[nodiscard]] pugi::xml_node root() const { return document_.document_element(); }
  [[noreturn]] void fail(pugi::xml_node element, std::string_view cause) const;

  /// Calls read(), and adds the element's place to any InputError it throws.
  template <class Read>
  decltype(auto) at(pugi::xml_node element, Read read) const {
    try {
      return read();
    } catch (const InputError& error) {
      fail(element, error.what());
    }
  }

 private:
  [[noreturn]] void fail_at(std::ptrdiff_t offset, std::string_view cause) const;

  std::string name_;
  std::string text_;
  pugi::xml_document document_;
};

// Names are matched without their namespace prefix, in any letter case.
std::vector<pugi::xml_node> children(pugi::xml_node parent, std::string_view name);
pugi::xml_node child(pugi::xml_node parent, std::string_view name);
/// Trimmed; empty if absent.
std::string_view attribute(pugi::xml_node element, std::string_view name);

/// Turns "&amp;", "&#228;" and their like into characters.
std::string expand_entities(const std::string& text);

}  // namespace popnetcod::text
