#include "cli/scenario_flags.hpp"
#include "formats/scenario_writer.hpp"

namespace popnetcod::cli {
namespace {

int print_scenario(const Invocation& invocation) {
  const scenario::Settings settings = settings_of(invocation);
  invocation.console.print(invocation.has("--markdown") ? formats::write_reference(settings)
                                                        : formats::write_scenario(settings));
  return 0;
}

}  // namespace

Command scenario_command() {
  return {"scenario", "Print a complete, commented scenario file to start from", "scenario zipf > mine.toml",
          with_scenario_flags({"SCENARIO", "NAME", "A preset or a TOML file (default: paper)"},
                              {{"--markdown", "", "Print the keys as a Markdown table"}}),
          print_scenario};
}

}  // namespace popnetcod::cli
