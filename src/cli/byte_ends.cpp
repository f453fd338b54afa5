#include "cli/byte_ends.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <system_error>
#include <utility>

#include "base/units.hpp"

namespace popnetcod::cli {
namespace {

std::string cause_of_last_failure() { return std::generic_category().message(errno); }

bool becomes_ready(int descriptor, short event, int milliseconds) {
  pollfd wanted{descriptor, event, 0};
  return poll(&wanted, 1, milliseconds) > 0;
}

bool is_open_as(const std::string& path, int descriptor) {
  struct stat named{};
  struct stat open{};
  return stat(path.c_str(), &named) == 0 && fstat(descriptor, &open) == 0 && S_ISREG(open.st_mode) &&
         named.st_dev == open.st_dev && named.st_ino == open.st_ino;
}

/// A pipe's usual 64 kB is too little to share among threads. It fails, harmlessly, on all else.
void widen_pipe(int descriptor) { fcntl(descriptor, F_SETPIPE_SZ, static_cast<int>(codec::batch_bytes)); }

}  // namespace

ByteEnds::ByteEnds(const Invocation& invocation, const Use& use)
    : ends_{.name = "standard input",
            .read = [this](codec::Bytes bytes) { return read(bytes); },
            .write = [this](codec::ConstBytes bytes) { write(bytes); },
            .keep_alive = [this] { report(); },
            .warn = [&console = invocation.console](const std::string& message) { console.warn(message); }},
      input_(STDIN_FILENO) {
  const std::string out = invocation.text("--out", "-");
  const bool has_file = out != "-" && out != "/dev/stdout";
  if (!has_file && fcntl(STDOUT_FILENO, F_GETFD) < 0) throw InputError("standard output is closed; give --out");
  open_input(invocation.text("FILE", "-"));
  if (size_ && use.rereads_files) {
    share_of_pass_ = 0.25;  // Hashing is the lesser part.
    ends_.rewind = [this] {
      if (lseek(input_, start_, SEEK_SET) < 0)
        throw std::system_error(errno, std::generic_category(), "cannot read " + ends_.name);
      has_ended_ = false;
      bytes_read_ = 0;
      share_before_ = std::exchange(share_of_pass_, 1 - share_of_pass_);
    };
  }
  if (size_) {
    show_share_ = invocation.console.progress(use.label);
  } else {
    show_bytes_ = invocation.console.byte_progress(use.label);
  }
  if (has_file) {
    open_output(out);
  } else if (use.writes_packets && isatty(STDOUT_FILENO) != 0) {
    throw InputError("packets are not written to a terminal; give --out, or redirect the output");
  } else if (is_open_as("/dev/stdout", input_)) {
    throw InputError("standard output is the input, " + ends_.name);
  } else {
    widen_pipe(STDOUT_FILENO);
  }
}

void ByteEnds::open_input(const std::string& path) {
  if (path != "-") {
    ends_.name = path;
    input_ = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (input_ >= 0) opened_input_.emplace(input_);
  } else if (isatty(input_) != 0) {
    throw InputError("give a FILE, or pipe the input in");
  }
  struct stat facts{};
  if (input_ < 0 || fstat(input_, &facts) != 0)
    throw InputError("cannot read " + ends_.name + ": " + cause_of_last_failure());
  if (S_ISDIR(facts.st_mode)) throw InputError(ends_.name + " is a folder; pack it first, as with tar");
  // A file of /proc may differ at each reading, so it counts as a pipe.
  if (S_ISREG(facts.st_mode) && !path.starts_with("/proc/")) {
    start_ = lseek(input_, 0, SEEK_CUR);
    size_ = std::max<std::int64_t>(0, facts.st_size - start_);
  }
  widen_pipe(input_);
}

void ByteEnds::open_output(const std::string& path) {
  if (is_open_as(path, input_)) throw InputError("--out: writing " + path + " would destroy the input");
  if (std::error_code ignored; std::filesystem::is_directory(path, ignored))
    throw InputError("--out: " + path + " is a folder");
  try {
    output_.emplace(path);
  } catch (const std::system_error& error) {
    throw InputError(std::string("--out: ") + error.what());
  }
}

std::size_t ByteEnds::read(codec::Bytes bytes) {
  std::size_t done = 0;
  // It waits for the first byte only, so that a slow pipe's data is passed on as it comes.
  while (!has_ended_ && done < bytes.size()) {
    if (!becomes_ready(input_, POLLIN, done == 0 ? 100 : 0)) {
      if (done > 0) break;
      report();
    } else if (const ssize_t count = ::read(input_, &bytes[done], bytes.size() - done); count >= 0) {
      has_ended_ = count == 0;
      done += static_cast<std::size_t>(count);
    } else if (errno != EINTR && errno != EAGAIN) {
      throw std::system_error(errno, std::generic_category(), "cannot read " + ends_.name);
    }
  }
  bytes_read_ += done;
  report();  // Ctrl-C also ends the program that feeds a pipe, which must not pass for the end of the data.
  return done;
}

void ByteEnds::write(codec::ConstBytes bytes) {
  report();
  if (output_) return output_->write({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
  while (!bytes.empty()) {
    if (const ssize_t count = ::write(STDOUT_FILENO, bytes.data(), bytes.size()); count >= 0) {
      bytes = bytes.subspan(static_cast<std::size_t>(count));
    } else if (errno == EINTR || errno == EAGAIN) {
      becomes_ready(STDOUT_FILENO, POLLOUT, 100);
    } else {
      throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
    }
    report();
  }
}

void ByteEnds::report() const {
  if (!(size_ ? show_share_(share_before_ + share_of_pass_ * share(bytes_read_, *size_)) : show_bytes_(bytes_read_)))
    throw Cancelled();
}

void ByteEnds::commit() {
  report();
  if (output_) output_->commit();
}

}  // namespace popnetcod::cli
