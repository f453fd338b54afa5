#pragma once

#include "popnetcod/part.hpp"

namespace popnetcod {

/// What a queue discipline can know of its direction of a link.
class POPNETCOD_API LinkView {
 public:
  virtual ~LinkView() = default;

  // Names in the topology.
  [[nodiscard]] virtual std::string_view sender() const = 0;
  [[nodiscard]] virtual std::string_view receiver() const = 0;
  /// At the start, or as the mean of a bandwidth trace.
  [[nodiscard]] virtual double bits_per_second() const = 0;
  [[nodiscard]] virtual Duration delay() const = 0;
  /// The packets that can wait. One more is dropped, whatever the discipline says.
  [[nodiscard]] virtual std::size_t capacity() const = 0;
  /// Uniform on [0, 1). A discipline's runs are reproducible only if it draws all its random numbers here.
  virtual double random() = 0;
};

/// A packet that is given to a link.
struct OfferedPacket {
  Instant now;
  Duration wait;  ///< Until its first bit would be sent. Packets keep their order, so that is known at once.
  std::size_t bytes;
  bool is_data;
  // What waits ahead of it, without the packet being sent.
  std::size_t queued_packets;
  std::size_t queued_bytes;
};

/// Decides the fate of each packet that is given to one direction of a link.
class POPNETCOD_API QueueDiscipline {
 public:
  /// A mark stays on Data down to the client, and strategies and congestion controls see it. Nothing reads the mark
  /// of an Interest.
  enum class Verdict : std::uint8_t { pass, mark, drop };

  virtual ~QueueDiscipline() = default;

  virtual Verdict judge(const OfferedPacket& packet) = 0;
};

/// Its `make` may return null, for a link that only drops what does not fit.
using QueueDisciplineInfo = PartInfo<QueueDiscipline, LinkView>;

}  // namespace popnetcod
