#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string_view>

namespace popnetcod {

/// A file that appears whole or not at all, whatever stops the program. Failures throw std::system_error.
/// It keeps the mode of a file that it replaces, and follows links. A device, a pipe or /dev/stdout is written in
/// place.
class AtomicFile {
 public:
  /// From now on, a signal that ends the process first removes the temporary files. Only a program may ask for this.
  static void clean_up_on_signals();
  /// For a process that is about to end without unwinding. Safe in a signal handler.
  static void remove_all_unfinished();
  [[nodiscard]] static bool is_unfinished(const std::filesystem::path& path);
  /// Removes a folder's temporary files whose writers were killed.
  static void remove_abandoned(const std::filesystem::path& folder);

  explicit AtomicFile(std::filesystem::path path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  /// Discards what was not committed.
  ~AtomicFile();

  void write(std::string_view text);
  void commit();

 private:
  struct Close {
    void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
  };

  class Unfinished;

  void adopt(int descriptor);
  void require(bool succeeded) const;

  std::filesystem::path path_;
  std::filesystem::path target_;  ///< Behind any links.
  std::unique_ptr<Unfinished> unfinished_;
  std::unique_ptr<std::FILE, Close> file_;
};

void write_file(const std::filesystem::path& path, std::string_view text);

}  // namespace popnetcod
