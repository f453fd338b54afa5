#include "codec/relay.hpp"

#include "codec/arguments.hpp"
#include "codec/coefficients.hpp"

namespace popnetcod::codec {

// The complement keeps its draws apart from those of an encoder with the same seed.
Relay::Relay(const RecoderOptions& options)
    : Receiver(options.backend, options.threads), key_(~kernels::mix(seed_or_drawn(options.seed))) {}

void Relay::emit(const Bursts& bursts, Bytes packets) {
  const std::size_t size = packet_bytes();
  const std::span list = bursts.list();
  const auto packets_of = [&](std::size_t i) { return packets.subspan(list[i].position * size, list[i].count * size); };
  multiplier().run_many(
      list.size(), bursts.packets() * layout().generation_bytes(),
      [&](std::size_t i, Product& product) { prepare(list[i], packets_of(i), product); },
      [&](std::size_t i) { write_checksums(packets_of(i), size); });
  sent_ += bursts.packets();
}

void Relay::prepare(const Burst& burst, Bytes packets, Product& product) const {
  const Generation& generation = *find(burst.generation);
  const std::size_t stride = kernels::padded(generation.size());
  const Bytes vectors = product.vectors.first(burst.count * stride);
  for (std::size_t i = 0; i < burst.count; ++i)
    draw(kernels::random_word(key_, sent_ + burst.position + i), {layout().field}, generation.size(),
         vectors.subspan(i * stride, stride));

  const Header header{layout().as_told_by(burst.generation), burst.generation, PacketKind::recoded};
  const std::size_t offset = payload_offset(layout(), header.kind);
  const std::size_t spacing = packet_bytes();
  generation.mix(burst.count, packets.subspan(offset), spacing, product);
  for (std::size_t i = 0; i < burst.count; ++i) {
    const Bytes before_payload = packets.subspan(i * spacing, offset);
    write_header(header, before_payload);
    pack(vectors.subspan(i * stride, generation.size()), layout().field, before_payload.subspan(header_bytes));
  }
}

}  // namespace popnetcod::codec
