#include "experiment/folder_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "popnetcod/error.hpp"
#include "text/words.hpp"

namespace popnetcod::experiment {

FolderLock::FolderLock(const std::filesystem::path& folder) : path_(folder / file_name) {
  const auto refusal = [&](const std::string& cause) {
    return InputError(text::printable(folder.string()) + ": " + cause);
  };
  for (;; close(descriptor_)) {
    descriptor_ = open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (descriptor_ < 0 && errno == ENOSPC)
      throw std::system_error(errno, std::generic_category(), "cannot write " + path_.string());
    if (descriptor_ < 0 && errno == ENOENT) throw refusal("there is no such folder");
    if (descriptor_ < 0) throw refusal("cannot open the folder for writing: " + std::generic_category().message(errno));
    // Some network file systems have no locks; such a folder is used without one.
    if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
      close(descriptor_);
      throw refusal("the folder is in use by another process");
    }
    // The last holder may have removed the file between our opening it and locking it.
    struct stat locked{};
    struct stat named{};
    if (fstat(descriptor_, &locked) != 0 || (stat(path_.c_str(), &named) == 0 && named.st_ino == locked.st_ino)) return;
  }
}

FolderLock::~FolderLock() {
  unlink(path_.c_str());
  close(descriptor_);
}

}  // namespace popnetcod::experiment
