#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "popnetcod/error.hpp"
#include "popnetcod/export.hpp"

// Network coding for data of any length, in packets that describe themselves. docs/codec.md is the manual.
// Bad arguments, calls out of turn, and damaged or foreign packets throw InputError, and change nothing.
// One thread at a time uses an object.
namespace popnetcod {

/// A number of packets for each of some generations, which count from 0.
using PacketCounts = std::map<std::uint64_t, std::size_t>;

struct EncoderOptions {
  std::size_t generation_size = 32;   ///< Packets: 1 to 256. The last generation has only as many as it needs.
  std::size_t packet_size = 1250;     ///< Bytes of payload: 1 to 65,536.
  std::size_t field = 256;            ///< 2, 4, 16 or 256.
  double density = 1;                 ///< The chance that a coefficient is drawn at all: 1/256 to 1.
  bool systematic = true;             ///< A generation's first packets are the data itself.
  std::optional<std::uint64_t> seed;  ///< Drawn at random if there is none.
  std::string backend = "auto";       ///< All give the same bytes. `auto` is the best on the CPU.
  std::size_t threads = 0;            ///< The most that a call for many generations uses; 0 is one for each core.
};

/// As in EncoderOptions.
struct RecoderOptions {
  std::optional<std::uint64_t> seed;
  std::string backend = "auto";
  std::size_t threads = 0;
};

/// As in EncoderOptions.
struct DecoderOptions {
  std::string backend = "auto";
  std::size_t threads = 0;
};

/// Makes packets from data. Each call goes on where the last one stopped, so there are always more.
class POPNETCOD_API Encoder {
 public:
  /// `data` is not copied, and must stay as it is while the encoder is in use.
  explicit Encoder(std::span<const std::uint8_t> data, const EncoderOptions& options = {});
  explicit Encoder(std::vector<std::uint8_t>&&, const EncoderOptions& = {}) = delete;
  Encoder(Encoder&&) noexcept;
  Encoder& operator=(Encoder&&) noexcept;
  ~Encoder();

  /// The size of each packet that it makes, header included.
  [[nodiscard]] std::size_t packet_bytes() const;
  /// For each generation, its size times 1 + redundancy, rounded up. The redundancy is from 0 to 1,000.
  [[nodiscard]] PacketCounts counts(double redundancy) const;

  [[nodiscard]] std::vector<std::uint8_t> packet(std::uint64_t generation);
  /// The packets of counts(redundancy), for each generation in turn.
  [[nodiscard]] std::vector<std::vector<std::uint8_t>> packets(double redundancy = 0);
  /// Writes these packets one after the other, and returns how many bytes of `buffer` they take.
  std::size_t packets_into(const PacketCounts& counts, std::span<std::uint8_t> buffer);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Makes fresh combinations of the packets that it is given, without decoding them.
class POPNETCOD_API Recoder {
 public:
  explicit Recoder(const RecoderOptions& options = {});
  Recoder(Recoder&&) noexcept;
  Recoder& operator=(Recoder&&) noexcept;
  ~Recoder();

  /// Keeps the packet and returns true if it raises its generation's rank.
  bool add(std::span<const std::uint8_t> packet);
  /// Takes packets that lie one after the other, and returns how many it has kept. If one is refused, all are.
  std::size_t add_many(std::span<const std::uint8_t> packets);
  /// Frees a generation. If that had its full rank, later packets of it are ignored.
  void forget(std::uint64_t generation);

  // As in Encoder, for the generations that it holds packets of, and with their ranks for their sizes.

  /// 0 before it has been given a packet.
  [[nodiscard]] std::size_t packet_bytes() const;
  [[nodiscard]] PacketCounts counts(double redundancy) const;
  [[nodiscard]] std::vector<std::uint8_t> packet(std::uint64_t generation);
  [[nodiscard]] std::vector<std::vector<std::uint8_t>> packets(double redundancy = 0);
  std::size_t packets_into(const PacketCounts& counts, std::span<std::uint8_t> buffer);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Gets the data back from any packets of it, in any order.
class POPNETCOD_API Decoder {
 public:
  explicit Decoder(const DecoderOptions& options = {});
  Decoder(Decoder&&) noexcept;
  Decoder& operator=(Decoder&&) noexcept;
  ~Decoder();

  /// As in Recoder.
  bool add(std::span<const std::uint8_t> packet);
  std::size_t add_many(std::span<const std::uint8_t> packets);

  /// Whether every generation is finished.
  [[nodiscard]] bool complete() const;
  /// The packets that each of the first `limit` unfinished generations lacks. Empty before the first packet.
  [[nodiscard]] PacketCounts missing(std::size_t limit = 65'536) const;
  /// The data's length, once a packet has told it.
  [[nodiscard]] std::optional<std::uint64_t> size() const;

  /// The whole data, checked against its hash. Needs a complete decoder from which nothing was taken.
  [[nodiscard]] std::vector<std::uint8_t> data() const;
  void data_into(std::span<std::uint8_t> buffer) const;

  /// One packet's worth of the data, as soon as the packets so far determine it.
  [[nodiscard]] std::optional<std::vector<std::uint8_t>> source_packet(std::uint64_t generation,
                                                                       std::size_t index) const;
  /// The generations that can be taken, in order.
  [[nodiscard]] std::vector<std::uint64_t> finished() const;
  /// Returns a finished generation's data, and frees it. Taking the last one that is left checks the hash.
  [[nodiscard]] std::vector<std::uint8_t> take(std::uint64_t generation);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace popnetcod
