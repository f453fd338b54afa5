// The manual page and the shell's completion, from the same declarations as the help.
#include <fmt/format.h>

#include <algorithm>

#include "base/version.hpp"
#include "cli/command.hpp"
#include "coding/backends.hpp"
#include "scenario/presets.hpp"
#include "scenario/settings.hpp"
#include "text/words.hpp"

namespace popnetcod::cli {
namespace {

std::string roff(std::string_view words) {
  std::string escaped = words.starts_with('.') || words.starts_with('\'') ? "\\&" : "";
  for (const char c : words) escaped += c == '-' ? "\\-" : c == '\\' ? "\\e" : c == '`' ? "\\(ga" : std::string(1, c);
  return escaped;
}

std::string manual_page() {
  std::string page = fmt::format(
      ".TH POPNETCOD 1 \"\" \"popnetcod {}\"\n.SH NAME\npopnetcod \\- {}\n.SH SYNOPSIS\n.B popnetcod\n"
      ".I COMMAND\n.RI [ ARGUMENTS ]\n.SH COMMANDS\n",
      program_version(), roff(program_summary));
  for (const Command& command : all_commands()) {
    page += fmt::format(".SS {}\n{}.\n", command.name, roff(command.summary));
    for (const Option& option : command.options) {
      page += option.name.starts_with('-')
                  ? fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n", roff(option.name), roff(option.value))
                  : fmt::format(".TP\n\\fI{}\\fR\n", roff(option.name));
      page += roff(option.help) + "\n";
    }
    page += fmt::format(".PP\nExample:\n.IP\npopnetcod {}\n", roff(command.example));
  }
  return page +
         ".SH EXIT STATUS\n0 when done, 2 for bad usage or input, and 1 for any other failure or Ctrl\\-C.\n"
         ".SH SEE ALSO\nThe manual, in share/doc/popnetcod under the installation's prefix.\n";
}

template <class Items>
std::string names_of(const Items& items, const char* ending = "") {
  std::string names;
  for (const auto& item : items) {
    if constexpr (requires { item.name; }) {
      names += fmt::format("{}{} ", item.name, ending);
    } else {
      names += fmt::format("{}{} ", item.key, ending);
    }
  }
  return names;
}

/// A pattern of the shell's `case` for each flag whose values are known.
std::string value_cases(const Registry& parts) {
  const scenario::Settings settings(parts);
  std::string cases;
  for (const auto& [flag, values] : {std::pair<std::string, std::string>{"--policy", names_of(parts.policies.all())},
                                     {"--strategy", names_of(parts.strategies.all())},
                                     {"--control", names_of(parts.controls.all())},
                                     {"--queue-discipline", names_of(parts.queue_disciplines.all())},
                                     {"--backend", "auto " + names_of(coding::backend_options())},
                                     {"--set", names_of(settings.schema(), "=")},
                                     {"--abr", names_of(parts.adaptation_rules.all())},
                                     {"--coding", "on off fan-out lanes"},
                                     {"--gpu-work", "auto payload all"},
                                     {"generate", "man bash"}})
    cases += fmt::format("    {}) words='{}' ;;\n", flag, values);
  return cases;
}

std::string bash_completion(const Registry& parts) {
  std::string flags;
  for (const Command& command : all_commands()) {
    std::vector<Option> options = command.options;
    std::erase_if(options, [](const Option& option) { return !option.name.starts_with('-'); });
    flags += fmt::format("    {}) words='{}--help' ;;\n", command.name, names_of(options));
  }
  return fmt::format(R"(# shellcheck shell=bash
_popnetcod() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} before=${{COMP_WORDS[COMP_CWORD - 1]}} words='' listed=''
  if ((COMP_CWORD == 1)); then
    words='{}--help --version'
  elif [[ $word == -* ]]; then
    case ${{COMP_WORDS[1]}} in
{}    esac
  else
    case $before in
    run | sweep | scenario) words='{}' ;;
{}    esac
  fi
  if [[ $word == *,* ]]; then listed=${{word%,*}},; fi
  mapfile -t COMPREPLY < <(compgen -P "$listed" -W "$words" -- "${{word##*,}}")
  if [[ $before == run || $before == sweep ]]; then
    mapfile -t -O "${{#COMPREPLY[@]}}" COMPREPLY < <(compgen -f -X '!*.toml' -- "$word")
  fi
  if [[ ${{COMPREPLY[0]-}} == *= ]]; then compopt -o nospace 2>/dev/null; fi
  return 0
}}
complete -o default -F _popnetcod popnetcod
)",
                     names_of(all_commands()), flags, names_of(scenario::presets()), value_cases(parts));
}

int generate(const Invocation& invocation) {
  const std::string what = text::lower(invocation.text("WHAT"));
  if (what != "man" && what != "bash")
    throw InputError(text::unknown("kind of file", what, std::vector<std::string>{"man", "bash"}));
  invocation.console.print(what == "man" ? manual_page() : bash_completion(invocation.parts));
  return 0;
}

}  // namespace

Command generate_command() {
  return {"generate",
          "Print the manual page, or completion for the shell",
          "generate bash > ~/.local/share/bash-completion/completions/popnetcod",
          {{"WHAT", "WHAT", "man or bash", Option::Use::required}},
          generate};
}

}  // namespace popnetcod::cli
