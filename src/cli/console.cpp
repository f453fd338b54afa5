#include "cli/console.hpp"

#include <fmt/format.h>
#include <sys/time.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <filesystem>
#include <iostream>
#include <utility>

#include "base/atomic_file.hpp"
#include "host/cluster.hpp"
#include "text/words.hpp"

namespace popnetcod::cli {
namespace {

/// A signal handler can reach nothing but a static.
std::atomic<bool>& interrupted() {
  static constinit std::atomic<bool> flag = false;
  return flag;
}

void handle(int signal, void (*handler)(int)) {
  struct sigaction action{};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(signal, &action, nullptr);
}

/// 0 cancels it.
void set_deadline(std::chrono::microseconds under_a_second) {
  const itimerval timer{.it_interval = {}, .it_value = {0, under_a_second.count()}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

/// Some steps, such as routing a large network, do not look at the flag. Every file is written whole or not at all,
/// so the program can end in the middle of one.
template <bool speaks>
void on_interrupt(int /*signal*/) {
  if (interrupted().exchange(true)) return;
  handle(SIGALRM, [](int) {
    AtomicFile::remove_all_unfinished();
    constexpr std::string_view message = "\nerror: interrupted\n";
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message.data(), speaks ? message.size() : 0);
    _exit(1);
  });
  set_deadline(std::chrono::milliseconds(500));
}

/// mpirun passes a rank's standard error on through a pipe, so there it is mpirun's own that counts.
bool reaches_terminal() {
  if (host::launcher_position().size == 1) return isatty(STDERR_FILENO) != 0;
  std::error_code ignored;
  const std::string device = std::filesystem::read_symlink(fmt::format("/proc/{}/fd/2", getppid()), ignored);
  return device.starts_with("/dev/pts/") || device.starts_with("/dev/tty");
}

}  // namespace

Console::Console(bool is_root) : is_root_(is_root) { AtomicFile::clean_up_on_signals(); }

Console::~Console() {
  if (catches_interrupts_) {
    for (const int signal : {SIGINT, SIGTERM}) handle(signal, SIG_DFL);
    if (interrupted().exchange(false)) set_deadline({});
  }
  clear_progress();
}

void Console::print(const std::string& result) {
  if (!is_root_) return;
  clear_progress();
  if (!(std::cout << result << std::flush)) throw std::runtime_error("cannot write to standard output");
}

void Console::note(const std::string& message) {
  if (is_root_ && !is_quiet_) write_line("note: " + message);
}

void Console::warn(const std::string& message) {
  if (is_root_) write_line("warning: " + message);
}

void Console::error(const std::string& message) {
  if (is_root_) error_from_any_rank(message);
}

void Console::catch_interrupts() {
  for (const int signal : {SIGINT, SIGTERM}) handle(signal, is_root_ ? on_interrupt<true> : on_interrupt<false>);
  catches_interrupts_ = true;
}

std::function<bool(double)> Console::progress(std::string label) {
  const bool draws = is_root_ && !is_quiet_ && reaches_terminal();
  return [this, draws, name = std::move(label), start = Clock::now()](double done) {
    if (draws) draw_progress(name, std::clamp(done, 0.0, 1.0), start);
    return !interrupted();
  };
}

std::function<bool(std::uint64_t)> Console::byte_progress(std::string label) {
  const bool draws = is_root_ && !is_quiet_ && reaches_terminal();
  return [this, draws, name = std::move(label)](std::uint64_t bytes) {
    if (draws && starts_drawing())
      std::cerr << fmt::format("\r{} {:.1f} MB\033[K", name, static_cast<double>(bytes) / 1e6);
    return !interrupted();
  };
}

void Console::write_line(const std::string& line) {
  clear_progress();
  std::cerr << text::printable(line) + "\n";
}

bool Console::starts_drawing() {
  const Clock::time_point now = Clock::now();
  if (now - last_drawn_ < std::chrono::milliseconds(100)) return false;
  last_drawn_ = now;
  shows_progress_ = true;
  return true;
}

void Console::draw_progress(const std::string& label, double done, Clock::time_point start) {
  if (!starts_drawing()) return;
  constexpr std::size_t width = 30;
  const double elapsed = std::chrono::duration<double>(last_drawn_ - start).count();
  const auto left = done < 0.01 ? -1 : static_cast<long>(elapsed * (1 - done) / done + 1);
  std::cerr << fmt::format("\r{} [{:<{}}] {:3.0f} %{}\033[K", label,
                           std::string(static_cast<std::size_t>(done * width), '#'), width, 100 * done,
                           left < 0 ? "" : fmt::format("  {}:{:02} left", left / 60, left % 60));
}

void Console::clear_progress() {
  if (std::exchange(shows_progress_, false)) std::cerr << "\r\033[K";
}

}  // namespace popnetcod::cli
