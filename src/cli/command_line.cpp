#include "popnetcod/command_line.hpp"

#include <CLI/CLI.hpp>
#include <csignal>
#include <iostream>
#include <span>

#include "base/version.hpp"
#include "cli/command.hpp"
#include "coding/backends.hpp"
#include "text/place.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod {
namespace cli {
namespace {

constexpr int failed = 1;
constexpr int bad_input = 2;

std::string version_text() {
  std::vector<std::string> names;
  for (const coding::BackendOption& backend : coding::backend_options()) {
    if (backend.built_in) names.push_back(backend.name);
  }
  return "popnetcod " + program_version() + "\nback ends: " + text::join(names, ", ") +
         "\nMPI: " + (host::has_mpi() ? "yes" : "no");
}

void declare(CLI::App& app, const Command& command, std::span<const char* const> arguments) {
  CLI::App* const parser =
      app.add_subcommand(command.name, command.summary)->footer("Example:\n  popnetcod " + command.example);
  parser->allow_extras();
  // Declaring every command's flags would be felt in a short run.
  if (std::ranges::none_of(arguments, [&](const char* argument) { return command.name == argument; })) return;
  for (const Option& option : command.options) {
    CLI::Option* const added =
        option.value.empty()
            ? parser->add_flag(option.name)->disable_flag_override()
            : parser->add_option(option.name)->type_name(option.name.starts_with('-') ? option.value : "");
    added->description(option.help)->required(option.use == Option::Use::required);
    // A flag that is given twice is refused later, in plainer words than the parser's.
    if (option.use == Option::Use::repeated || (option.name.starts_with('-') && !option.value.empty()))
      added->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  }
}

void refuse_extras(const CLI::App& parser, const Command& command) {
  if (parser.remaining().empty()) return;
  const std::string extra = parser.remaining().front();
  if (const std::string advice = command.advice_on != nullptr ? command.advice_on(extra) : ""; !advice.empty())
    throw InputError("unexpected argument " + text::quote(extra) + "; " + advice);
  std::vector<std::string> names;
  for (const Option& option : command.options) {
    if (option.name.starts_with('-')) names.push_back(option.name);
  }
  throw InputError(extra.starts_with('-') && !names.empty()
                       ? text::unknown("flag", extra.substr(0, extra.find('=')), names)
                       : "unexpected argument " + text::quote(extra));
}

int dispatch(int argc, const char* const* argv, Invocation invocation) {
  const std::vector commands = all_commands();
  CLI::App app(std::string(program_summary) + ".", "popnetcod");
  app.footer("Example:\n  popnetcod run --policy lce-lru")
      ->allow_extras()
      ->require_subcommand(0, 1)
      ->set_version_flag("--version", version_text);
  std::vector<std::string> names;
  for (const Command& command : commands) {
    declare(app, command, {argv, static_cast<std::size_t>(argc)});
    names.push_back(command.name);
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    std::ostringstream answer;
    app.exit(request, answer);
    invocation.console.print(answer.str());
    return 0;
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see --help");
  }
  if (!app.remaining().empty()) throw InputError(text::unknown("command", app.remaining().front(), names));
  if (app.get_subcommands().empty()) throw InputError("give a command: " + text::join(names, ", ") + "; see --help");

  const CLI::App& parser = *app.get_subcommands().front();
  const Command& command = *std::ranges::find(commands, parser.get_name(), &Command::name);
  refuse_extras(parser, command);
  for (const Option& option : command.options) {
    const CLI::Option& given = *parser.get_option(option.name);
    if (given.count() == 0) continue;
    if (given.count() > 1 && !option.value.empty() && option.use != Option::Use::repeated)
      throw InputError(option.name + " is given twice");
    if (!option.value.empty() && std::ranges::count(given.results(), "") > 0)
      throw InputError(option.name + " is empty");
    invocation.arguments[option.name] = given.results();
  }
  if (invocation.has("--quiet")) invocation.console.be_quiet();
  invocation.console.catch_interrupts();
  if (command.spreads_over_ranks) return command.run(invocation);
  int status = 0;
  invocation.cluster.agree([&] { status = invocation.cluster.is_root() ? command.run(invocation) : 0; });
  return status;
}

}  // namespace

std::vector<Command> all_commands() {
  return {run_command(),      sweep_command(),  report_command(),  reproduce_command(), bench_command(),
          encode_command(),   recode_command(), decode_command(),  topology_command(),  trace_command(),
          scenario_command(), list_command(),   generate_command()};
}

std::uint64_t Invocation::count(const std::string& name, std::uint64_t least, std::uint64_t most,
                                std::uint64_t fallback) const {
  return has(name) ? text::at(name, [&] { return text::parse_count(text(name), least, most); }) : fallback;
}

}  // namespace cli

int run_command_line(int argc, const char* const* argv, const Registry& parts) {
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));  // A file too large is then an error like a full disk.
  cli::Console console(host::launcher_position().rank == 0);
  std::unique_ptr<host::Cluster> cluster;
  const auto fail_alone = [&](const std::string& message) {
    console.error_from_any_rank(message);
    if (cluster) cluster->abort();
    return cli::failed;
  };
  try {
    cluster = host::join_cluster();
    return cli::dispatch(argc, argv, {{}, parts, *cluster, console});
  } catch (const InputError& error) {
    console.error(error.what());
    // Without MPI, a launcher would end the root before it has spoken if the others failed too.
    return cluster || host::launcher_position().rank == 0 ? cli::bad_input : 0;
  } catch (const host::ForeignLauncher& error) {
    console.error_from_any_rank(error.what());
    return cli::bad_input;
  } catch (const Cancelled& error) {
    console.error(error.what());
    return cli::failed;
  } catch (const host::SharedFailure& error) {
    console.error(error.what());
    return cli::failed;
  } catch (const std::bad_alloc&) {
    return fail_alone("out of memory; lower --scale or --cache-size");
  } catch (const std::exception& error) {
    return fail_alone(error.what());
  } catch (...) {
    return fail_alone("a part threw something that is no std::exception");
  }
}

}  // namespace popnetcod
