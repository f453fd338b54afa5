#include "base/atomic_file.hpp"

#include <unistd.h>

namespace popnetcod {

AtomicFile::AtomicFile(std::filesystem::path path) : path_(std::move(path)) {
  // A device or a pipe, such as /dev/stdout, must not be replaced.
  std::error_code ignored;
  const bool in_place = std::filesystem::is_other(path_, ignored) || std::filesystem::is_symlink(path_, ignored);
  if (!in_place) unfinished_ = path_.string().append(unfinished_suffix);
  file_.reset(std::fopen((in_place ? path_ : unfinished_).c_str(), "wbe"));
  require(file_ != nullptr);
}

AtomicFile::~AtomicFile() {
  if (std::error_code ignored; !unfinished_.empty()) std::filesystem::remove(unfinished_, ignored);
}

void AtomicFile::write(std::string_view text) {
  require(text.empty() || std::fwrite(text.data(), 1, text.size(), file_.get()) == text.size());
}

void AtomicFile::commit() {
  require(std::fflush(file_.get()) == 0);
  if (unfinished_.empty()) return;
  require(fsync(fileno(file_.get())) == 0 && std::rename(unfinished_.c_str(), path_.c_str()) == 0);
  unfinished_.clear();
}

void AtomicFile::require(bool succeeded) const {
  if (!succeeded) throw std::system_error(errno, std::generic_category(), "cannot write " + path_.string());
}

void write_file(const std::filesystem::path& path, std::string_view text) {
  AtomicFile file(path);
  file.write(text);
  file.commit();
}

}  // namespace popnetcod
