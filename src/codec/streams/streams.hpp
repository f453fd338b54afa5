#pragma once

#include <functional>
#include <optional>
#include <string>

#include "codec/rows.hpp"
#include "popnetcod/packets.hpp"

// Encoding, recoding and decoding of files and pipes, in memory that does not grow with their length.
namespace popnetcod::codec {

/// Where the bytes come from and go to. Any of the functions may throw to stop the work.
struct Ends {
  /// Of the input, for messages.
  std::string name;
  /// Waits for at least one byte, and returns how many it has read; 0 at the end.
  std::function<std::size_t(Bytes)> read;
  std::function<void(ConstBytes)> write;
  /// Set if the input can be read again.
  std::function<void()> rewind{};
  /// Called now and then during work that neither reads nor writes.
  std::function<void()> keep_alive = [] {};
  std::function<void(const std::string&)> warn = [](const std::string&) {};
  /// Called once decoded data is written whole and has its hash, which may be long before the input ends.
  std::function<void()> deliver = [] {};
};

/// Bytes that are worked on at a time: enough to share among threads, and few enough to stay in cache.
inline constexpr std::size_t batch_bytes = std::size_t{1} << 20U;
/// Bytes of generations that may wait in memory for more packets.
inline constexpr std::size_t waiting_bytes = std::size_t{32} << 20U;

/// An input that can be read again is first read for its length and hash, so that every packet can tell them.
void encode_stream(const Ends& ends, const EncoderOptions& options, double redundancy);

/// Passes a generation on when it has its full rank, and else when memory or the input ends. `drop` is the chance
/// that a packet of the input is lost.
void recode_stream(const Ends& ends, const RecoderOptions& options, double redundancy, double drop,
                   std::size_t memory = waiting_bytes);

/// Writes the data in order. Throws std::runtime_error if packets are lacking or the hash is wrong; what it has
/// written by then is short of the data's end. It reads on after the data is whole, so as not to break the sender's
/// pipe.
void decode_stream(const Ends& ends, const DecoderOptions& options, std::size_t memory = waiting_bytes);

}  // namespace popnetcod::codec
