#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "base/file.hpp"

namespace popnetcod::text {

inline constexpr std::size_t megabyte = std::size_t{1} << 20U;

/// The bytes of an input as they are stored, to be read any number of times. Copies share them.
class Input {
 public:
  /// A file, or a pipe, which is first copied to a temporary file. Throws InputError past `limit` bytes.
  Input(const std::filesystem::path& path, std::uint64_t limit);
  /// As if a file of that name held `bytes`.
  static Input of_bytes(std::string name, std::string bytes);

  /// A copy that keeps no file open.
  [[nodiscard]] Input in_memory() const;

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  /// Of the unpacked size too.
  [[nodiscard]] std::uint64_t limit() const { return limit_; }
  [[noreturn]] void refuse_size() const;
  [[nodiscard]] std::size_t read_at(std::uint64_t position, std::span<char> bytes) const;

 private:
  Input() = default;

  std::string name_;
  std::uint64_t size_ = 0;
  std::uint64_t limit_ = UINT64_MAX;
  std::shared_ptr<const File> file_;
  std::shared_ptr<const std::string> bytes_;  ///< If there is no file.
};

bool is_pipe(const std::filesystem::path& path);

/// Opens inputs, and keeps what came through pipes for the runs that follow. Thread-safe.
class Inputs {
 public:
  Input open(const std::string& path, std::uint64_t limit);

 private:
  std::mutex mutex_;
  std::map<std::string, Input> pipes_;
};

}  // namespace popnetcod::text
