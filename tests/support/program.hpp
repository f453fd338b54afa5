#pragma once

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <nlohmann/json.hpp>
#include <thread>

#include "support/files.hpp"
#include "text/csv.hpp"
#include "text/words.hpp"

namespace popnetcod::test {

using Arguments = std::vector<std::string>;

inline Arguments operator+(Arguments first, const Arguments& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

inline Arguments words(std::string_view line) {
  const auto views = text::words(line);
  return {views.begin(), views.end()};
}

struct Exit {
  int status = 0;  ///< 127 if the program is not installed; 128 + N for signal N.
  std::string out;
  std::string err;

  [[nodiscard]] nlohmann::json json() const { return nlohmann::json::parse(out); }
};

/// A child process, with its output kept in files.
class Process {
 public:
  explicit Process(Arguments arguments) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, (files_ / "out").c_str(), O_WRONLY | O_CREAT, 0600);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, (files_ / "err").c_str(), O_WRONLY | O_CREAT, 0600);
    std::vector<char*> argv;
    for (std::string& argument : arguments) argv.push_back(argument.data());
    argv.push_back(nullptr);
    if (posix_spawnp(&id_, argv[0], &actions, nullptr, argv.data(), environ) != 0) id_ = 0;
    posix_spawn_file_actions_destroy(&actions);
  }
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process() {
    signal(SIGKILL);
    if (id_ != 0) waitpid(id_, nullptr, 0);
  }

  [[nodiscard]] pid_t id() const { return id_; }

  void signal(int number) const {
    if (id_ != 0) kill(id_, number);
  }

  Exit wait() {
    int status = 0;
    if (id_ == 0 || waitpid(std::exchange(id_, 0), &status, 0) < 0) return {127, "", ""};
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), contents(files_ / "out"),
            contents(files_ / "err")};
  }

 private:
  Scratch files_;
  pid_t id_ = 0;
};

inline Arguments program() { return {POPNETCOD_PROGRAM}; }
inline Exit invoke(const std::string& line, const Arguments& more = {}) {
  return Process(program() + words(line) + more).wait();
}
inline bool is_installed(const std::string& name) { return Process({name, "--version"}).wait().status == 0; }

/// False if it has not appeared within a minute.
inline bool await_file(const fs::path& path) {
  for (int i = 0; i < 60'000 && !fs::exists(path); ++i) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  return fs::exists(path);
}

using Rows = std::vector<std::map<std::string, std::string>>;

inline Rows read_rows(const fs::path& path, char delimiter = ',') {
  Rows rows;
  Arguments header;
  for (const std::string& line : text::split(contents(path), '\n')) {
    Arguments cells = text::split_cells(line, delimiter);
    if (header.empty()) {
      header = cells;
    } else if (!cells.empty()) {
      cells.resize(header.size());
      auto& row = rows.emplace_back();
      for (std::size_t i = 0; i < header.size(); ++i) row[header[i]] = cells[i];
    }
  }
  return rows;
}

/// A sweep's results.csv, without what depends on the machine.
inline Rows simulated_rows(const fs::path& folder) {
  Rows rows = read_rows(folder / "results.csv");
  for (auto& row : rows)
    std::erase_if(row, [](const auto& cell) {
      return cell.first == "wall_seconds" || cell.first == "peak_memory_mb" || cell.first == "threads" ||
             cell.first == "backend";
    });
  return rows;
}

inline std::string small_scenario() { return fixture("small.toml").string(); }

}  // namespace popnetcod::test
