#pragma once

#include <boost/container/flat_map.hpp>
#include <cstdint>
#include <vector>

#include "base/prefetch.hpp"

namespace popnetcod {

/// A value for each row and face. With few faces it is an array. With many, a row keeps only the faces that were
/// written, or a router's memory would grow with the square of its clients.
template <class T>
class FaceTable {
 public:
  explicit FaceTable(std::size_t faces) : width_(faces) {}

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t faces() const { return width_; }
  [[gnu::noinline]] void grow_to(std::size_t rows) {
    rows_ = rows;
    is_array() ? array_.resize(rows * width_) : maps_.resize(rows);
  }

  /// Valid until the row gains a face, or the table a row.
  T& at(std::size_t row, std::size_t face) { return is_array() ? array_[row * width_ + face] : add(row, face); }
  [[nodiscard]] T get(std::size_t row, std::size_t face) const {
    return is_array() ? array_[row * width_ + face] : find(row, face);
  }

  /// Calls visit(face, value) in order, for at least those that were written. It must add none.
  template <class Visit>
  void for_each(std::size_t row, Visit visit) {
    for_each(row, 0, width_, visit);
  }
  /// The same for the faces from `first` up to `end`.
  template <class Visit>
  void for_each(std::size_t row, std::size_t first, std::size_t end, Visit visit) {
    if (is_array()) {
      T* const values = array_.data() + row * width_;
      for (std::size_t face = first; face < end; ++face) visit(face, values[face]);
    } else {
      for (auto& [face, value] : maps_[row]) {
        if (face >= first && face < end) visit(std::size_t{face}, value);
      }
    }
  }

  /// Frees the memory of a row whose values no longer matter. They may stay or return to their default.
  void trim(std::size_t row) {
    if (!is_array()) maps_[row] = Map();
  }

  void prefetch(std::size_t row) const {
    if (is_array() && row < rows_ && width_ > 0) prefetch_bytes(&array_[row * width_], width_ * sizeof(T));
  }

 private:
  using Map = boost::container::flat_map<std::uint32_t, T>;

  [[nodiscard]] bool is_array() const { return width_ <= 64; }
  [[gnu::noinline]] T& add(std::size_t row, std::size_t face) { return maps_[row][static_cast<std::uint32_t>(face)]; }
  [[nodiscard, gnu::noinline]] T find(std::size_t row, std::size_t face) const {
    const auto found = maps_[row].find(static_cast<std::uint32_t>(face));
    return found == maps_[row].end() ? T{} : found->second;
  }

  std::size_t width_;
  std::size_t rows_ = 0;
  std::vector<T> array_;
  std::vector<Map> maps_;
};

}  // namespace popnetcod
