#include "popnetcod/registry.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/words.hpp"

namespace popnetcod {
namespace {

template <class Info>
bool takes_place_of(const Info& part, const Info& other) {
  return part.name == other.name || std::ranges::any_of(part.parameters, [&](const PartParameter& own) {
           const auto same = std::ranges::find(other.parameters, own.key, &PartParameter::key);
           return own.key.starts_with(other.name + ".") && same != other.parameters.end() && same->help != own.help;
         });
}

}  // namespace

template <class Info>
PartList<Info>::PartList(std::string kind, std::vector<Info> lasting, std::vector<Info> giving_way)
    : kind_(std::move(kind)), parts_(std::move(lasting)) {
  for (Info& part : giving_way) giving_way_.insert(parts_.emplace_back(std::move(part)).name);
}

template <class Info>
void PartList<Info>::add(Info part) {
  if (part.name.empty() || part.name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") != std::string::npos)
    throw InputError(
        fmt::format("{} name {} must be lower-case letters, digits, '-' and '_'", kind_, text::quote(part.name)));
  if (!part.make) throw InputError(fmt::format("{} {} has no function to make it", kind_, part.name));
  std::erase_if(parts_,
                [&](const Info& other) { return takes_place_of(part, other) && giving_way_.erase(other.name) > 0; });
  if (std::ranges::count(parts_, part.name, &Info::name) > 0)
    throw InputError(fmt::format("there is already a {} named {}", kind_, part.name));
  parts_.push_back(std::move(part));
}

template <class Info>
const Info& PartList<Info>::find(std::string_view name) const {
  std::vector<std::string> names;
  for (const Info& part : parts_) {
    if (part.name == name) return part;
  }
  for (const Info& part : parts_) names.push_back(part.name);
  throw InputError(text::unknown(kind_, name, names));
}

template class PartList<PolicyInfo>;
template class PartList<StrategyInfo>;
template class PartList<ControlInfo>;
template class PartList<QueueDisciplineInfo>;
template class PartList<AdaptationRuleInfo>;

}  // namespace popnetcod
