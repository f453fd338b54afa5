#include "report/gnuplot.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>

#include "base/atomic_file.hpp"
#include "base/file.hpp"
#include "popnetcod/error.hpp"
#include "text/words.hpp"

namespace popnetcod::report {
namespace {

/// No shell is involved. Returns false if there is no gnuplot.
bool run_gnuplot(const std::filesystem::path& folder, std::string script) {
  // What gnuplot and its font libraries have to say is of use only if it fails.
  const int descriptor = memfd_create("gnuplot", MFD_CLOEXEC);
  if (descriptor < 0) throw std::system_error(errno, std::generic_category(), "cannot start gnuplot");
  const File messages(descriptor);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_adddup2(&actions, descriptor, stream);
  std::string program = "gnuplot";
  std::string default_settings = "-d";
  const std::array<char*, 4> arguments{program.data(), default_settings.data(), script.data(), nullptr};
  // The scripts are UTF-8 whatever the user's locale. The first setting of a name is the one that counts.
  std::string locale = "LC_ALL=C.UTF-8";
  std::vector<char*> environment{locale.data()};
  for (char** variable = environ; *variable != nullptr; ++variable) environment.push_back(*variable);
  environment.push_back(nullptr);
  pid_t child = 0;
  const int error = posix_spawnp(&child, program.c_str(), &actions, nullptr, arguments.data(), environment.data());
  posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT) return false;
  if (error != 0) throw std::system_error(error, std::generic_category(), "cannot start gnuplot");
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGINT) throw Cancelled();
  if (status == 0) return true;
  std::string said(1U << 16U, ' ');
  said.resize(messages.read_at(0, std::as_writable_bytes(std::span(said))));
  const std::string cause = text::split(text::trim(said), '\n').back();
  throw std::runtime_error(text::printable(
      fmt::format("gnuplot failed on {}{}{}", (folder / script).string(), cause.empty() ? "" : ": ", cause)));
}

}  // namespace

bool render(const Figure& figure, const std::filesystem::path& folder) {
  std::filesystem::create_directories(folder);
  write_file(folder / (figure.name + ".csv"), figure.data.to_csv());
  write_file(folder / (figure.name + ".gp"),
             fmt::format("set encoding utf8\nset terminal svg size {1},{2} dynamic noenhanced font 'Helvetica,16' "
                         "background 'white'\nset output '{0}.svg'\n{3}"
                         "set terminal pdfcairo size {4}in,{5}in noenhanced font 'Helvetica,16' linewidth 1.1\nset "
                         "pointsize 0.7\nset output '{0}.pdf'\nreplot\nunset output\n",
                         figure.name, figure.width, figure.height, figure.commands,
                         static_cast<double>(figure.width) / 100, static_cast<double>(figure.height) / 100));
  return run_gnuplot(folder, figure.name + ".gp");
}

}  // namespace popnetcod::report
