#pragma once

#include <filesystem>

namespace popnetcod::experiment {

/// Keeps other processes out of a folder. The kernel lets go when this one ends, however it ends.
/// The lock is on a regular file, since NFS passes only those locks on to other hosts.
class FolderLock {
 public:
  static constexpr std::string_view file_name = ".lock";

  /// Throws InputError if another has it.
  explicit FolderLock(const std::filesystem::path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  std::filesystem::path path_;
  int descriptor_ = -1;
};

}  // namespace popnetcod::experiment
