#pragma once

#include <vector>

#include "text/decompressors.hpp"
#include "text/input.hpp"

namespace popnetcod::text {

/// Streams an input's bytes, unpacked if they are compressed.
class ByteReader {
 public:
  explicit ByteReader(Input input);

  /// Fills `bytes`, but for the end. Returns how many. Throws InputError for an archive that is cut off or
  /// damaged, and past the input's limit.
  std::size_t read(std::span<char> bytes);
  [[nodiscard]] const Input& input() const { return input_; }
  /// From 0 to 1.
  [[nodiscard]] double share_read() const;

 private:
  /// Tops up `packed_`.
  void fetch();
  void unpack(std::span<char>& room);
  /// Streams can follow one another. False at the end of the input.
  bool start_stream();

  Input input_;
  std::uint64_t position_ = 0;
  std::uint64_t delivered_ = 0;
  bool is_packed_ = false;
  std::unique_ptr<Decompressor> stream_;
  std::vector<char> buffer_;
  std::span<char> packed_;  ///< What is left of `buffer_`.
};

/// Throws InputError if a file that begins with `head` is of a binary kind that has a name, and is not read.
void refuse_known_binary(const std::string& name, std::string_view head);

}  // namespace popnetcod::text
