#pragma once

#include <cstdint>
#include <map>

namespace popnetcod::codec {

/// A set that keeps runs of consecutive numbers, so that it stays small while they come nearly in order.
class NumberSet {
 public:
  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] bool contains(std::uint64_t number) const { return first_absent(number) != number; }

  /// The least number that it lacks, from `number` on.
  [[nodiscard]] std::uint64_t first_absent(std::uint64_t number) const {
    const auto run = begin_by_end_.upper_bound(number);
    return run != begin_by_end_.end() && run->second <= number ? run->first : number;
  }

  /// `number` must be absent.
  void insert(std::uint64_t number) {
    const auto before = begin_by_end_.extract(number);
    begin_by_end_[first_absent(number + 1)] = before ? before.mapped() : number;
    ++size_;
  }

 private:
  std::map<std::uint64_t, std::uint64_t> begin_by_end_;  ///< An end is one past its run.
  std::uint64_t size_ = 0;
};

}  // namespace popnetcod::codec
