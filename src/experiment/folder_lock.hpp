#pragma once

#include <filesystem>

namespace popnetcod::experiment {

/// Keeps other processes out of a folder. The kernel lets go when this one ends, however it ends.
class FolderLock {
 public:
  /// Throws InputError if another has it.
  explicit FolderLock(const std::filesystem::path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  int descriptor_;
};

}  // namespace popnetcod::experiment
