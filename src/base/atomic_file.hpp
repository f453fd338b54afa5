#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string_view>

namespace popnetcod {

/// A file that appears whole or not at all, whatever stops the program. Failures throw std::system_error.
class AtomicFile {
 public:
  static constexpr std::string_view unfinished_suffix = ".partial";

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

  void require(bool succeeded) const;

  std::filesystem::path path_;
  std::filesystem::path unfinished_;
  std::unique_ptr<std::FILE, Close> file_;
};

void write_file(const std::filesystem::path& path, std::string_view text);

}  // namespace popnetcod
