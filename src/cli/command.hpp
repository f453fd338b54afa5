#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cli/console.hpp"
#include "host/cluster.hpp"
#include "popnetcod/registry.hpp"

namespace popnetcod::cli {

/// A flag, or a positional argument if its name has no dashes.
struct Option {
  enum class Use : std::uint8_t { optional, required, repeated };

  std::string name;
  std::string value;  ///< What it takes, as in "FILE". Empty for a switch.
  std::string help;
  Use use = Use::optional;
};

/// What a command is given.
struct Invocation {
  std::map<std::string, std::vector<std::string>> arguments;  ///< Those that were typed, by Option::name.
  const Registry& parts;
  host::Cluster& cluster;
  Console& console;

  [[nodiscard]] bool has(const std::string& name) const { return arguments.contains(name); }
  [[nodiscard]] std::string text(const std::string& name, const std::string& fallback = {}) const {
    return has(name) ? arguments.at(name).front() : fallback;
  }
  [[nodiscard]] std::uint64_t count(const std::string& name, std::uint64_t least, std::uint64_t most,
                                    std::uint64_t fallback) const;
};

struct Command {
  std::string name;
  std::string summary;
  std::string example;
  std::vector<Option> options;
  /// Returns the exit status.
  int (*run)(const Invocation&);
  bool spreads_over_ranks = false;  ///< Under mpirun, any other command runs in the root alone.
  /// Advice on an argument that it does not take, or nothing.
  std::string (*advice_on)(const std::string& argument) = nullptr;
};

Command run_command();
Command sweep_command();
Command report_command();
Command reproduce_command();
Command bench_command();
Command encode_command();
Command recode_command();
Command decode_command();
Command topology_command();
Command trace_command();
Command scenario_command();
Command list_command();
Command generate_command();

/// In the order of the help.
std::vector<Command> all_commands();
inline constexpr const char* program_summary = "A testbed for caching in network-coded Named Data Networking";

}  // namespace popnetcod::cli
