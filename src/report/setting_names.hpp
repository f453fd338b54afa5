#pragma once

#include <string>

namespace popnetcod::report {

/// What people call a scenario's key.
struct SettingName {
  std::string words;   ///< As within a sentence: "store size", "Zipf exponent".
  std::string unit{};  ///< Of a bare number; times and rates bring their own. With "%", the number is a fraction.
  bool values_explain_themselves = false;  ///< A legend can say "lce-lru", but not just "shortest".
};

/// A key that it does not know, such as a parameter of a user's part, is spelled out.
SettingName name_of_setting(const std::string& key);

/// One of the key's values that is no number: "plain NDN" for `coding=false`.
std::string name_of_value(const std::string& key, const std::string& value);

}  // namespace popnetcod::report
