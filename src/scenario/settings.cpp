#include "scenario/settings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "scenario/limits.hpp"
#include "text/place.hpp"
#include "text/words.hpp"

namespace popnetcod::scenario {

Settings::Settings(PolicyRegistry policies)
    : policies_(std::make_shared<const PolicyRegistry>(std::move(policies))),
      schema_(std::make_shared<const std::vector<Setting>>(make_schema(policies_))),
      origins_(schema_->size()) {
  for (const Setting& entry : *schema_)
    spellings_.push_back(text::at(entry.key, [&] { return entry.assign(*this, entry.default_value); }));
}

void Settings::set(std::string_view key, std::string_view value, const std::string& origin) {
  const std::size_t i = origin.empty() ? position(key) : text::at(origin, [&] { return position(key); });
  origins_[i] = origin;
  const Setting& entry = (*schema_)[i];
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

text::Input Settings::input(std::string_view key) const {
  const std::uint64_t limit = key == "topology.file" ? limits::topology_bytes : limits::ladder_bytes;
  return inputs_->open(get(key), key == "trace.file" ? UINT64_MAX : limit);
}

std::vector<std::string> Settings::unused_keys() const {
  std::vector<std::string> warnings;
  for (const Setting& entry : *schema_) {
    const std::string reason = why_unused(entry.key);
    if (!reason.empty() && !origins_[position(entry.key)].empty() && get(entry.key) != entry.default_value)
      warnings.push_back(fmt::format("{} has no effect: {}", place(entry.key), reason));
  }
  return warnings;
}

std::string Settings::why_unused(const std::string& key) const {
  const std::string table = key.substr(0, key.find('.'));
  const bool of_workload = table == "video" || table == "objects" || table == "trace";
  if (of_workload ? table != workload : key == "object_packets" && workload == "video")
    return "the workload is " + workload;
  const bool of_generator = table == "layered" || table == "line" || table == "tree";
  if ((of_generator || key == "topology.generator") && !topology_file.empty()) return "the network comes from a file";
  if (of_generator && table != generator) return "the generator is " + generator;
  if (key == "video.bitrates" && !ladder_file.empty() && ladder_file.find(".m3u") == std::string::npos)
    return "the ladder comes from a file";
  if (key == "video.period" && ladder_file.empty()) return "there is no ladder file";
  if (key == "video.fixed_representation" && abr != "fixed") return "video.abr is " + abr;
  return key == "protocol.generation_size" && !coding ? "coding is off" : "";
}

std::size_t Settings::position(std::string_view key) const {
  const auto found = std::ranges::find(*schema_, text::lower(text::trim(key)), &Setting::key);
  if (found != schema_->end()) return static_cast<std::size_t>(found - schema_->begin());
  std::vector<std::string> keys(schema_->size());
  std::ranges::transform(*schema_, keys.begin(), &Setting::key);
  throw InputError(text::unknown("key", key, keys));
}

std::pair<std::string, std::string> split_assignment(std::string_view item) {
  const std::size_t sign = item.rfind('=');
  if (sign == std::string_view::npos || sign == 0)
    throw InputError(fmt::format("{} must have the form NAME=VALUE", text::quote(item)));
  return {std::string(text::trim(item.substr(0, sign))), std::string(text::trim(item.substr(sign + 1)))};
}

}  // namespace popnetcod::scenario
