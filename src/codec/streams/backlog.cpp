#include "codec/streams/backlog.hpp"

#include <cstring>
#include <stdexcept>

namespace popnetcod::codec {

constexpr const char* spoilt_backlog = "a temporary file no longer has what was written to it";

void Backlog::flush() {
  if (pending_.empty()) return;
  if (!file_) file_.emplace(File::temporary());
  buffer_.clear();
  for (const auto& [pile, packets] : pending_) {
    const std::size_t begin = buffer_.size();
    Chunk& last = last_chunks_[pile];
    buffer_.resize(begin + sizeof last);
    std::memcpy(&buffer_[begin], &last, sizeof last);
    for (const ConstBytes packet : packets) buffer_.insert(buffer_.end(), packet.begin(), packet.end());
    last = {file_size_ + begin, buffer_.size() - begin};
  }
  pending_.clear();
  file_->append(std::as_bytes(std::span(buffer_)));
  file_size_ += buffer_.size();
}

std::optional<std::uint64_t> Backlog::lowest_pile() const {
  return last_chunks_.empty() ? std::nullopt : std::optional(last_chunks_.begin()->first);
}

void Backlog::replay_lowest(const std::function<void(std::span<const WirePacket>)>& use) {
  std::vector<Chunk> chain;
  for (Chunk chunk = last_chunks_.extract(last_chunks_.begin()).mapped(); chunk.size > 0;
       read(chunk.position, std::as_writable_bytes(std::span(&chunk, 1))))
    chain.push_back(chunk);

  std::vector<WirePacket> packets;
  for (; !chain.empty(); chain.pop_back()) {
    buffer_.resize(chain.back().size - sizeof(Chunk));
    read(chain.back().position + sizeof(Chunk), std::as_writable_bytes(std::span(buffer_)));
    packets.clear();
    for (ConstBytes rest = buffer_; !rest.empty(); rest = rest.subspan(packets.back().bytes.size())) {
      if (read_packet(rest, packets.emplace_back()) != Defect::none) throw std::runtime_error(spoilt_backlog);
    }
    use(packets);
  }
}

void Backlog::read(std::uint64_t position, std::span<std::byte> bytes) const {
  if (file_->read_at(position, bytes) != bytes.size()) throw std::runtime_error(spoilt_backlog);
}

}  // namespace popnetcod::codec
