#include "experiment/folder_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include "popnetcod/error.hpp"
#include "text/words.hpp"

namespace popnetcod::experiment {

FolderLock::FolderLock(const std::filesystem::path& folder)
    : descriptor_(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
  if (descriptor_ < 0)
    throw InputError(fmt::format("{}: cannot open the folder: {}", text::printable(folder.string()),
                                 std::generic_category().message(errno)));
  // Some network file systems have no locks; such a folder is used without one.
  if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    close(descriptor_);
    throw InputError(fmt::format("{}: the folder is in use by another process", text::printable(folder.string())));
  }
}

FolderLock::~FolderLock() { close(descriptor_); }

}  // namespace popnetcod::experiment
