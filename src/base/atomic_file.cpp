#include "base/atomic_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <charconv>
#include <climits>
#include <csignal>
#include <optional>
#include <random>

namespace popnetcod {

/// A temporary file's name, where a signal handler on any thread can read it without a lock.
struct ListedName {
  enum class State : std::uint8_t { free, filling, listed, doomed };
  std::atomic<State> state = State::free;
  std::array<char, PATH_MAX> path{};
};

namespace {

constexpr std::string_view unfinished_prefix = ".popnetcod-unfinished-";

struct UnfinishedFiles {
  std::atomic<bool> catches_signals = false;
  std::array<ListedName, 64> names;
};

UnfinishedFiles& unfinished_files() {
  static constinit UnfinishedFiles files;
  return files;
}

void clean_up_and_die(int signal) {
  AtomicFile::remove_all_unfinished();
  static_cast<void>(std::signal(signal, SIG_DFL));
  static_cast<void>(std::raise(signal));
}

/// Leaves alone those that are ignored, as under nohup, or that have a handler.
void catch_deadly_signals() {
  constexpr std::array harmless{SIGCHLD, SIGCONT, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH};
  for (int signal = 1; signal < NSIG; ++signal) {
    struct sigaction action{};
    if (std::ranges::count(harmless, signal) > 0 || sigaction(signal, nullptr, &action) != 0 ||
        action.sa_handler != SIG_DFL)
      continue;
    action.sa_handler = clean_up_and_die;
    sigaction(signal, &action, nullptr);
  }
}

/// The descriptor that a path such as /dev/fd/1 stands for.
std::optional<int> descriptor_named(const std::filesystem::path& path) {
  const std::string name = path.filename();
  int descriptor = 0;
  const auto [end, error] = std::from_chars(name.data(), name.data() + name.size(), descriptor);
  std::error_code ignored;
  if (error != std::errc() || end != name.data() + name.size() ||
      !std::filesystem::equivalent(path.parent_path(), "/proc/self/fd", ignored))
    return std::nullopt;
  return descriptor;
}

std::filesystem::path behind_links(std::filesystem::path path) {
  constexpr int most_links = 40;
  std::error_code ignored;
  for (int i = 0; i < most_links && !descriptor_named(path) && std::filesystem::is_symlink(path, ignored); ++i)
    path = path.parent_path() / std::filesystem::read_symlink(path);
  return path;
}

/// As far as this user may, and the file system can.
void copy_access(const struct stat& old, int descriptor) {
  const bool has_group =
      fchown(descriptor, old.st_uid, old.st_gid) == 0 || fchown(descriptor, static_cast<uid_t>(-1), old.st_gid) == 0;
  // Another group gets no more than everyone had.
  fchmod(descriptor, old.st_mode & (has_group ? 0777U : 0707U | (old.st_mode & 07U) << 3U));
}

}  // namespace

/// A fresh name in a folder. It is listed before its file exists, so that no signal comes between the two.
class AtomicFile::Unfinished {
 public:
  explicit Unfinished(const std::filesystem::path& folder) {
    std::random_device entropy;
    path_ = folder / std::string(unfinished_prefix).append(std::to_string(std::uint64_t{entropy()} << 32U | entropy()));
    if (!unfinished_files().catches_signals || path_.native().size() >= PATH_MAX) return;
    catch_deadly_signals();
    for (ListedName& name : unfinished_files().names) {
      if (auto state = ListedName::State::free; !name.state.compare_exchange_strong(state, ListedName::State::filling))
        continue;
      std::copy_n(path_.c_str(), path_.native().size() + 1, name.path.begin());
      name.state = ListedName::State::listed;
      listed_ = &name;
      return;
    }
  }
  Unfinished(const Unfinished&) = delete;
  Unfinished& operator=(const Unfinished&) = delete;
  ~Unfinished() {
    if (is_ours_) unlink(path_.c_str());
    if (auto state = ListedName::State::listed; listed_ != nullptr)
      listed_->state.compare_exchange_strong(state, ListedName::State::free);
  }

  int create(mode_t mode) {
    const int descriptor = open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    is_ours_ = descriptor >= 0;
    if (is_ours_) flock(descriptor, LOCK_EX | LOCK_NB);  // For remove_abandoned().
    return descriptor;
  }

  bool rename_to(const std::filesystem::path& target) {
    is_ours_ = std::rename(path_.c_str(), target.c_str()) != 0;
    return !is_ours_;
  }

 private:
  std::filesystem::path path_;
  ListedName* listed_ = nullptr;
  bool is_ours_ = false;
};

void AtomicFile::clean_up_on_signals() { unfinished_files().catches_signals = true; }

void AtomicFile::remove_all_unfinished() {
  for (ListedName& name : unfinished_files().names) {
    // A second signal's handler does not wait for the first, so it removes the doomed ones too.
    if (auto state = ListedName::State::listed;
        name.state.compare_exchange_strong(state, ListedName::State::doomed) || state == ListedName::State::doomed)
      unlink(name.path.data());
  }
}

bool AtomicFile::is_unfinished(const std::filesystem::path& path) {
  return path.filename().native().starts_with(unfinished_prefix);
}

void AtomicFile::remove_abandoned(const std::filesystem::path& folder) {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    if (!is_unfinished(entry.path())) continue;
    const int descriptor = open(entry.path().c_str(), O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) continue;
    if (flock(descriptor, LOCK_SH | LOCK_NB) == 0) unlink(entry.path().c_str());
    close(descriptor);
  }
}

AtomicFile::AtomicFile(std::filesystem::path path) : path_(std::move(path)), target_(behind_links(path_)) {
  struct stat old{};
  const bool exists = stat(path_.c_str(), &old) == 0;
  require(exists || errno == ENOENT);
  if (const std::optional<int> descriptor = descriptor_named(target_)) {
    adopt(fcntl(*descriptor, F_DUPFD_CLOEXEC, 0));  // Opening it anew would lose its position.
  } else if (exists && !S_ISREG(old.st_mode)) {
    adopt(open(path_.c_str(), O_WRONLY | O_CLOEXEC));
  } else {
    unfinished_ = std::make_unique<Unfinished>(target_.parent_path());
    adopt(unfinished_->create(exists ? 0600 : 0666));
    if (exists) copy_access(old, fileno(file_.get()));
  }
}

AtomicFile::~AtomicFile() = default;

void AtomicFile::adopt(int descriptor) {
  require(descriptor >= 0);
  // In the place of a closed standard stream, the file would get that stream's messages.
  const int own = fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  if (own >= 0) file_.reset(fdopen(own, "wb"));
  const int cause = errno;
  close(descriptor);
  if (own >= 0 && !file_) close(own);
  errno = cause;
  require(file_ != nullptr);
}

void AtomicFile::write(std::string_view text) {
  require(text.empty() || std::fwrite(text.data(), 1, text.size(), file_.get()) == text.size());
}

void AtomicFile::commit() {
  require(std::fflush(file_.get()) == 0);
  if (!unfinished_) return;
  require(fsync(fileno(file_.get())) == 0 && unfinished_->rename_to(target_));
  unfinished_.reset();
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
