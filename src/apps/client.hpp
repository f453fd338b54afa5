#pragma once

#include <memory>
#include <vector>

#include "apps/fetcher.hpp"

namespace popnetcod::apps {

/// A node that only asks. It has a fetcher for each class of demand that it is in, and hands them what arrives.
class Client final : public ndn::Node {
 public:
  Client(ndn::NodeSetup setup, std::vector<Job> jobs, const WindowSettings& window, Tally& tally);

  Next receive(ndn::FaceId face, const ndn::Packet& packet) override;
  void resume(ndn::FaceId face, const ndn::Packet& data) override;
  void wake() override;
  void prefetch(ndn::FaceId face, const ndn::Packet& packet, engine::Stage stage) const override;

  [[nodiscard]] std::size_t open_interests() const override;
  [[nodiscard]] ClientTotals totals_at(Instant end) const;

  // For the fetchers.
  using Node::now;
  using Node::wake_by;
  [[nodiscard]] const ndn::Protocol& protocol() const { return protocol_; }
  coding::Coder& coder() { return coder_; }
  Tally& tally() { return tally_; }
  ClientTotals& totals() { return totals_; }
  void count_satisfied(ndn::FaceId face) { count(face, &ndn::FaceCounters::out, &ndn::FlowCounters::satisfied); }
  void count_timeout(ndn::FaceId face, bool warm_up) {
    counters_.timeouts += warm_up ? 0 : 1;
    count(face, &ndn::FaceCounters::out, &ndn::FlowCounters::timed_out);
  }

  /// Sends the Interest where the strategy says, and returns those faces. load(face) is what is outstanding there, or
  /// nothing if its window is full; then the Interest may have to wait, and there are none.
  template <class Load>
  std::span<const ndn::FaceId> ask(const ndn::Packet& interest, Load load) {
    const ndn::Prefix& prefix = fib_.directory().prefix_of(interest.name);
    hop_choice_.candidates.clear();
    for (const engine::NextHop hop : fib_.next_hops(prefix, interest.name, now())) {
      if (const std::optional<std::size_t> outstanding = load(hop.face)) {
        hop_choice_.candidates.push_back({hop.face, hop.rank, static_cast<std::uint32_t>(*outstanding)});
      } else if (!fib_.strategy_of(prefix).spills_over) {
        return {};
      }
    }
    if (hop_choice_.candidates.empty()) return {};
    const std::span<const ndn::FaceId> faces =
        fib_.choose(prefix, {interest.name, now(), false, hop_choice_.candidates, random_}, hop_choice_.chosen);
    for (const ndn::FaceId face : faces) send_interest(face, interest);
    return faces;
  }

 private:
  Fetcher& taker_of(ndn::FaceId face, ndn::NameId name);
  void on_plain_data(ndn::FaceId face, const ndn::Packet& data);
  void count_data(const ndn::Packet& data, bool innovative, bool warm_up);

  std::vector<std::unique_ptr<Fetcher>> fetchers_;
  Fetcher* taker_ = nullptr;  ///< Of the packet in hand.
  Tally& tally_;
  ClientTotals totals_;
};

}  // namespace popnetcod::apps
