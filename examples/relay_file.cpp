// The codec on its own: encodes a file, recodes it at a relay behind a lossy link, and decodes it.
#include <fstream>
#include <iostream>
#include <iterator>
#include <popnetcod/packets.hpp>

int main(int argc, char** argv) {
  if (argc != 3) {
    std::cerr << "usage: relay-file INPUT OUTPUT\n";
    return 2;
  }
  std::ifstream input(argv[1], std::ios::binary);
  if (!input) {
    std::cerr << "cannot read " << argv[1] << '\n';
    return 2;
  }
  const std::vector<std::uint8_t> data(std::istreambuf_iterator<char>(input), {});

  popnetcod::Encoder source(data);
  popnetcod::Recoder relay;
  popnetcod::Decoder receiver;
  std::size_t sent = 0;
  // The source sends each generation once, and then what the receiver still lacks.
  for (popnetcod::PacketCounts wanted = source.counts(0); !receiver.complete(); wanted = receiver.missing()) {
    for (const auto& [generation, count] : wanted) {
      for (std::size_t i = 0; i < count; ++i) {
        const std::vector<std::uint8_t> packet = source.packet(generation);
        if (++sent % 5 == 0) continue;  // Every fifth is lost.
        relay.add(packet);
        receiver.add(relay.packet(generation));
      }
    }
  }

  const std::vector<std::uint8_t> copy = receiver.data();
  std::ofstream output(argv[2], std::ios::binary);
  if (!output.write(reinterpret_cast<const char*>(copy.data()), std::ssize(copy)).flush()) {
    std::cerr << "cannot write " << argv[2] << '\n';
    return 1;
  }
  std::cout << sent << " packets sent\n";
}
