#include "formats/scenario_file.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>

#include "scenario/presets.hpp"
#include "text/place.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

using scenario::Preset;
using scenario::presets;
using Shape = Setting::Shape;

std::vector<std::string> preset_names() {
  std::vector<std::string> names;
  for (const Preset& preset : presets()) names.emplace_back(preset.name);
  return names;
}

bool apply_preset(std::string_view name, Settings& settings) {
  const std::vector<Preset> all = presets();
  const auto preset = std::ranges::find(all, text::lower(name), &Preset::name);
  if (preset == all.end()) return false;
  settings.set("name", preset->name);
  for (const auto& [key, value] : preset->changes) settings.set(key, value);
  return true;
}

/// Whether the line is a plain key with a list of texts, as a long list of events is.
bool has_dots_only_in_text(std::string_view line) {
  return line.find_first_of(".{") > line.find('=') && line.find('{') == std::string_view::npos;
}

/// Lets True and FALSE through, and refuses keys so deep that the parser's recursion would overflow.
std::string prepare_text(text::LineReader& reader) {
  reader.take_any_comment();
  std::string document;
  reader.for_each_line([&](std::string_view line) {
    const auto dots = static_cast<std::size_t>(std::ranges::count(line, '.'));
    if (dots > limits::scenario_dots && !text::trim(line).starts_with('#') && !has_dots_only_in_text(line))
      throw InputError(fmt::format("the line has more than the limit of {} dots", limits::scenario_dots));
    const std::string plain = text::lower(line.substr(0, line.find('#')));
    const std::string_view value = text::trim(std::string_view(plain).substr(plain.find('=') + 1));
    document.append(value == "true" || value == "false" ? plain : line).push_back('\n');
  });
  return document;
}

std::string scalar_text(const toml::node& node) {
  if (const auto* string = node.as_string()) return string->get();
  if (const auto* integer = node.as_integer()) return std::to_string(integer->get());
  if (const auto* number = node.as_floating_point()) return fmt::format("{}", number->get());
  if (const auto* flag = node.as_boolean()) return flag->get() ? "true" : "false";
  throw InputError("the value must be text, a number, true or false");
}

std::string value_text(const toml::node& node, const Setting& setting) {
  const toml::array* const array = node.as_array();
  if (array == nullptr) return scalar_text(node);
  if (setting.shape != Shape::list && setting.shape != Shape::text)
    throw InputError(setting.key + " takes one value, not a list; `popnetcod sweep` runs several");
  std::vector<std::string> items;
  for (const toml::node& item : *array) items.push_back(scalar_text(item));
  return text::join(items, ";");
}

struct Entry {
  std::string place;
  const toml::node* node;
};

/// By dotted key, in lower case.
std::map<std::string, Entry> flatten(const toml::table& root, const std::string& file, Settings& settings) {
  std::map<std::string, Entry> entries;
  for (std::vector<std::pair<std::string, const toml::table*>> open{{"", &root}}; !open.empty();) {
    const auto [prefix, table] = open.back();
    open.pop_back();
    for (const auto& [name, node] : *table) {
      const std::string key = prefix + text::lower(name.str());
      const std::string place = fmt::format("{}:{}", file, node.source().begin.line);
      if (node.is_table()) {
        text::at(place, [&] { settings.open_table(key); });  // Even an empty one.
        open.emplace_back(key + ".", node.as_table());
      } else if (!entries.try_emplace(key, place, &node).second) {
        throw InputError(fmt::format("{}: {} is given twice", place, text::quote(key)));
      }
    }
  }
  return entries;
}

}  // namespace

Settings load_settings(const std::string& preset_or_file, const Registry& parts) {
  Settings settings(parts);
  if (apply_preset(preset_or_file, settings)) return settings;
  const std::filesystem::path path = preset_or_file;
  if (std::error_code error;
      !path.has_extension() && !path.has_parent_path() && !std::filesystem::exists(path, error)) {
    throw InputError(text::unknown("preset or file", preset_or_file, preset_names()));
  }
  text::LineReader reader({path, text::megabyte});
  read_scenario(reader, path.parent_path(), settings);
  return settings;
}

void read_scenario(text::LineReader& reader, const std::filesystem::path& folder, Settings& settings) {
  toml::table root;
  try {
    root = toml::parse(prepare_text(reader));
  } catch (const toml::parse_error& error) {
    throw InputError(fmt::format("{}:{}: this is not valid TOML (text and units need quotes): {}", reader.name(),
                                 error.source().begin.line, text::printable(error.description())));
  }
  auto entries = flatten(root, reader.name(), settings);
  if (entries.empty() && settings.contents.empty() && settings.demands.empty())
    throw InputError(reader.name() + ": the scenario is empty; `popnetcod scenario` prints one to start from");
  if (const auto format = entries.extract("format");
      format && format.mapped().node->value<std::int64_t>() != scenario_format) {
    throw InputError(fmt::format("{}: this version of popnetcod reads scenario format {} only", format.mapped().place,
                                 scenario_format));
  }
  if (const auto preset = entries.extract("preset")) {
    text::at(preset.mapped().place, [&] {
      const std::string name = scalar_text(*preset.mapped().node);
      if (!apply_preset(name, settings)) throw InputError(text::unknown("preset", name, preset_names()));
    });
  }
  settings.set("name", std::filesystem::path(reader.name()).stem().string());
  for (const auto& [key, entry] : entries) {
    const Setting& setting = text::at(entry.place, [&]() -> const Setting& { return settings.open(key); });
    std::string value = text::at(entry.place, [&] { return value_text(*entry.node, setting); });
    if (setting.shape == Shape::path && !value.empty()) value = (folder / value).string();
    settings.set(key, value, entry.place);
  }
}

}  // namespace popnetcod::formats
