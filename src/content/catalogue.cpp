#include "content/catalogue.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "popnetcod/error.hpp"

namespace popnetcod::content {

void require_names(std::uint64_t end) {
  if (end > UINT32_MAX)
    throw InputError(
        fmt::format("the content has more than {} generations; use fewer or smaller videos or objects", UINT32_MAX));
}

Catalogue::Catalogue(Shape shape, std::vector<std::uint32_t> packets, std::vector<std::uint64_t> bytes)
    : shape_(shape), packets_(std::move(packets)), bytes_(std::move(bytes)), first_names_{0} {
  for (const std::uint32_t size : packets_) {
    first_names_.push_back(first_names_.back() + divide_up(size, shape_.generation_size));
    total_packets_ += size;
    largest_object_ = std::max(largest_object_, size);
  }
  const std::uint64_t repeats = shape_.contents * shape_.segments * shape_.representations / packets_.size();
  total_packets_ *= repeats;
  require_names(first_names_.back());
  require_names(repeats);
  names_ = first_names_.back() * repeats;
  require_names(shape_.first_name + names_);
}

Object Catalogue::object(std::uint64_t content, std::uint32_t segment, std::uint32_t representation) const {
  const std::uint64_t position = (content * shape_.segments + segment) * shape_.representations + representation;
  const std::size_t row = position % packets_.size();
  return {id_at<NameId>(shape_.first_name + position / packets_.size() * first_names_.back() + first_names_[row]),
          static_cast<std::uint32_t>(first_names_[row + 1] - first_names_[row]), packets_[row]};
}

NameParts Catalogue::parts(NameId name) const {
  const std::uint64_t own = index(name) - shape_.first_name;
  if (names_ == shape_.contents) return {.content = static_cast<std::uint32_t>(shape_.first_content + own)};
  const std::uint64_t offset = own % first_names_.back();
  const auto row = static_cast<std::size_t>(std::ranges::upper_bound(first_names_, offset) - first_names_.begin() - 1);
  const std::uint64_t position = own / first_names_.back() * packets_.size() + row;
  return {
      .content = static_cast<std::uint32_t>(shape_.first_content + position / shape_.representations / shape_.segments),
      .segment = static_cast<std::uint32_t>(position / shape_.representations % shape_.segments),
      .representation = static_cast<std::uint32_t>(position % shape_.representations),
      .generation = static_cast<std::uint32_t>(offset - first_names_[row])};
}

}  // namespace popnetcod::content
