// Simulations from your own program: the butterfly with and without coding.
#include <iostream>
#include <popnetcod/simulate.hpp>

int main() {
  popnetcod::Scenario scenario("butterfly");
  for (const char* coding : {"on", "off"}) {
    const popnetcod::Results results = popnetcod::simulate(scenario.set("coding", coding));
    std::cout << "coding " << coding << ": " << results["goodput_mbps"] << " Mbit/s\n";
  }
}
