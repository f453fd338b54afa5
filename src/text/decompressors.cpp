#include "text/decompressors.hpp"

#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

namespace popnetcod::text {
namespace {

using Status = Decompressor::Status;

/// zlib, liblzma and libbz2 have the same four fields. Returns what call() does.
template <class Stream, class Call>
auto advance(Stream& stream, std::span<char>& packed, std::span<char>& room, Call call) {
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(packed.data());
  stream.avail_in = static_cast<unsigned>(packed.size());
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(room.data());
  stream.avail_out = static_cast<unsigned>(room.size());
  const auto result = call();
  packed = packed.last(stream.avail_in);
  room = room.last(stream.avail_out);
  return result;
}

Status status_of(bool ended, bool is_sound) {
  if (ended) return Status::ended;
  return is_sound ? Status::more : Status::damaged;
}

void require_started(bool started) {
  if (!started) throw std::bad_alloc();
}

class Gzip final : public Decompressor {
 public:
  Gzip() { require_started(inflateInit2(&stream_, 16 + MAX_WBITS) == Z_OK); }
  ~Gzip() override { inflateEnd(&stream_); }
  Status step(std::span<char>& packed, std::span<char>& room) override {
    const int result = advance(stream_, packed, room, [this] { return inflate(&stream_, Z_NO_FLUSH); });
    return status_of(result == Z_STREAM_END, result == Z_OK || result == Z_BUF_ERROR);
  }

 private:
  z_stream stream_{};
};

class Xz final : public Decompressor {
 public:
  Xz() { require_started(lzma_stream_decoder(&stream_, std::uint64_t{2} << 30U, 0) == LZMA_OK); }
  ~Xz() override { lzma_end(&stream_); }
  Status step(std::span<char>& packed, std::span<char>& room) override {
    const lzma_ret result = advance(stream_, packed, room, [this] { return lzma_code(&stream_, LZMA_RUN); });
    return status_of(result == LZMA_STREAM_END, result == LZMA_OK || result == LZMA_BUF_ERROR);
  }

 private:
  lzma_stream stream_{};
};

class Bzip2 final : public Decompressor {
 public:
  Bzip2() { require_started(BZ2_bzDecompressInit(&stream_, 0, 0) == BZ_OK); }
  ~Bzip2() override { BZ2_bzDecompressEnd(&stream_); }
  Status step(std::span<char>& packed, std::span<char>& room) override {
    const int result = advance(stream_, packed, room, [this] { return BZ2_bzDecompress(&stream_); });
    return status_of(result == BZ_STREAM_END, result == BZ_OK);
  }

 private:
  bz_stream stream_{};
};

class Zstd final : public Decompressor {
 public:
  Zstd() {
    require_started(stream_ != nullptr);
    ZSTD_DCtx_setParameter(stream_, ZSTD_d_windowLogMax, 31);  // Large traces are packed with --long.
  }
  ~Zstd() override { ZSTD_freeDCtx(stream_); }
  Status step(std::span<char>& packed, std::span<char>& room) override {
    ZSTD_inBuffer in{packed.data(), packed.size(), 0};
    ZSTD_outBuffer out{room.data(), room.size(), 0};
    const std::size_t result = ZSTD_decompressStream(stream_, &out, &in);
    packed = packed.subspan(in.pos);
    room = room.subspan(out.pos);
    return status_of(result == 0, ZSTD_isError(result) == 0);
  }

 private:
  ZSTD_DCtx* stream_ = ZSTD_createDCtx();
};

}  // namespace

std::unique_ptr<Decompressor> decompressor_for(std::string_view head) {
  const auto has_at = [&](std::size_t position, std::string_view magic) {
    return head.size() > position && head.substr(position).starts_with(magic);
  };
  if (has_at(0, "\x1F\x8B\x08")) return std::make_unique<Gzip>();
  if (has_at(0, "\xFD\x37zXZ")) return std::make_unique<Xz>();
  if (has_at(0, "BZh") && (has_at(4, "1AY&SY") || has_at(4, "\x17rE8P"))) return std::make_unique<Bzip2>();
  // pzstd begins with a frame to be skipped.
  if (has_at(0, "\x28\xB5\x2F\xFD") || (has_at(1, "\x2A\x4D\x18") && (head[0] & 0xF0) == 0x50))
    return std::make_unique<Zstd>();
  return nullptr;
}

}  // namespace popnetcod::text
