#include "base/file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <filesystem>
#include <system_error>

namespace popnetcod {
namespace {

template <class Call>
std::size_t transferred(const char* what, Call call) {
  for (;;) {
    if (const ssize_t count = call(); count >= 0) return static_cast<std::size_t>(count);
    if (errno != EINTR) throw std::system_error(errno, std::generic_category(), what);
  }
}

constexpr const char* no_temporary = "cannot write a temporary file (TMPDIR says where)";

}  // namespace

File File::temporary() {
  std::string name = (std::filesystem::temp_directory_path() / "popnetcod-XXXXXX").string();
  File file(static_cast<int>(transferred(no_temporary, [&] { return mkostemp(name.data(), O_CLOEXEC); })));
  unlink(name.c_str());
  return file;
}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::size_t File::read_at(std::uint64_t position, std::span<std::byte> bytes) const {
  std::size_t done = 0;
  for (std::size_t count = 1; count > 0 && done < bytes.size(); done += count) {
    count = transferred("cannot read a file", [&] {
      return pread(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(position + done));
    });
  }
  return done;
}

std::size_t File::read_on(std::span<std::byte> bytes) const {
  return transferred("cannot read a pipe", [&] { return read(descriptor_, bytes.data(), bytes.size()); });
}

void File::append(std::span<const std::byte> bytes) const {
  while (!bytes.empty())
    bytes = bytes.subspan(transferred(no_temporary, [&] { return write(descriptor_, bytes.data(), bytes.size()); }));
}

}  // namespace popnetcod
