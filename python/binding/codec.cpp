#include "popnetcod/codec.hpp"

#include "binding/buffers.hpp"
#include "binding/shared.hpp"

namespace popnetcod::python {
namespace {

class SharedCodec : public Shared<Codec> {
 public:
  SharedCodec(nb::handle data, const CodecOptions& given)
      : Shared(data.is_none() ? Codec(given) : Codec(given, Buffer("data", data, PyBUF_READ).bytes())),
        options(given) {}

  template <class Work>
  auto use(std::size_t packets, Work work) {
    return packets > 1 ? at_length(work) : briefly(work);
  }

  std::size_t add_many(nb::handle coefficients, nb::handle payloads) {
    const Buffer vectors("coefficients", coefficients, PyBUF_READ);
    const Buffer bytes("payloads", payloads, PyBUF_READ);
    return use(vectors.bytes().size() / options.generation_size,
               [&](Codec& codec) { return codec.add_many(vectors.bytes(), bytes.bytes()); });
  }

  bool add(nb::handle coefficients, nb::handle payload) {
    if (const std::size_t size = Buffer("coefficients", coefficients, PyBUF_READ).bytes().size();
        size != options.generation_size)
      throw InputError("codec: the number of coefficients is " + std::to_string(size) + ", but must be " +
                       std::to_string(options.generation_size));
    return add_many(coefficients, payload) == 1;
  }

  void emit_into(std::span<std::uint8_t> coefficients, std::span<std::uint8_t> payloads) {
    use(coefficients.size() / options.generation_size, [&](Codec& codec) { codec.emit_into(coefficients, payloads); });
  }

  nb::tuple emit_many(std::int64_t count) {
    if (count < 0 || count > INT32_MAX) throw InputError("codec: the count must be from 0 to 2147483647");
    const FreshBytes coefficients(static_cast<std::size_t>(count) * options.generation_size);
    const FreshBytes payloads(static_cast<std::size_t>(count) * options.packet_size);
    emit_into(coefficients.bytes, payloads.bytes);
    return nb::make_tuple(coefficients.object, payloads.object);
  }

  void decode_into(std::span<std::uint8_t> data) {
    use(options.generation_size, [&](const Codec& codec) { codec.decode_into(data); });
  }

  const CodecOptions options;
};

}  // namespace

void bind_codec(nb::module_& module) {
  using namespace nb::literals;
  const CodecOptions usual;
  nb::class_<SharedCodec>(module, "Codec", "One node's packets of one generation: encoder, recoder and decoder in one.")
      .def(
          "__init__",
          [](SharedCodec* self, nb::handle data, std::int64_t generation_size, std::int64_t packet_size,
             nb::handle seed, const std::string& backend) {
            new (self) SharedCodec(data, {not_negative("the generation size", generation_size),
                                          not_negative("the packet size", packet_size), seed_of(seed), backend});
          },
          "data"_a = nb::none(), nb::kw_only(), "generation_size"_a = usual.generation_size,
          "packet_size"_a = usual.packet_size, "seed"_a = usual.seed, "backend"_a = usual.backend)
      .def("rank", [](SharedCodec& self) { return self.briefly(std::mem_fn(&Codec::rank)); })
      .def("complete", [](SharedCodec& self) { return self.briefly(std::mem_fn(&Codec::complete)); })
      .def("evict", [](SharedCodec& self) { self.briefly(std::mem_fn(&Codec::evict)); })
      .def("add", &SharedCodec::add, "coefficients"_a, "payload"_a)
      .def("add_many", &SharedCodec::add_many, "coefficients"_a, "payloads"_a)
      .def("emit", [](SharedCodec& self) { return self.emit_many(1); })
      .def("emit_many", &SharedCodec::emit_many, "count"_a)
      .def(
          "emit_into",
          [](SharedCodec& self, nb::handle coefficients, nb::handle payloads) {
            self.emit_into(Buffer("coefficients", coefficients, PyBUF_WRITE).bytes(),
                           Buffer("payloads", payloads, PyBUF_WRITE).bytes());
          },
          "coefficients"_a, "payloads"_a)
      .def("decode",
           [](SharedCodec& self) {
             const FreshBytes data(self.options.generation_size * self.options.packet_size);
             self.decode_into(data.bytes);
             return data.object;
           })
      .def(
          "decode_into",
          [](SharedCodec& self, nb::handle data) { self.decode_into(Buffer("data", data, PyBUF_WRITE).bytes()); },
          "data"_a);
}

}  // namespace popnetcod::python
