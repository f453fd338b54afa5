#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <string>

namespace popnetcod::cli {

/// Results go to standard output; notes, warnings and progress go to standard error.
class Console {
 public:
  /// Only the root process speaks.
  explicit Console(bool is_root);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console();

  /// Silences notes and progress.
  void be_quiet() { is_quiet_ = true; }

  void print(const std::string& result);
  void note(const std::string& message);
  void warn(const std::string& message);
  void error(const std::string& message);
  /// For a failure that only this process knows of.
  void error_from_any_rank(const std::string& message) { write_line("error: " + message); }

  /// From now on, Ctrl-C ends the program with a message, if it has not stopped half a second later.
  void catch_interrupts();
  /// For RunOptions::on_progress: draws a bar on a terminal, and returns false after Ctrl-C.
  std::function<bool(double)> progress(std::string label);
  /// The same for work of unknown length: it shows the bytes done.
  std::function<bool(std::uint64_t)> byte_progress(std::string label);

 private:
  using Clock = std::chrono::steady_clock;

  void write_line(const std::string& line);
  void draw_progress(const std::string& label, double done, Clock::time_point start);
  /// Whether it is time to draw again. If so, the caller must.
  bool starts_drawing();
  void clear_progress();

  bool is_root_;
  bool is_quiet_ = false;
  bool catches_interrupts_ = false;
  bool shows_progress_ = false;
  Clock::time_point last_drawn_;
};

}  // namespace popnetcod::cli
