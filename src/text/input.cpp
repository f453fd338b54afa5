#include "text/input.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>

#include <csignal>
#include <vector>

#include "popnetcod/error.hpp"
#include "text/words.hpp"

namespace popnetcod::text {
namespace {

/// A pipe can stay idle for ever, so a handled Ctrl-C ends the wait. Other signals get their turn between the polls.
void await_bytes(int descriptor) {
  sigset_t others;
  sigfillset(&others);
  sigdelset(&others, SIGINT);
  pollfd pipe{descriptor, POLLIN, 0};
  const timespec turn{0, 100'000'000};
  for (int ready = 0; ready == 0;) {
    ready = ppoll(&pipe, 1, &turn, &others);
    if (ready < 0 && errno == EINTR) throw Cancelled();
  }
}

}  // namespace

Input::Input(const std::filesystem::path& path, std::uint64_t limit) : name_(printable(path.string())), limit_(limit) {
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  if (error) throw InputError(fmt::format("{}: cannot be read: {}", name_, error.message()));
  if (!is_regular_file(status) && !is_fifo(status)) throw InputError(name_ + ": is not a regular file or a pipe");
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);  // A pipe may lack a writer yet.
  if (descriptor < 0)
    throw InputError(fmt::format("{}: cannot be read: {}", name_, std::generic_category().message(errno)));
  file_ = std::make_shared<File>(descriptor);
  if (is_regular_file(status)) {
    size_ = file_size(path);
  } else {
    const auto pipe = std::exchange(file_, std::make_shared<File>(File::temporary()));
    std::vector<std::byte> chunk(std::size_t{1} << 16U);
    for (std::size_t count = 1; size_ <= limit && count > 0; size_ += count) {
      await_bytes(descriptor);
      count = pipe->read_on(chunk);
      file_->append(std::span(chunk).first(count));
    }
  }
  if (size_ > limit) refuse_size();
}

Input Input::of_bytes(std::string name, std::string bytes) {
  Input input;
  input.name_ = std::move(name);
  input.size_ = bytes.size();
  input.limit_ = 128 * megabyte;
  input.bytes_ = std::make_shared<std::string>(std::move(bytes));
  return input;
}

Input Input::in_memory() const {
  std::string bytes(size_, 0);
  bytes.resize(read_at(0, bytes));
  Input copy = of_bytes(name_, std::move(bytes));
  copy.limit_ = limit_;
  return copy;
}

void Input::refuse_size() const {
  throw InputError(fmt::format("{}: is larger than the limit of {} MB", name_, limit_ / megabyte));
}

std::size_t Input::read_at(std::uint64_t position, std::span<char> bytes) const {
  return file_ ? file_->read_at(position, std::as_writable_bytes(bytes))
               : bytes_->copy(bytes.data(), bytes.size(), position);
}

bool is_pipe(const std::filesystem::path& path) {
  std::error_code ignored;
  return is_fifo(path, ignored);
}

Input Inputs::open(const std::string& path, std::uint64_t limit) {
  if (!is_pipe(path)) return {path, limit};
  const std::scoped_lock lock(mutex_);
  return pipes_.try_emplace(path, path, limit).first->second;
}

}  // namespace popnetcod::text
