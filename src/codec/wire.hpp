#pragma once

#include "codec/layout.hpp"

// The packet format, version 1, which docs/packet-format.md specifies. It is stored data: it must never change.
namespace popnetcod::codec {

inline constexpr Element packet_mark = 0xC9;
inline constexpr std::size_t header_bytes = 28;
inline constexpr std::size_t checksum_bytes = 4;
inline constexpr std::size_t longest_packet =
    header_bytes + kernels::max_generation_size + kernels::max_packet_size + checksum_bytes;

/// How a packet names its coefficients.
enum class PacketKind : std::uint8_t { source, seeded, recoded };

struct Header {
  Layout layout;
  std::uint64_t generation = 0;
  PacketKind kind = PacketKind::source;
  std::uint32_t word = 0;                        ///< A source packet's index, or a seeded one's seed.
  std::uint16_t density = kernels::Code::dense;  ///< Of a seeded packet.
};

/// The size of a whole packet, and where its payload begins.
std::size_t packet_bytes(const Layout& layout, PacketKind kind);
std::size_t payload_offset(const Layout& layout, PacketKind kind);

/// Fills the row with a seeded packet's coefficients. Returns false if they are all zero.
bool draw_seeded(const Header& header, Bytes row);

// A packet is written in three steps: its header, what follows that, and then its checksum.
void write_header(const Header& header, Bytes packet);
/// For packets of `size` bytes each.
void write_checksums(Bytes packets, std::size_t size);

/// A packet that was read. It points into the bytes that it was read from.
struct WirePacket {
  Header header;
  ConstBytes bytes;

  [[nodiscard]] ConstBytes payload() const {
    return bytes.last(header.layout.packet_size + checksum_bytes).first(header.layout.packet_size);
  }
  [[nodiscard]] Vector coefficients() const;
};

enum class Defect : std::uint8_t { none, no_mark, other_version, cut_short, impossible, damaged };

/// Reads the packet with which `bytes` begin. With a defect, `packet` is of no use.
Defect read_packet(ConstBytes bytes, WirePacket& packet);
/// The size that the header with which `bytes` begin states, or 0 if they begin with no possible header.
std::size_t claimed_bytes(ConstBytes bytes);
/// Whether two headers name the same data, if one of them may be a little damaged.
bool name_same_data(ConstBytes first, ConstBytes second);
/// Completes "the packet ...".
const char* describe(Defect defect);

}  // namespace popnetcod::codec
