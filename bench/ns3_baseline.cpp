// Bare ns-3 point-to-point devices on the paper's network, with no NDN at all: the least that ndnSIM could
// cost. Each end answers an Interest's worth of bytes with a Data packet's, and the reverse.
// Prints transmissions a second.
#include <ns3/node-container.h>
#include <ns3/point-to-point-helper.h>
#include <ns3/simulator.h>
#include <ns3/string.h>

#include <chrono>
#include <iostream>

#include "formats/topology/topology_file.hpp"
#include "scenario/network.hpp"
#include "text/quantities.hpp"

namespace {

class Bouncer {
 public:
  void send(const ns3::Ptr<ns3::NetDevice>& device, std::uint32_t bytes) {
    constexpr std::uint16_t ipv4 = 0x0800;  // The device takes no other protocol.
    transmissions_ += device->Send(ns3::Create<ns3::Packet>(bytes), device->GetBroadcast(), ipv4) ? 1 : 0;
  }

  // NOLINTNEXTLINE(performance-unnecessary-value-param): ns-3's signature.
  bool receive(ns3::Ptr<ns3::NetDevice> device, ns3::Ptr<const ns3::Packet> packet, std::uint16_t /*protocol*/,
               const ns3::Address& /*sender*/) {
    send(device, packet->GetSize() == interest ? data : interest);
    return true;
  }

  [[nodiscard]] std::uint64_t transmissions() const { return transmissions_; }

  static constexpr std::uint32_t interest = 70;
  static constexpr std::uint32_t data = 1455;

 private:
  std::uint64_t transmissions_ = 0;
};

}  // namespace

int main() {
  using namespace popnetcod;
  const scenario::Settings settings;
  const scenario::Network network = make_network(formats::load_topology(settings), settings);
  ns3::NodeContainer nodes;
  nodes.Create(static_cast<std::uint32_t>(network.nodes.size()));
  Bouncer bouncer;
  for (const scenario::Network::Link& link : network.links) {
    ns3::PointToPointHelper helper;
    helper.SetDeviceAttribute("DataRate", ns3::StringValue(text::format_rate(link.model.rate)));
    helper.SetChannelAttribute("Delay", ns3::StringValue(text::format_duration(link.model.delay)));
    const ns3::NetDeviceContainer ends = helper.Install(nodes.Get(index(link.a)), nodes.Get(index(link.b)));
    for (std::uint32_t end = 0; end < 2; ++end)
      ends.Get(end)->SetReceiveCallback(ns3::MakeCallback(&Bouncer::receive, &bouncer));
    for (std::uint64_t i = 0; i < settings.window; ++i) bouncer.send(ends.Get(0), Bouncer::interest);
  }
  ns3::Simulator::Stop(ns3::Seconds(2));
  const auto start = std::chrono::steady_clock::now();
  ns3::Simulator::Run();
  const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
  std::cout << static_cast<double>(bouncer.transmissions()) / time.count() << '\n';
  ns3::Simulator::Destroy();
}
