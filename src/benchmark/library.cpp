#include "benchmark/library.hpp"

#include <oneapi/tbb/task_arena.h>

#include <stdexcept>

#include "base/random.hpp"
#include "base/units.hpp"
#include "benchmark/isal_codec.hpp"
#include "benchmark/turns.hpp"
#include "popnetcod/packets.hpp"

namespace popnetcod::benchmark {
namespace {

using Buffer = std::vector<std::uint8_t>;

/// Packets that lie one after the other, as Codec takes them.
struct Batch {
  Buffer coefficients;
  Buffer payloads;
};

/// One operation, done our way and ISA-L's. Both leave `expected` in `output`.
struct Trial {
  std::string operation;
  std::function<void()> ours;
  std::function<void()> isal;
  std::span<std::uint8_t> output;
  std::span<const std::uint8_t> expected;
};

class LibraryRig {
 public:
  explicit LibraryRig(const CodecOptions& options)
      : options_(options),
        size_(options.generation_size),
        repairs_(divide_up(size_, 10)),
        data_(size_ * options.packet_size),
        isal_(size_, options.packet_size),
        encoded_(room()),
        output_(room()) {
    Random random(1, Purpose::codec);
    std::ranges::generate(data_, [&] { return static_cast<std::uint8_t>(random.word()); });
    for (std::size_t i = 0; i < size_; ++i) {
      if (i % 10 != 0) arrived_.push_back(i);
    }
    Codec(options_, data_).emit_into(encoded_.coefficients, encoded_.payloads);
    coded_ = traffic({});
    lossy_ = traffic(arrived_);
    relay_.add_many(coded_.coefficients, coded_.payloads);
  }

  std::vector<Trial> trials() {
    const auto encode = [this](std::string operation, std::size_t count) {
      const std::span weights = std::span(output_.coefficients).first(count * size_);
      const std::span payloads = std::span(output_.payloads).first(count * options_.packet_size);
      return Trial{std::move(operation), [=, this] { Codec(options_, data_).emit_into(weights, payloads); },
                   [=, this] { isal_.encode(std::span(encoded_.coefficients).first(weights.size()), data_, payloads); },
                   payloads, std::span(encoded_.payloads).first(payloads.size())};
    };
    const auto decode = [this](std::string operation, const Batch& batch, std::span<const std::size_t> arrived) {
      return Trial{
          std::move(operation),
          [&batch, this] {
            Codec codec(options_);
            codec.add_many(batch.coefficients, batch.payloads);
            codec.decode_into(output_.payloads);
          },
          [&batch, arrived, this] { isal_.decode(arrived, batch.coefficients, batch.payloads, output_.payloads); },
          output_.payloads, data_};
    };
    const Trial recode{"codec-recode", [this] { relay_.emit_into(output_.coefficients, output_.payloads); },
                       [this] {
                         isal_.recode(encoded_.coefficients, coded_.coefficients, coded_.payloads, output_.coefficients,
                                      output_.payloads);
                       }};
    return {encode("codec-encode", size_),
            encode("codec-repair", repairs_),
            recode,
            decode("codec-decode", coded_, {}),
            decode("codec-decode-lossy", lossy_, arrived_),
            encoder_trial(),
            recoder_trial(),
            decoder_trial()};
  }

 private:
  [[nodiscard]] Batch room() const { return {Buffer(size_ * size_), Buffer(data_.size())}; }

  /// These source packets, and then as many independent coded ones as complete the generation.
  [[nodiscard]] Batch traffic(std::span<const std::size_t> sources) const {
    Batch batch;
    Codec source(options_, data_);
    Codec sink(options_);
    const auto offer = [&](const CodedPacket& packet) {
      if (!sink.add(packet)) return;
      batch.coefficients.insert(batch.coefficients.end(), packet.coefficients.begin(), packet.coefficients.end());
      batch.payloads.insert(batch.payloads.end(), packet.payload.begin(), packet.payload.end());
    };
    for (const std::size_t i : sources) {
      const std::span payload = std::span(data_).subspan(i * options_.packet_size, options_.packet_size);
      CodedPacket packet{Buffer(size_), {payload.begin(), payload.end()}};
      packet.coefficients[i] = 1;
      offer(packet);
    }
    while (!sink.complete()) offer(source.emit());
    return batch;
  }

  [[nodiscard]] Encoder encoder() const {
    return Encoder(
        data_, {.generation_size = size_, .packet_size = options_.packet_size, .seed = 1, .backend = options_.backend});
  }

  // The packets' trials: systematic, with a tenth more packets, and a tenth of the source packets lost.

  Trial encoder_trial() {
    Encoder sender = encoder();
    Decoder receiver;
    for (std::size_t i = 0; !receiver.complete(); ++i) {
      const Buffer packet = sender.packet(0);
      if ((i >= size_ || i % 10 != 0) && receiver.add(packet))
        on_wire_.insert(on_wire_.end(), packet.begin(), packet.end());
    }
    wire_output_.resize((size_ + repairs_) * (sender.packet_bytes() + size_));
    return {"encoder", [this] { encoder().packets_into({{0, size_ + repairs_}}, wire_output_); }};
  }

  Trial recoder_trial() {
    return {"recoder", [this] {
              Recoder recoder({.seed = 2, .backend = options_.backend});
              recoder.add_many(on_wire_);
              recoder.packets_into({{0, size_ + repairs_}}, wire_output_);
            }};
  }

  Trial decoder_trial() {
    return {"decoder",
            [this] {
              Decoder decoder({.backend = options_.backend});
              decoder.add_many(on_wire_);
              decoder.data_into(output_.payloads);
            },
            nullptr, output_.payloads, data_};
  }

  CodecOptions options_;
  std::size_t size_;
  std::size_t repairs_;
  Buffer data_;
  IsalCodec isal_;
  Codec relay_{options_};
  std::vector<std::size_t> arrived_;
  Batch encoded_;
  Batch coded_;
  Batch lossy_;
  Batch output_;
  Buffer on_wire_;
  Buffer wire_output_;
};

}  // namespace

std::vector<LibraryTime> time_library(const CodecOptions& options, int turns,
                                      const std::function<void(double)>& on_progress) {
  LibraryRig rig(options);
  const std::vector<Trial> trials = rig.trials();
  std::vector<LibraryTime> times;
  for (const Trial& trial : trials) {
    on_progress(share(times.size(), trials.size()));
    std::vector<Contender> contenders;
    for (const auto* work : {&trial.ours, &trial.isal}) {
      if (!*work) continue;
      std::ranges::fill(trial.output, 0);
      (*work)();
      if (!std::ranges::equal(trial.output, trial.expected))
        throw std::runtime_error(trial.operation + " gave a wrong result");
      contenders.emplace_back([work, &options] {
        (*work)();
        return options.generation_size;
      });
    }
    const std::vector<double> best = tbb::task_arena(1).execute([&] { return best_of_turns(contenders, turns); });
    times.push_back({trial.operation, best[0], trial.isal ? std::optional(best[1]) : std::nullopt});
  }
  return times;
}

}  // namespace popnetcod::benchmark
