#include <fmt/format.h>

#include <algorithm>

#include "codec/sink.hpp"
#include "codec/streams/backlog.hpp"
#include "codec/streams/packet_reader.hpp"
#include "text/words.hpp"

namespace popnetcod::codec {
namespace {

/// Generations are grouped in piles of equal size. The pile of the next generation to write, and the one after it,
/// are in memory. Packets of later piles wait in the backlog, so any order of packets will do.
class StreamDecoder {
 public:
  StreamDecoder(const Ends& ends, const DecoderOptions& options, std::size_t memory)
      : ends_(ends), sink_(options), memory_(memory) {}

  void run() {
    PacketReader reader(ends_, sink_);
    while (!sink_.is_complete() || !reader.is_sure()) {
      std::vector<WirePacket>& packets = reader.next();
      if (packets.empty()) break;
      sort_in(packets);
    }
    if (!sink_.is_complete()) throw std::runtime_error(shortfall());
    write_finished(sink_.known().generations());
    ends_.deliver();
    reader.drain();
  }

 private:
  void sort_in(std::vector<WirePacket>& packets) {
    const Layout& layout = sink_.layout();
    const std::size_t footprint =
        Generation::footprint(layout.generation_size, layout.packet_size, layout.generation_size);
    pile_size_ = std::max<std::size_t>(1, memory_ / 2 / footprint);
    // Packets that are in order need no backlog: writing the first of them makes room for the rest.
    for (std::size_t before = 0; !packets.empty() && packets.size() != before;) {
      before = packets.size();
      const auto early =
          std::ranges::stable_partition(packets, [&](const WirePacket& packet) { return has_room(pile_of(packet)); });
      sink_.absorb({packets.begin(), early.begin()});
      packets.erase(packets.begin(), early.begin());
      advance();
    }
    for (const WirePacket& packet : packets) backlog_.add(pile_of(packet), packet);
    backlog_.flush();
  }

  [[nodiscard]] std::uint64_t pile_of(const WirePacket& packet) const { return packet.header.generation / pile_size_; }
  [[nodiscard]] bool has_room(std::uint64_t pile) const { return pile <= sink_.taken() / pile_size_ + 1; }

  void advance() {
    for (;;) {
      // The last generation waits until it is sure which data is meant, so that no failure can follow a whole output.
      write_finished(sink_.known().generations() - 1);
      if (const auto pile = backlog_.lowest_pile(); !pile || !has_room(*pile)) return;
      replay();
    }
  }

  void replay() {
    backlog_.replay_lowest([&](std::span<const WirePacket> packets) {
      ends_.keep_alive();
      sink_.absorb(packets);
    });
  }

  void write_finished(std::uint64_t limit) {
    const std::uint64_t end = std::min(limit, sink_.finished().first_absent(0));
    const std::size_t most = std::max<std::size_t>(1, 2 * batch_bytes / sink_.layout().generation_bytes());
    while (sink_.taken() < end) {
      const std::size_t count = std::min(most, end - sink_.taken());
      const Bytes data = buffer_.first(sink_.bytes_of(sink_.taken(), count));
      try {
        sink_.take(sink_.taken(), count, data);
      } catch (const InputError& wrong_hash) {
        throw std::runtime_error(ends_.name + ": " + wrong_hash.what());
      }
      ends_.write(data);
    }
  }

  /// Goes through the rest of the backlog, a pile at a time, to say which generations lack packets.
  std::string shortfall() {
    constexpr std::size_t most_named = 20;
    const bool has_end = sink_.layout().length.has_value();
    const std::uint64_t all = sink_.known().generations() - (has_end ? 0 : 1);
    std::vector<std::string> named;
    for (std::uint64_t number = 0;; replay()) {
      const std::optional<std::uint64_t> pile = backlog_.lowest_pile();
      const std::uint64_t settled = pile ? *pile * pile_size_ : all;
      for (; named.size() < most_named && (number = sink_.finished().first_absent(number)) < settled; ++number) {
        const Generation* const held = sink_.find(number);
        named.push_back(fmt::format("generation {} lacks {}", number,
                                    sink_.layout().size_of(number) - (held == nullptr ? 0 : held->rank())));
      }
      if (!pile) break;
      while (!sink_.held().empty()) sink_.release(sink_.held().begin()->first);
    }
    const std::uint64_t unfinished = all - sink_.finished().size();
    if (unfinished > named.size()) named.emplace_back("and so on");
    if (!has_end) named.push_back(fmt::format("all after generation {} is lacking, the stream's end with it", all - 1));
    return fmt::format("{}: packets are lacking in {}{} of {}: {}", ends_.name, has_end ? "" : "at least ",
                       unfinished + (has_end ? 0 : 1), text::counted(sink_.known().generations(), "generation"),
                       text::join(named, ", "));
  }

  const Ends& ends_;
  Sink sink_;
  std::size_t memory_;
  std::size_t pile_size_ = 1;  ///< In generations.
  Backlog backlog_;
  AlignedBytes buffer_;
};

}  // namespace

void decode_stream(const Ends& ends, const DecoderOptions& options, std::size_t memory) {
  StreamDecoder(ends, options, memory).run();
}

}  // namespace popnetcod::codec
