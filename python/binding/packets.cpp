#include "popnetcod/packets.hpp"

#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>

#include "binding/buffers.hpp"
#include "binding/shared.hpp"

namespace popnetcod::python {
namespace {

using namespace nb::literals;

nb::bytes bytes_of(const std::vector<std::uint8_t>& bytes) { return nb::bytes(bytes.data(), bytes.size()); }

std::optional<std::uint64_t> optional_seed(nb::handle seed) {
  return seed.is_none() ? std::nullopt : std::optional(seed_of(seed));
}

/// The buffer comes first, so that it outlives the encoder.
struct EncodedData {
  Buffer data;
};

class SharedEncoder : private EncodedData, public Shared<Encoder> {
 public:
  SharedEncoder(nb::handle given, const EncoderOptions& options)
      : EncodedData{unchanging(given)}, Shared(make(data.bytes(), options)) {}

 private:
  /// Data that its owner could change is copied.
  static Buffer unchanging(nb::handle given) {
    Buffer buffer("data", given, PyBUF_READ);
    if (buffer.is_read_only()) return buffer;
    return {"data", nb::bytes(buffer.bytes().data(), buffer.bytes().size()), PyBUF_READ};
  }

  static Encoder make(std::span<const std::uint8_t> bytes, const EncoderOptions& options) {
    const nb::gil_scoped_release released;
    return Encoder(bytes, options);
  }
};

using SharedRecoder = Shared<Recoder>;
using SharedDecoder = Shared<Decoder>;

template <class Self>
void bind_sending(nb::class_<Self>& type) {
  type.def_prop_ro("packet_bytes",
                   [](Self& self) { return self.briefly([](auto& sender) { return sender.packet_bytes(); }); })
      .def(
          "counts",
          [](Self& self, double redundancy) {
            return self.briefly([&](auto& sender) { return sender.counts(redundancy); });
          },
          "redundancy"_a = 0.0)
      .def(
          "packet",
          [](Self& self, std::int64_t generation) {
            const std::size_t number = not_negative("the generation", generation);
            return bytes_of(self.briefly([&](auto& sender) { return sender.packet(number); }));
          },
          "generation"_a)
      .def(
          "packets_into",
          [](Self& self, const std::map<std::int64_t, std::int64_t>& given, nb::handle object) {
            PacketCounts counts;
            for (const auto& [generation, count] : given)
              counts[not_negative("the generation", generation)] = not_negative("a count", count);
            const Buffer buffer("buffer", object, PyBUF_WRITE);
            return self.at_length([&](auto& sender) { return sender.packets_into(counts, buffer.bytes()); });
          },
          "counts"_a, "buffer"_a);
}

template <class Self>
void bind_receiving(nb::class_<Self>& type) {
  type.def(
          "add",
          [](Self& self, nb::handle object) {
            const Buffer packet("packet", object, PyBUF_READ);
            return self.briefly([&](auto& receiver) { return receiver.add(packet.bytes()); });
          },
          "packet"_a)
      .def(
          "add_many",
          [](Self& self, nb::handle object) {
            if (PyObject_CheckBuffer(object.ptr()) == 0)
              throw nb::type_error(
                  "codec: packets must lie in one buffer of bytes; use b\"\".join(packets), or add() for each");
            const Buffer packets("packets", object, PyBUF_READ);
            return self.at_length([&](auto& receiver) { return receiver.add_many(packets.bytes()); });
          },
          "packets"_a);
}

void bind_encoder(nb::module_& module) {
  const EncoderOptions usual;
  nb::class_<SharedEncoder> type(module, "Encoder");
  type.def(
      "__init__",
      [](SharedEncoder* self, nb::handle data, std::int64_t generation_size, std::int64_t packet_size,
         std::int64_t field, double density, bool systematic, nb::handle seed, const std::string& backend,
         std::int64_t threads) {
        new (self) SharedEncoder(
            data, {not_negative("the generation size", generation_size), not_negative("the packet size", packet_size),
                   not_negative("the field", field), density, systematic, optional_seed(seed), backend,
                   not_negative("the number of threads", threads)});
      },
      "data"_a, "generation_size"_a = usual.generation_size, "packet_size"_a = usual.packet_size,
      "field"_a = usual.field, "density"_a = usual.density, "systematic"_a = usual.systematic, "seed"_a = nb::none(),
      nb::kw_only(), "backend"_a = usual.backend, "threads"_a = usual.threads);
  bind_sending(type);
}

void bind_recoder(nb::module_& module) {
  nb::class_<SharedRecoder> type(module, "Recoder");
  type.def(
          "__init__",
          [](SharedRecoder* self, nb::handle seed, const std::string& backend, std::int64_t threads) {
            new (self)
                SharedRecoder(Recoder({optional_seed(seed), backend, not_negative("the number of threads", threads)}));
          },
          nb::kw_only(), "seed"_a = nb::none(), "backend"_a = "auto", "threads"_a = 0)
      .def(
          "forget",
          [](SharedRecoder& self, std::int64_t generation) {
            self.briefly(
                [number = not_negative("the generation", generation)](Recoder& recoder) { recoder.forget(number); });
          },
          "generation"_a);
  bind_receiving(type);
  bind_sending(type);
}

nb::object whole_data(SharedDecoder& self) {
  // Room is made only for a length that packets have borne out. Any other decoder refuses, and says why.
  const FreshBytes data(self.briefly([](const Decoder& decoder) {
    if (!decoder.complete()) decoder.data_into({});
    return *decoder.size();
  }));
  self.at_length([&](const Decoder& decoder) { decoder.data_into(data.bytes); });
  return data.object;
}

void bind_decoder(nb::module_& module) {
  nb::class_<SharedDecoder> type(module, "Decoder", "Gets the data back from any packets of it, in any order.");
  type.def(
          "__init__",
          [](SharedDecoder* self, const std::string& backend, std::int64_t threads) {
            new (self) SharedDecoder(Decoder({backend, not_negative("the number of threads", threads)}));
          },
          nb::kw_only(), "backend"_a = "auto", "threads"_a = 0)
      .def_prop_ro("complete", [](SharedDecoder& self) { return self.briefly(std::mem_fn(&Decoder::complete)); })
      .def_prop_ro("size", [](SharedDecoder& self) { return self.briefly(std::mem_fn(&Decoder::size)); })
      .def(
          "missing",
          [](SharedDecoder& self, std::int64_t limit) {
            return self.briefly(
                [most = not_negative("the limit", limit)](const Decoder& decoder) { return decoder.missing(most); });
          },
          "limit"_a = 65'536)
      .def("data", whole_data)
      .def(
          "data_into",
          [](SharedDecoder& self, nb::handle object) {
            const Buffer buffer("buffer", object, PyBUF_WRITE);
            self.at_length([&](const Decoder& decoder) { decoder.data_into(buffer.bytes()); });
          },
          "buffer"_a)
      .def(
          "source_packet",
          [](SharedDecoder& self, std::int64_t generation, std::int64_t index) {
            const auto payload = self.briefly([&](const Decoder& decoder) {
              return decoder.source_packet(not_negative("the generation", generation),
                                           not_negative("the index", index));
            });
            return payload ? nb::object(bytes_of(*payload)) : nb::none();
          },
          "generation"_a, "index"_a)
      .def("finished", [](SharedDecoder& self) { return self.briefly(std::mem_fn(&Decoder::finished)); })
      .def(
          "take",
          [](SharedDecoder& self, std::int64_t generation) {
            return bytes_of(self.at_length(
                [&](Decoder& decoder) { return decoder.take(not_negative("the generation", generation)); }));
          },
          "generation"_a);
  bind_receiving(type);
}

}  // namespace

void bind_packets(nb::module_& module) {
  bind_encoder(module);
  bind_recoder(module);
  bind_decoder(module);
}

}  // namespace popnetcod::python
