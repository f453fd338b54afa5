#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/units.hpp"
#include "popnetcod/cache_policy.hpp"

namespace popnetcod::content {

/// (content, segment, representation, generation), as a dense number.
enum class NameId : std::uint32_t {};

/// Throws InputError if names up to this one are too many.
void require_names(std::uint64_t end);

/// What a client fetches at one go: a segment in one representation, or an object. Its generations have
/// consecutive names, and sizes as even as possible.
struct Object {
  NameId first{};
  std::uint32_t generations = 0;
  std::uint32_t packets = 0;

  [[nodiscard]] NameId name(std::size_t generation) const { return id_at<NameId>(index(first) + generation); }
  [[nodiscard]] std::uint16_t generation_size(std::size_t generation) const {
    return static_cast<std::uint16_t>(packets / generations + (generation < packets % generations ? 1 : 0));
  }
};

/// The content under one prefix. Contents that look alike share one table, so its size is not the catalogue's.
class Catalogue {
 public:
  struct Shape {
    std::uint64_t contents = 1;
    std::uint32_t segments = 1;
    std::uint32_t representations = 1;
    std::uint32_t generation_size = 100;
    // Catalogues are numbered one after another.
    std::uint64_t first_name = 0;
    std::uint64_t first_content = 0;
  };

  /// `packets` gives the objects' sizes in the order (content, segment, representation), for one content or
  /// for all. `bytes` has each content's exact size, if that is known. Throws InputError if there are too many names.
  Catalogue(Shape shape, std::vector<std::uint32_t> packets, std::vector<std::uint64_t> bytes = {});

  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] Object object(std::uint64_t content, std::uint32_t segment = 0, std::uint32_t representation = 0) const;
  [[nodiscard]] NameParts parts(NameId name) const;
  /// The object that parts() spoke of.
  [[nodiscard]] Object object_of(const NameParts& parts) const {
    return object(parts.content - shape_.first_content, parts.segment, parts.representation);
  }
  [[nodiscard]] NameParts extent(NameId name) const {
    return {static_cast<std::uint32_t>(shape_.contents), shape_.segments, shape_.representations,
            object_of(parts(name)).generations};
  }
  /// By content. Empty if objects fill their packets.
  [[nodiscard]] std::span<const std::uint64_t> exact_bytes() const { return bytes_; }
  [[nodiscard]] std::uint64_t names() const { return names_; }
  [[nodiscard]] std::uint64_t total_packets() const { return total_packets_; }
  [[nodiscard]] std::uint32_t largest_object() const { return largest_object_; }

 private:
  Shape shape_;
  std::vector<std::uint32_t> packets_;
  std::vector<std::uint64_t> bytes_;
  std::vector<std::uint64_t> first_names_;  ///< One more than `packets_`.
  std::uint64_t names_ = 0;
  std::uint64_t total_packets_ = 0;
  std::uint32_t largest_object_ = 0;
};

}  // namespace popnetcod::content
