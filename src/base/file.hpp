#pragma once

#include <cstdint>
#include <span>
#include <utility>

namespace popnetcod {

/// An open file. Reads go by position, so several readers and threads can share one. Failures throw
/// std::system_error.
class File {
 public:
  explicit File(int descriptor) : descriptor_(descriptor) {}
  /// It has no name, so it goes when the process ends, however that ends.
  static File temporary();
  File(File&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
  ~File();

  /// Fills `bytes`, or as much as the file has. Returns how much.
  [[nodiscard]] std::size_t read_at(std::uint64_t position, std::span<std::byte> bytes) const;
  /// From a pipe: whatever comes next, and 0 at its end.
  [[nodiscard]] std::size_t read_on(std::span<std::byte> bytes) const;
  void append(std::span<const std::byte> bytes) const;

 private:
  int descriptor_;
};

}  // namespace popnetcod
