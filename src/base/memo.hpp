#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>

namespace popnetcod {

/// Keeps what is costly to make, for others that need the same. Once it is full it takes no more. Thread-safe.
class Memo {
 public:
  /// A key must always go with the same T, which has bytes(). While one thread makes it, the others wait.
  template <class T, class Make>
  std::shared_ptr<const T> get(const std::string& key, Make make) {
    Entry& entry = entry_of(key);
    const std::scoped_lock making(entry.mutex);
    if (entry.value) return std::static_pointer_cast<const T>(entry.value);
    auto made = std::make_shared<const T>(make());
    if (admit(made->bytes())) entry.value = made;
    return made;
  }

 private:
  static constexpr double most_bytes = 2e9;
  static constexpr std::size_t most_kept = 64;  ///< Each can have a file open.

  struct Entry {
    std::mutex mutex;
    std::shared_ptr<const void> value;
  };

  Entry& entry_of(const std::string& key) {
    const std::scoped_lock lock(mutex_);
    return entries_[key];
  }

  bool admit(double bytes) {
    const std::scoped_lock lock(mutex_);
    if (bytes_ >= most_bytes || kept_ == most_kept) return false;
    bytes_ += bytes;
    ++kept_;
    return true;
  }

  std::mutex mutex_;
  std::map<std::string, Entry> entries_;
  double bytes_ = 0;
  std::size_t kept_ = 0;
};

}  // namespace popnetcod
