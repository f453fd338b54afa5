#include "formats/scenario_writer.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "formats/scenario_file.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {

namespace {

std::string toml_string(const std::string& value) {
  std::ostringstream out;
  out << toml::toml_formatter(toml::value(value), toml::format_flags::allow_unicode_strings);
  return out.str();
}

std::string toml_value(const Setting& setting, const std::string& value) {
  if (setting.shape == Setting::Shape::literal && (text::as_number(value) || value == "true" || value == "false"))
    return value;
  if (setting.shape == Setting::Shape::path && !value.empty())
    return toml_string(std::filesystem::absolute(value).lexically_normal().string());
  if (setting.shape != Setting::Shape::list) return toml_string(value);
  std::vector<std::string> items = value.empty() ? std::vector<std::string>{} : text::split(value, ';');
  std::ranges::transform(items, items.begin(), toml_string);
  return "[" + text::join(items, ", ") + "]";
}

std::string comment(const std::string& sentence) {
  std::string lines = "#";
  for (const std::string_view word : text::words(sentence)) {
    if (lines.size() - (lines.rfind('\n') + 1) + word.size() >= 100) lines += "\n#";
    lines.append(" ").append(word);
  }
  return lines + "\n";
}

}  // namespace

std::string write_scenario(const Settings& settings) {
  std::vector<std::pair<std::string, std::string>> tables;
  for (const Setting& setting : settings.schema()) {
    const std::size_t dot = setting.key.rfind('.');
    const std::string heading = dot == std::string::npos ? "" : "\n[" + setting.key.substr(0, dot) + "]\n";
    auto table = std::ranges::find(tables, heading, &std::pair<std::string, std::string>::first);
    if (table == tables.end()) table = tables.insert(table, {heading, ""});
    table->second += comment(fmt::format("{} ({})", setting.help, setting.range)) + setting.key.substr(dot + 1) +
                     " = " + toml_value(setting, settings.get(setting.key)) + "\n";
  }
  std::string document =
      fmt::format("# A popnetcod scenario. Every key is optional; paths are relative to this file.\nformat = {}\n\n",
                  scenario_format);
  for (const auto& [heading, body] : tables) document += heading + body;
  for (const std::string_view named : scenario::named_tables) {
    const std::string kind(named);
    if (std::ranges::any_of(tables, [&](const auto& table) { return table.first.starts_with("\n[" + kind + "."); }))
      continue;
    document += fmt::format("\n# There can be any number of tables like this one.\n# [{}.NAME]\n", kind);
    for (const Setting& setting : settings.table(kind, "NAME"))
      document += fmt::format("# {} = {}  # {}\n", setting.key.substr(setting.key.rfind('.') + 1),
                              toml_value(setting, setting.default_value), setting.help);
  }
  return document;
}

std::string write_reference(const Settings& settings) {
  std::string table = "| key | default | values | meaning |\n|---|---|---|---|\n";
  const auto add = [&](const Setting& setting, const std::string& value) {
    table += fmt::format("| `{}` | `{}` | {} | {} |\n", setting.key, toml_value(setting, value), setting.range,
                         setting.help);
  };
  for (const Setting& setting : settings.schema()) add(setting, settings.get(setting.key));
  for (const std::string_view kind : scenario::named_tables) {
    for (const Setting& setting : settings.table(std::string(kind), "NAME")) add(setting, setting.default_value);
  }
  return table;
}

}  // namespace popnetcod::formats
