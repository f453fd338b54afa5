#pragma once

#include <filesystem>

#include "experiment/outcome.hpp"
#include "report/figure.hpp"

namespace popnetcod::report {

/// The coded protocols against plain NDN: a sweep over the first, and one over the strategies of the second.
class Contest {
 public:
  using Keys = std::vector<std::pair<std::string, std::string>>;

  /// One protocol in one setting.
  struct Entrant {
    std::string name;
    const experiment::Outcome* outcome;
    std::size_t cell;

    /// By seed. A run that completed no request has a goodput of 0.
    [[nodiscard]] std::vector<double> samples(const std::string& key) const;
    [[nodiscard]] experiment::Estimate mean(const std::string& key) const { return experiment::estimate(samples(key)); }
    /// Paired by seed.
    [[nodiscard]] experiment::Estimate minus(const Entrant& other, const std::string& key) const;
    [[nodiscard]] const std::string& value_of(const std::string& axis) const;
  };

  struct Setting {
    std::string label;
    Keys keys;
    double x = 0;
  };

  /// Reads the folders `name` and `name`-plain. Throws InputError unless all their runs have finished.
  Contest(const std::filesystem::path& study, const std::string& name);

  [[nodiscard]] const experiment::Outcome& coded() const { return coded_; }
  [[nodiscard]] const std::vector<std::string>& values(const std::string& axis) const;
  [[nodiscard]] std::vector<std::string> warnings() const;
  /// Plain NDN with the strategy of the highest goodput there, and then each coded protocol.
  [[nodiscard]] std::vector<Entrant> at(const Keys& keys) const;

  /// Goodput, with a row for each setting.
  [[nodiscard]] Table table(const std::string& heading, std::span<const Setting> settings) const;
  [[nodiscard]] Chart chart(const std::string& x_label, std::span<const Setting> settings,
                            const std::string& key = "goodput_mbps") const;
  /// For each coded protocol, a sentence on where its goodput is ahead of plain NDN's and where it is not.
  [[nodiscard]] std::vector<std::string> verdicts(std::span<const Setting> settings) const;

 private:
  experiment::Outcome coded_;
  experiment::Outcome plain_;
};

}  // namespace popnetcod::report
