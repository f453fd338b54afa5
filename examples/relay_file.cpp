// The codec on its own: encodes a file, recodes it at a relay behind a lossy link, and decodes it.
#include <fstream>
#include <iostream>
#include <popnetcod/codec.hpp>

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
  std::ofstream output(argv[2], std::ios::binary);

  constexpr std::size_t packets = 32;
  constexpr std::size_t bytes = 1024;
  std::vector<std::uint8_t> block(packets * bytes);
  std::size_t sent = 0;
  for (std::uint64_t seed = 0; input.read(reinterpret_cast<char*>(block.data()), packets * bytes).gcount() > 0;
       seed += 2) {
    popnetcod::Codec source({packets, bytes, seed}, block);
    popnetcod::Codec relay({packets, bytes, seed + 1});
    popnetcod::Codec receiver({packets, bytes});
    while (!receiver.complete()) {
      const popnetcod::CodedPacket packet = source.emit();
      if (++sent % 5 != 0 && relay.add(packet)) receiver.add(relay.emit());  // Every fifth is lost.
      if (relay.complete()) receiver.add(relay.emit());
    }
    output.write(reinterpret_cast<const char*>(receiver.decode().data()), input.gcount());
  }
  if (!output.flush()) {
    std::cerr << "cannot write " << argv[2] << '\n';
    return 1;
  }
  std::cout << sent << " packets sent\n";
}
