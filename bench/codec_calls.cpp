// Prints the least nanoseconds a packet of Codec's calls for many packets. bench/python_costs.py does the same.
#include <algorithm>
#include <chrono>
#include <iostream>
#include <popnetcod/codec.hpp>

namespace {

template <class Work>
double least_time(Work work) {
  double least = 1e9;
  for (int trial = 0; trial < 300; ++trial) {
    const auto start = std::chrono::steady_clock::now();
    work();
    least = std::min(least, std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count());
  }
  return least / 100;
}

}  // namespace

int main() {
  std::vector<std::uint8_t> data(125'000, 7);
  std::vector<std::uint8_t> coefficients(10'000);
  std::vector<std::uint8_t> payloads(125'000);
  popnetcod::Codec source({}, data);
  popnetcod::Codec receiver({});  // A source would only copy its data.
  while (!receiver.complete()) receiver.add(source.emit());
  std::cout << least_time([&] { source.emit_into(coefficients, payloads); }) << ' '
            << least_time([&] { popnetcod::Codec({}).add_many(coefficients, payloads); }) << ' '
            << least_time([&] { receiver.decode_into(data); }) << '\n';
}
