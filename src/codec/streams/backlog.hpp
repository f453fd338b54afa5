#pragma once

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "base/file.hpp"
#include "codec/wire.hpp"

namespace popnetcod::codec {

/// Packets that have come too early to be kept in memory. They wait in a temporary file, in numbered piles.
/// A pile is a chain of chunks in which each names the one before, so memory holds only each pile's last.
class Backlog {
 public:
  /// The packets last until flush().
  void add(std::uint64_t pile, const WirePacket& packet) { pending_[pile].push_back(packet.bytes); }
  void flush();

  [[nodiscard]] std::optional<std::uint64_t> lowest_pile() const;
  /// Gives the lowest pile's packets to `use`, a chunk at a time and in the order that they came, and forgets them.
  void replay_lowest(const std::function<void(std::span<const WirePacket>)>& use);

 private:
  /// Its bytes are the Chunk before, and then packets. One of size 0 ends the chain.
  struct Chunk {
    std::uint64_t position = 0;
    std::uint64_t size = 0;
  };

  void read(std::uint64_t position, std::span<std::byte> bytes) const;

  std::optional<File> file_;
  std::uint64_t file_size_ = 0;
  std::map<std::uint64_t, std::vector<ConstBytes>> pending_;
  std::map<std::uint64_t, Chunk> last_chunks_;
  std::vector<Element> buffer_;
};

}  // namespace popnetcod::codec
