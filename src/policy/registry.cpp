#include <fmt/format.h>

#include <algorithm>

#include "policy/builtin.hpp"
#include "popnetcod/error.hpp"
#include "text/words.hpp"

namespace popnetcod {

PolicyRegistry::PolicyRegistry() {
  add(policy::popnetcod());
  add(policy::lookahead());
  for (PolicyInfo& baseline : policy::baselines()) add(std::move(baseline));
}

void PolicyRegistry::add(PolicyInfo policy) {
  if (policy.name.empty() ||
      policy.name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") != std::string::npos) {
    throw InputError(
        fmt::format("policy name {} must be lower-case letters, digits, '-' and '_'", text::quote(policy.name)));
  }
  if (std::ranges::count(policies_, policy.name, &PolicyInfo::name) > 0)
    throw InputError(fmt::format("there is already a policy named {}", policy.name));
  if (!policy.make) throw InputError(fmt::format("policy {} has no function to make it", policy.name));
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
