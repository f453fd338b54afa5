// The commands encode, recode and decode.
#include "cli/byte_ends.hpp"
#include "codec/arguments.hpp"
#include "codec/layout.hpp"
#include "host/machine.hpp"
#include "text/place.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::cli {
namespace {

double number_of(const Invocation& invocation, const std::string& flag, double least, double most, double fallback) {
  return invocation.has(flag) ? text::at(flag, [&] { return text::parse_number(invocation.text(flag), least, most); })
                              : fallback;
}

double redundancy_of(const Invocation& invocation) {
  return number_of(invocation, "--redundancy", 0, codec::most_redundancy, 0.1);
}

template <class Options>
Options coding_options(const Invocation& invocation) {
  Options options;
  options.backend = text::lower(invocation.text("--backend", options.backend));
  options.threads = invocation.count("--threads", 1, codec::most_threads,
                                     std::min(host::own_cores(invocation.cluster), codec::most_threads));
  if constexpr (requires { options.seed; }) {
    if (invocation.has("--seed")) options.seed = invocation.count("--seed", 0, UINT64_MAX, 0);
  }
  return options;
}

std::size_t field_of(const Invocation& invocation, std::size_t fallback) {
  const std::string typed = invocation.text("--field", std::to_string(fallback));
  if (typed != "2" && typed != "4" && typed != "16" && typed != "256")
    throw InputError("--field: " + text::quote(typed) + " is not 2, 4, 16 or 256");
  return std::stoul(typed);
}

int encode(const Invocation& invocation) {
  auto options = coding_options<EncoderOptions>(invocation);
  options.generation_size =
      invocation.count("--generation-size", 1, kernels::max_generation_size, options.generation_size);
  options.packet_size = invocation.count("--packet-size", 1, kernels::max_packet_size, options.packet_size);
  options.field = field_of(invocation, options.field);
  options.density = number_of(invocation, "--density", codec::least_density, 1, options.density);
  options.systematic =
      text::at("--systematic", [&] { return text::parse_flag(invocation.text("--systematic", "on")); });
  const double redundancy = redundancy_of(invocation);

  ByteEnds bytes(invocation, {.label = "encoding", .rereads_files = true, .writes_packets = true});
  if (const std::uint64_t most = codec::Layout{options.generation_size, options.packet_size}.longest();
      bytes.input_size() > most)
    throw InputError(bytes.ends().name + " has more than " + std::to_string(most) +
                     " bytes; raise --generation-size or --packet-size");
  encode_stream(bytes.ends(), options, redundancy);
  bytes.commit();
  return 0;
}

int recode(const Invocation& invocation) {
  const auto options = coding_options<RecoderOptions>(invocation);
  const double redundancy = redundancy_of(invocation);
  const double drop = number_of(invocation, "--drop", 0, 1, 0);
  ByteEnds bytes(invocation, {.label = "recoding", .writes_packets = true});
  recode_stream(bytes.ends(), options, redundancy, drop);
  bytes.commit();
  return 0;
}

int decode(const Invocation& invocation) {
  const auto options = coding_options<DecoderOptions>(invocation);
  ByteEnds bytes(invocation, {.label = "decoding"});
  bool is_delivered = false;
  codec::Ends ends = bytes.ends();
  ends.deliver = [&] {
    bytes.commit();
    is_delivered = true;
  };
  try {
    decode_stream(ends, options);
  } catch (const std::exception& error) {
    if (!is_delivered) throw;
    ends.warn(std::string(error.what()) + ", after the data was complete");
  }
  return 0;
}

std::string advice_on_packets(const std::string& argument) {
  if (!argument.starts_with('-')) return "to add up several files of packets, pipe them in with cat";
  for (const char* const flag : {"--field", "--generation-size", "--packet-size"}) {
    if (argument.starts_with(flag)) return "only encode takes it, and the packets tell it to recode and decode";
  }
  return argument.starts_with("--density") || argument.starts_with("--systematic") ? "only encode takes it" : "";
}

std::vector<Option> coding_flags(const std::string& input, std::vector<Option> own) {
  own.insert(own.begin(), {{"FILE", "FILE", input + " (default: standard input)"},
                           {"--out", "FILE", "Appears whole or not at all (default: standard output)"}});
  own.insert(own.end(), {{"--backend", "NAME", "One that `list` shows; all give the same bytes (default: auto)"},
                         {"--threads", "N", "Threads (default: one for each core)"},
                         {"--quiet", "", "No progress"}});
  return own;
}

Option redundancy_flag() {
  return {"--redundancy", "SHARE", "Extra packets: 0.3 sends 13 for every 10 (default: 0.1)"};
}
Option seed_flag() { return {"--seed", "N", "For the same packets again (default: drawn at random)"}; }

}  // namespace

Command encode_command() {
  return {
      "encode", "Turn a file or a pipe into coded packets", "encode video.mp4 --redundancy 0.3 --out video.packets",
      coding_flags("Any data",
                   {redundancy_flag(),
                    {"--generation-size", "N", "Packets that are coded together, up to 256 (default: 32)"},
                    {"--packet-size", "BYTES", "The size of a payload, up to 65536 (default: 1250)"},
                    {"--field", "N", "The values of a coefficient: 2, 4, 16 or 256 (default: 256)"},
                    {"--density", "SHARE", "The chance that a coefficient is drawn, and not left zero (default: 1)"},
                    {"--systematic", "on|off", "Begin each generation with the data itself (default: on)"},
                    seed_flag()}),
      encode};
}

Command recode_command() {
  return {"recode",
          "Mix coded packets into fresh ones, as a relay does",
          "recode video.packets --drop 0.1 --redundancy 0.3 --out relayed.packets",
          coding_flags("Packets",
                       {redundancy_flag(),
                        {"--drop", "SHARE", "Lose this share of the input at random, for experiments (default: 0)"},
                        seed_flag()}),
          recode,
          false,
          advice_on_packets};
}

Command decode_command() {
  return {"decode",
          "Get the data back from coded packets",
          "decode relayed.packets --out copy.mp4",
          coding_flags("Packets, in any order", {}),
          decode,
          false,
          advice_on_packets};
}

}  // namespace popnetcod::cli
