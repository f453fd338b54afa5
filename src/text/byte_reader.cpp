#include "text/byte_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "base/units.hpp"
#include "popnetcod/error.hpp"

namespace popnetcod::text {

namespace {

constexpr std::size_t longest_magic = 10;

}  // namespace

ByteReader::ByteReader(Input input) : input_(std::move(input)) {
  std::string head(longest_magic, '\0');
  head.resize(input_.read_at(0, head));
  stream_ = decompressor_for(head);
  is_packed_ = stream_ != nullptr;
  if (is_packed_) buffer_.resize(std::size_t{1} << 16U);
}

std::size_t ByteReader::read(std::span<char> bytes) {
  std::span<char> room = bytes;
  if (is_packed_) {
    while (!room.empty() && (stream_ || start_stream())) unpack(room);
  } else {
    room = room.subspan(input_.read_at(position_, room));
    position_ += bytes.size() - room.size();
  }
  delivered_ += bytes.size() - room.size();
  if (delivered_ > input_.limit()) input_.refuse_size();
  return bytes.size() - room.size();
}

double ByteReader::share_read() const { return share(position_, input_.size()); }

void ByteReader::fetch() {
  if (packed_.size() >= longest_magic) return;
  if (!packed_.empty()) std::memmove(buffer_.data(), packed_.data(), packed_.size());
  const std::size_t count = input_.read_at(position_, std::span(buffer_).subspan(packed_.size()));
  position_ += count;
  packed_ = std::span(buffer_).first(packed_.size() + count);
}

void ByteReader::unpack(std::span<char>& room) {
  fetch();
  const std::size_t before = packed_.size() + room.size();
  const Decompressor::Status status = stream_->step(packed_, room);
  if (status == Decompressor::Status::damaged) throw InputError(input_.name() + ": the compressed file is damaged");
  if (status == Decompressor::Status::ended) return stream_.reset();
  if (packed_.size() + room.size() == before)
    throw InputError(input_.name() + ": the compressed file is cut off before its end");
}

bool ByteReader::start_stream() {
  for (fetch(); !packed_.empty() && packed_[0] == 0; fetch()) packed_ = packed_.subspan(1);  // Padding.
  if (packed_.empty()) return false;
  stream_ = decompressor_for({packed_.data(), packed_.size()});
  if (!stream_) throw InputError(input_.name() + ": the compressed file is cut off, or something else follows it");
  return true;
}

void refuse_known_binary(const std::string& name, std::string_view head) {
  using namespace std::string_view_literals;
  struct Kind {
    std::size_t position;
    std::string_view magic;
    std::string_view what;
  };
  for (const auto& [position, magic, what] :
       {Kind{257, "ustar\0"sv, "a tar archive; unpack it, or pipe in its file with tar -xOf"},
        {257, "ustar  \0"sv, "a tar archive; unpack it, or pipe in its file with tar -xOf"},
        {0, "PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV"},
        {0, "7z\xBC\xAF", "a 7-Zip archive; unpack it"},
        {0, "\x04\x22\x4D\x18", "compressed with LZ4; pipe it in with lz4 -dc"},
        {0, "\x1F\x9D", "compressed with compress; pipe it in with zcat"},
        {0, "PAR1\x15", "a Parquet table; save it as CSV"},
        {0, "\xD0\xCF\x11\xE0", "a spreadsheet; save it as CSV"},
        {0, "\xD4\xC3\xB2\xA1", "a pcap capture; list its requests as CSV"},
        {0, "\x0A\x0D\x0D\x0A", "a pcapng capture; list its requests as CSV"},
        {0, "\xF0\xDE\xBC\x9A\x78\x56\x34\x12", "libCacheSim's lcs format; convert it to oracleGeneral"}}) {
    if (head.size() > position && head.substr(position).starts_with(magic))
      throw InputError(fmt::format("{}: is {}", name, what));
  }
  if (decompressor_for(head)) throw InputError(name + ": is compressed twice; unpack it once");
}

}  // namespace popnetcod::text
