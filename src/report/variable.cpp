#include "report/variable.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "report/setting_names.hpp"
#include "text/quantities.hpp"

namespace popnetcod::report {
namespace {

struct ShownUnit {
  std::string name;
  double size;  ///< In the amounts' own unit.
};

/// The unit in which amounts up to `largest` have few digits.
ShownUnit unit_for(Amount::Unit unit, double largest, const std::string& of_bare_numbers) {
  switch (unit) {
    case Amount::Unit::seconds:
      return largest > 0 && largest < 1 ? ShownUnit{"ms", 1e-3} : ShownUnit{"s", 1};
    case Amount::Unit::mbps:
      if (largest >= 1e4) return {"Gbit/s", 1e3};
      return largest < 1 ? ShownUnit{"kbit/s", 1e-3} : ShownUnit{"Mbit/s", 1};
    case Amount::Unit::bytes:
      if (largest >= 1e9) return {"GB", 1e9};
      return largest < 1e6 ? ShownUnit{"kB", 1e3} : ShownUnit{"MB", 1e6};
    case Amount::Unit::per_cent_of_content:
      return {"% of all content", 1};
    case Amount::Unit::none:
      break;
  }
  return {of_bare_numbers, of_bare_numbers == "%" ? 0.01 : 1};
}

/// To twelve digits, so that 0.07 is 7 % and not 7.000000000000001.
double in_unit(const Amount& amount, const ShownUnit& unit) {
  return text::as_number(fmt::format("{:.12g}", amount.number / unit.size)).value_or(0);
}

std::string with_unit(double number, std::string unit) {
  if (number == 1 && unit.size() > 2 && unit.ends_with('s') && !unit.ends_with("/s")) unit.pop_back();
  return fmt::format("{:.12g}{}{}", number, unit.empty() ? "" : " ", unit);
}

}  // namespace

std::optional<Amount> amount_of(const std::string& value) {
  if (const auto number = text::as_number(value)) return Amount{*number, Amount::Unit::none};
  const std::size_t digits = std::min(value.find_first_not_of("0123456789."), value.size());
  const std::optional<double> number = text::as_number(value.substr(0, digits));
  const std::string unit = value.substr(digits);
  if (!number) return std::nullopt;
  if (unit == "%") return Amount{*number, Amount::Unit::per_cent_of_content};
  if (unit == "s" || unit == "ms")
    return Amount{std::round(*number * text::time_unit(unit).value_or(0)) / 1e9, Amount::Unit::seconds};
  if (const auto bits = text::rate_unit(unit); bits && unit.ends_with("bps"))
    return Amount{std::round(*number * *bits) / 1e6, Amount::Unit::mbps};
  if (unit.ends_with('B') && unit.size() <= 3 && (text::size_unit(unit) || unit.starts_with('T')))
    return Amount{scenario::StoreSize::parse(value, 0).amount, Amount::Unit::bytes};
  return std::nullopt;
}

Variable::Variable(const experiment::Axis& axis) {
  const SettingName setting = name_of_setting(axis.key);
  name = setting.words;
  axis_label = capitalised(name);
  std::vector<std::optional<Amount>> amounts;
  std::map<Amount::Unit, double> largest;  // Zero is zero in any unit, so it has no say.
  for (const std::string& value : axis.values) {
    const auto& amount = amounts.emplace_back(setting.values_explain_themselves ? std::nullopt : amount_of(value));
    if (amount && amount->number != 0) largest[amount->unit] = std::max(largest[amount->unit], amount->number);
  }
  for (const std::optional<Amount>& amount : amounts) {  // Else 500 kB beside 1 GB would be 0.0005 GB.
    if (amount && amount->number > 0) largest[amount->unit] = std::min(largest[amount->unit], 100 * amount->number);
  }
  const bool has_one_scale = largest.size() <= 1 && std::ranges::all_of(amounts, &std::optional<Amount>::has_value);
  ShownUnit unit{"", 1};
  for (const std::optional<Amount>& amount : amounts) {
    if (!amount) {
      values.push_back(name_of_value(axis.key, axis.values[values.size()]));
      continue;
    }
    const Amount::Unit kind = largest.size() == 1 ? largest.begin()->first : amount->unit;
    unit = unit_for(kind, largest.contains(kind) ? largest.at(kind) : 0, setting.unit);
    values.push_back(with_unit(in_unit(*amount, unit), unit.name));
    if (has_one_scale) positions.push_back(in_unit(*amount, unit));
  }
  if (has_one_scale && !unit.name.empty()) axis_label += " (" + unit.name + ")";
  if (std::set(values.begin(), values.end()).size() < values.size()) values = axis.values;  // Files of one name.
  for (std::size_t i = 0; i < values.size(); ++i) {
    const bool is_plain = amounts[i] || values[i] == "on" || values[i] == "off";
    phrases.push_back(setting.values_explain_themselves ? values[i] : name + (is_plain ? " " : ": ") + values[i]);
  }
}

std::vector<std::size_t> varied_axes(const experiment::Experiment& experiment) {
  std::vector<std::size_t> varied;
  for (std::size_t i = 0; i + 1 < experiment.axes.size(); ++i) {
    if (experiment.axes[i].values.size() > 1) varied.push_back(i);
  }
  return varied;
}

std::string capitalised(std::string words) {
  if (!words.empty() && words[0] >= 'a' && words[0] <= 'z') words[0] = static_cast<char>(words[0] - 'a' + 'A');
  return words;
}

}  // namespace popnetcod::report
