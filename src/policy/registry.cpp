#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <iterator>

#include "policy/builtin.hpp"
#include "popnetcod/error.hpp"
#include "text/words.hpp"

namespace popnetcod {

namespace {

const std::vector<PolicyInfo>& built_in() {
  static const std::vector<PolicyInfo> all = [] {
    using namespace policy;
    std::vector policies{policy::popnetcod(),
                         popnetcod_eager(),
                         lookahead(),
                         wave(),
                         progressive(),
                         codingcache(),
                         vip(),
                         popcaching(),
                         nccm(),
                         belady(),
                         belady_bypass()};
    std::ranges::move(baselines(), std::back_inserter(policies));
    return policies;
  }();
  return all;
}

bool is_newer_than_first_release(const PolicyInfo& policy) {
  const auto original = std::ranges::find(built_in(), policy.name, &PolicyInfo::name);
  const auto has_ending = [&](const char* ending) { return policy.name.ends_with(ending); };
  return original != built_in().end() && original->summary == policy.summary &&
         std::ranges::none_of(
             std::array{"popnetcod", "lookahead", "no-cache", "-nolimit", "-lru", "-fifo", "-lfu", "-random", "-sieve"},
             has_ending);
}

bool takes_place_of(const PolicyInfo& policy, const PolicyInfo& other) {
  return policy.name == other.name || std::ranges::any_of(policy.parameters, [&](const PolicyParameter& own) {
           const auto same = std::ranges::find(other.parameters, own.key, &PolicyParameter::key);
           return own.key.starts_with(other.name + ".") && same != other.parameters.end() && same->help != own.help;
         });
}

}  // namespace

PolicyRegistry::PolicyRegistry() : policies_(built_in()) {}

void PolicyRegistry::add(PolicyInfo policy) {
  if (policy.name.empty() ||
      policy.name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") != std::string::npos) {
    throw InputError(
        fmt::format("policy name {} must be lower-case letters, digits, '-' and '_'", text::quote(policy.name)));
  }
  if (!policy.make) throw InputError(fmt::format("policy {} has no function to make it", policy.name));
  std::erase_if(policies_, [&](const PolicyInfo& other) {
    return takes_place_of(policy, other) && is_newer_than_first_release(other);
  });
  if (std::ranges::count(policies_, policy.name, &PolicyInfo::name) > 0)
    throw InputError(fmt::format("there is already a policy named {}", policy.name));
  policies_.push_back(std::move(policy));
}

const PolicyInfo& PolicyRegistry::find(std::string_view name) const {
  const auto found = std::ranges::find(policies_, name, &PolicyInfo::name);
  if (found != policies_.end()) return *found;
  std::vector<std::string> names(policies_.size());
  std::ranges::transform(policies_, names.begin(), &PolicyInfo::name);
  throw InputError(text::unknown("policy", name, names));
}

}  // namespace popnetcod
