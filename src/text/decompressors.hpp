#pragma once

#include <memory>
#include <span>
#include <string_view>

namespace popnetcod::text {

/// One stream of one compression format, through that format's own library, which checks its checksum.
class Decompressor {
 public:
  enum class Status : std::uint8_t { more, ended, damaged };

  Decompressor() = default;
  Decompressor(const Decompressor&) = delete;
  Decompressor& operator=(const Decompressor&) = delete;
  virtual ~Decompressor() = default;

  /// Takes what it has used off the front of `packed`, and what it has filled off the front of `room`.
  virtual Status step(std::span<char>& packed, std::span<char>& room) = 0;
};

/// For gzip, xz, zstd or bzip2. Null if a stream that begins with `head` is none of them.
std::unique_ptr<Decompressor> decompressor_for(std::string_view head);

}  // namespace popnetcod::text
