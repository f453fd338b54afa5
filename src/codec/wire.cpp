#include "codec/wire.hpp"

#include <isa-l/crc.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "codec/coefficients.hpp"

namespace popnetcod::codec {
namespace {

constexpr unsigned format_version = 1;
constexpr std::uint64_t unknown_length = Layout::most_bytes + 1;

/// A number in the header. It is little-endian, as every CPU that we build for is.
template <std::size_t Offset, std::size_t Size>
struct Slot {
  static std::uint64_t get(ConstBytes packet) {
    std::uint64_t value = 0;
    std::memcpy(&value, &packet[Offset], Size);
    return value;
  }
  static void set(Bytes packet, std::uint64_t value) { std::memcpy(&packet[Offset], &value, Size); }
};

using MarkSlot = Slot<0, 1>;
using FormSlot = Slot<1, 1>;  // From the highest bit: version (3), stream (1), field (2), kind (2).
using PacketSizeSlot = Slot<2, 2>;
using GenerationSizeSlot = Slot<4, 1>;
using SparsitySlot = Slot<5, 1>;
using LengthSlot = Slot<6, 6>;
using IdentitySlot = Slot<12, 8>;
using GenerationSlot = Slot<20, 4>;
using WordSlot = Slot<24, 4>;
using ChecksumSlot = Slot<0, checksum_bytes>;

std::uint32_t checksum_of(ConstBytes packet) {
  return crc32_gzip_refl(0, packet.data(), packet.size() - checksum_bytes);
}

Header read_header(ConstBytes packet) {
  const std::uint64_t form = FormSlot::get(packet);
  const std::uint64_t length = LengthSlot::get(packet);
  return {.layout = {.generation_size = GenerationSizeSlot::get(packet) + 1,
                     .packet_size = PacketSizeSlot::get(packet) + 1,
                     .field = static_cast<kernels::Field>(form >> 2U & 3U),
                     .is_stream = (form >> 4U & 1U) != 0,
                     .length = length == unknown_length ? std::nullopt : std::optional(length),
                     .identity = IdentitySlot::get(packet)},
          .generation = GenerationSlot::get(packet),
          .kind = static_cast<PacketKind>(form & 3U),
          .word = static_cast<std::uint32_t>(WordSlot::get(packet)),
          .density = static_cast<std::uint16_t>(kernels::Code::dense - SparsitySlot::get(packet))};
}

bool has_possible_place(const Header& header) {
  const Layout& layout = header.layout;
  if (!layout.length)  // Then a later generation is still to come.
    return layout.is_stream && layout.identity <= Layout::tag_bits &&
           (header.generation + 1) * layout.generation_bytes() < layout.longest();
  if (*layout.length > layout.longest()) return false;
  return layout.is_stream ? layout.is_last(header.generation) : header.generation < layout.generations();
}

bool is_possible(const Header& header) {
  if (!has_possible_place(header)) return false;
  if (header.kind == PacketKind::seeded) return true;
  if (header.density != kernels::Code::dense) return false;
  if (header.kind == PacketKind::source) return header.word < header.layout.size_of(header.generation);
  return header.kind == PacketKind::recoded && header.word == 0;
}

ConstBytes packed_coefficients(const WirePacket& packet) {
  return packet.bytes.first(payload_offset(packet.header.layout, packet.header.kind)).subspan(header_bytes);
}

/// Whether it has a coefficient for a source packet that its generation lacks.
bool has_excess_coefficients(const WirePacket& packet) {
  const Layout& layout = packet.header.layout;
  const ConstBytes packed = packed_coefficients(packet);
  const std::size_t bits = layout.size_of(packet.header.generation) * bits_of(layout.field);
  if (bits >= 8 * packed.size()) return false;
  return packed[bits / 8] >> (bits % 8) != 0 || std::ranges::any_of(packed.subspan(bits / 8 + 1), std::identity());
}

}  // namespace

std::size_t payload_offset(const Layout& layout, PacketKind kind) {
  return header_bytes + (kind == PacketKind::recoded ? packed_size(layout.generation_size, layout.field) : 0);
}

std::size_t packet_bytes(const Layout& layout, PacketKind kind) {
  return payload_offset(layout, kind) + layout.packet_size + checksum_bytes;
}

bool draw_seeded(const Header& header, Bytes row) {
  return draw(kernels::mix(header.generation << 32U | header.word), {header.layout.field, header.density},
              header.layout.size_of(header.generation), row);
}

void write_header(const Header& header, Bytes packet) {
  const Layout& layout = header.layout;
  MarkSlot::set(packet, packet_mark);
  FormSlot::set(packet, format_version << 5U | (layout.is_stream ? 1U : 0U) << 4U |
                            static_cast<unsigned>(layout.field) << 2U | static_cast<unsigned>(header.kind));
  PacketSizeSlot::set(packet, layout.packet_size - 1);
  GenerationSizeSlot::set(packet, layout.generation_size - 1);
  SparsitySlot::set(packet, kernels::Code::dense - header.density);
  LengthSlot::set(packet, layout.length.value_or(unknown_length));
  IdentitySlot::set(packet, layout.identity);
  GenerationSlot::set(packet, header.generation);
  WordSlot::set(packet, header.word);
}

void write_checksums(Bytes packets, std::size_t size) {
  for (std::size_t at = 0; at < packets.size(); at += size) {
    const Bytes packet = packets.subspan(at, size);
    ChecksumSlot::set(packet.last(checksum_bytes), checksum_of(packet));
  }
}

Vector WirePacket::coefficients() const {
  if (header.kind == PacketKind::recoded) return unpack(packed_coefficients(*this), header.layout.field);
  Vector vector{};
  if (header.kind == PacketKind::source) {
    vector[header.word] = 1;
  } else {
    draw_seeded(header, vector);
  }
  return vector;
}

Defect read_packet(ConstBytes bytes, WirePacket& packet) {
  if (!bytes.empty() && MarkSlot::get(bytes) != packet_mark) return Defect::no_mark;
  if (bytes.size() > 1 && FormSlot::get(bytes) >> 5U != format_version) return Defect::other_version;
  if (bytes.size() < header_bytes) return Defect::cut_short;
  packet.header = read_header(bytes);
  if (!is_possible(packet.header)) return Defect::impossible;
  const std::size_t size = packet_bytes(packet.header.layout, packet.header.kind);
  if (bytes.size() < size) return Defect::cut_short;
  packet.bytes = bytes.first(size);
  if (ChecksumSlot::get(packet.bytes.last(checksum_bytes)) != checksum_of(packet.bytes)) return Defect::damaged;
  return has_excess_coefficients(packet) ? Defect::impossible : Defect::none;
}

std::size_t claimed_bytes(ConstBytes bytes) {
  WirePacket packet;
  if (bytes.size() < header_bytes || read_packet(bytes.first(header_bytes), packet) != Defect::cut_short) return 0;
  return packet_bytes(packet.header.layout, packet.header.kind);
}

bool name_same_data(ConstBytes first, ConstBytes second) {
  if (first.size() < header_bytes || second.size() < header_bytes) return false;
  const std::uint64_t difference = IdentitySlot::get(first) ^ IdentitySlot::get(second);
  if ((difference & Layout::tag_bits) == 0) return true;
  // Else the damage must be in the tag, and leave half of it.
  const auto tag = std::bit_cast<std::array<Element, 4>>(static_cast<std::uint32_t>(difference));
  return difference <= Layout::tag_bits && std::ranges::count(tag, 0) >= 2 &&
         PacketSizeSlot::get(first) == PacketSizeSlot::get(second) && LengthSlot::get(first) == LengthSlot::get(second);
}

const char* describe(Defect defect) {
  switch (defect) {
    case Defect::none:
      return "is sound";
    case Defect::no_mark:
      return "is damaged, or not one of popnetcod's: its first byte is wrong";
    case Defect::other_version:
      return "is damaged, or of a later version of the format";
    case Defect::cut_short:
      return "is damaged: it is shorter than its header says";
    case Defect::impossible:
      return "is damaged: its header is impossible";
    case Defect::damaged:
      break;
  }
  return "is damaged: its checksum is wrong";
}

}  // namespace popnetcod::codec
