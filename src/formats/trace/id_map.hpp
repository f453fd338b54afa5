#pragma once

#include <bit>
#include <boost/unordered/unordered_flat_map.hpp>

#include "base/prefetch.hpp"
#include "text/quantities.hpp"

namespace popnetcod::formats {

/// A value for each id. Ids are text, but most are plain numbers, which are far cheaper to look up.
class IdMap {
 public:
  static constexpr std::uint32_t none = UINT32_MAX;

  static std::optional<std::uint64_t> number_of(std::string_view id) {
    return id.size() > 1 && id[0] == '0' ? std::nullopt : text::as_count(id);
  }

  void prefetch(std::uint64_t number) const {
    if (number < by_number_.size()) prefetch_bytes(&by_number_[number]);
  }

  std::uint32_t& operator[](std::string_view id) {
    const std::optional<std::uint64_t> number = number_of(id);
    return number ? (*this)[*number] : texts_.try_emplace(key_.assign(id), none).first->second;
  }

  std::uint32_t& operator[](std::uint64_t number) {
    if (number >= small_numbers) return numbers_.try_emplace(number, none).first->second;
    if (number >= by_number_.size()) by_number_.resize(std::bit_ceil(number + 1), none);
    return by_number_[number];
  }

 private:
  static constexpr std::uint64_t small_numbers = 1U << 22U;

  std::vector<std::uint32_t> by_number_;
  boost::unordered_flat_map<std::uint64_t, std::uint32_t> numbers_;
  boost::unordered_flat_map<std::string, std::uint32_t> texts_;
  std::string key_;
};

}  // namespace popnetcod::formats
