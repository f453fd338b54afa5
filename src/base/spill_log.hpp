#pragma once

#include <optional>
#include <vector>

#include "base/file.hpp"

namespace popnetcod {

/// A list that is written once and read back by the page. All but its last page lie in a temporary file.
template <class T>
  requires std::is_trivially_copyable_v<T>
class SpillLog {
 public:
  static constexpr std::size_t page_size = 65'536;

  void push_back(const T& item) {
    if (last_.size() == page_size) {
      if (!file_) file_.emplace(File::temporary());
      file_->append(std::as_bytes(std::span(last_)));
      ++spilled_;
      last_.clear();
    }
    last_.push_back(item);
  }

  [[nodiscard]] std::uint64_t size() const { return spilled_ * page_size + last_.size(); }
  [[nodiscard]] std::size_t pages() const { return spilled_ + 1; }

  void read(std::size_t page, std::vector<T>& items) const {
    if (page == spilled_ || !file_) {
      items = last_;
      return;
    }
    items.resize(page_size);
    items.resize(file_->read_at(page * page_size * sizeof(T), std::as_writable_bytes(std::span(items))) / sizeof(T));
  }

  template <class Visit>
  void for_each(Visit visit) const {
    std::vector<T> items;
    for (std::size_t page = 0; page < pages(); ++page) {
      read(page, items);
      for (const T& item : items) visit(item);
    }
  }

 private:
  std::optional<File> file_;
  std::size_t spilled_ = 0;
  std::vector<T> last_;
};

}  // namespace popnetcod
