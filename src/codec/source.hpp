#pragma once

#include "codec/multiplier.hpp"
#include "codec/sender.hpp"
#include "codec/wire.hpp"

namespace popnetcod::codec {

/// Some generations of the data, which follow one another. Only the data's last may be short.
struct Window {
  std::uint64_t first = 0;
  ConstBytes bytes;
};

/// Makes an encoder's packets. It keeps neither data nor counts, so the data can pass through it a window at a time.
class Source {
 public:
  /// Throws InputError for bad options.
  explicit Source(const EncoderOptions& options);

  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const Multiplier& multiplier() const { return multiplier_; }
  [[nodiscard]] std::size_t packet_bytes() const { return codec::packet_bytes(layout_, PacketKind::seeded); }

  /// Throws InputError for more data than packets can describe.
  void require_length(std::uint64_t length) const;
  /// The window's part of the data's hash. An empty window is the one generation of empty data.
  [[nodiscard]] std::uint64_t hash(const Window& window) const;

  // Packets need one of these first. A stream needs both: the second before its last generation.
  void begin_stream(ConstBytes first_generation);
  void set_end(std::uint64_t length, std::uint64_t hash) { layout_.set_end(length, hash); }

  /// A generation's packets are numbered from 0. Those of a systematic code begin with the data itself.
  void emit(const Bursts& bursts, const Window& window, Bytes packets) const;

 private:
  [[nodiscard]] ConstBytes generation_in(const Window& window, std::uint64_t generation) const;
  void prepare(const Burst& burst, ConstBytes data, Bytes packets, Product& product) const;
  /// Sets the header's seed and density, and the row to its coefficients, which are never zero.
  void draw_packet(std::uint64_t number, Header& header, Bytes row) const;

  Layout layout_;
  double density_;
  bool is_systematic_;
  std::uint64_t key_;
  Multiplier multiplier_;
};

}  // namespace popnetcod::codec
