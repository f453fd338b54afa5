#include "scenario/settings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "scenario/limits.hpp"
#include "text/place.hpp"
#include "text/words.hpp"

namespace popnetcod::scenario {

Settings::Settings(Registry parts) : parts_(std::make_shared<const Registry>(std::move(parts))) {
  declare(make_schema(parts_));
}

void Settings::declare(std::vector<Setting> settings) {
  if (schema_.use_count() > 1) schema_ = std::make_shared<Keys>(*schema_);
  for (Setting& entry : settings) {
    spellings_.push_back(text::at(entry.key, [&] { return entry.assign(*this, entry.default_value); }));
    origins_.emplace_back();
    schema_->positions[entry.key] = schema_->settings.size();
    schema_->settings.push_back(std::move(entry));
  }
}

bool Settings::open_table(std::string_view heading) {
  const std::vector<std::string> parts = text::split(text::lower(heading), '.');
  if (parts.size() != 2 || std::ranges::count(named_tables, parts[0]) == 0) return false;
  if (parts[0] == "content"  ? contents.contains(parts[1])
      : parts[0] == "demand" ? demands.contains(parts[1])
                             : links.contains(parts[1]))
    return true;
  if (parts[1].empty() || parts[1].size() > 100 ||
      parts[1].find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") != std::string::npos)
    throw InputError(fmt::format("the name {} must be up to 100 letters, digits, '-' and '_'", text::quote(parts[1])));
  if (contents.size() + demands.size() + links.size() == limits::tables)
    throw InputError(
        fmt::format("there are more than the limit of {} tables of content, demand and links", limits::tables));
  declare(make_table(parts[0], parts[1], parts_));
  return true;
}

const Setting& Settings::open(std::string_view key) {
  open_table(key.substr(0, key.rfind('.')));
  return setting(key);
}

void Settings::set(std::string_view key, std::string_view value, const std::string& origin) {
  const Setting& entry = origin.empty() ? open(key) : text::at(origin, [&]() -> const Setting& { return open(key); });
  const std::size_t i = position(key);
  origins_[i] = origin;
  if (!origin.empty() && std::ranges::count(entry.key, '.') == 2)
    tables_given_[entry.key.substr(0, entry.key.rfind('.'))] |= origin != "--set";
  spellings_[i] = text::at(place(key), [&] { return entry.assign(*this, text::trim(value)); });
  // A trace implies its workload, unless the same file, or a flag, names another.
  const std::string& rival = origins_[position("workload")];
  const bool overrules = rival.empty() || (origin.starts_with("--") && !rival.starts_with("--"));
  if (entry.key == "trace.file" && !trace_file.empty() && overrules) set("workload", "trace");
}

std::string Settings::place(std::string_view key) const {
  const std::string& origin = origins_[position(key)];
  if (origin.empty()) return setting(key).key;
  if (origin == "--set") return origin + " " + setting(key).key;
  return origin.starts_with("--") ? origin : origin + ": " + setting(key).key;
}

void Settings::fail(std::string_view key, std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", place(key), cause));
}

void Settings::check_part(const std::function<void()>& make) const {
  try {
    make();
  } catch (const InputError& error) {
    const std::string message = error.what();
    const std::size_t colon = message.find(": ");
    if (colon == std::string::npos || !has(message.substr(0, colon))) throw;
    fail(message.substr(0, colon), message.substr(colon + 2));
  }
}

text::Input Settings::input(std::string_view key) const {
  const std::uint64_t limit = key == "topology.file" ? limits::topology_bytes : limits::ladder_bytes;
  return inputs_->open(get(key), key == "trace.file" ? UINT64_MAX : limit);
}

std::string Settings::implied_workload() const {
  if (!demands.empty()) return "";
  return workload == "trace" || contents.empty() ? workload : contents.begin()->second.kind;
}

std::size_t Settings::position(std::string_view key) const {
  const std::string plain = text::lower(text::trim(key));
  if (const auto found = schema_->positions.find(plain); found != schema_->positions.end()) return found->second;
  if (const auto parts = text::split(plain, '.'); parts.size() == 2 && !table(parts[0], "name").empty())
    throw InputError(
        fmt::format("unknown key {}; such a table has a name, as in [{}.NAME]", text::quote(key), parts[0]));
  std::vector<std::string> keys(schema().size());
  std::ranges::transform(schema(), keys.begin(), &Setting::key);
  throw InputError(text::unknown("key", key, keys));
}

std::pair<std::string, std::string> split_assignment(std::string_view item) {
  const std::size_t sign = item.rfind('=');
  if (sign == std::string_view::npos || sign == 0)
    throw InputError(fmt::format("{} must have the form NAME=VALUE", text::quote(item)));
  return {std::string(text::trim(item.substr(0, sign))), std::string(text::trim(item.substr(sign + 1)))};
}

}  // namespace popnetcod::scenario
