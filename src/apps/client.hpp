#pragma once

#include <memory>
#include <vector>

#include "apps/tally.hpp"
#include "apps/window.hpp"
#include "ndn/node.hpp"

namespace popnetcod::apps {

/// Fetches its workload's objects, one at a time, over all its faces at once.
class Client final : public ndn::Node {
 public:
  Client(ndn::NodeSetup setup, std::unique_ptr<Workload> workload, const WindowSettings& window, Tally& tally);

  Next receive(ndn::FaceId face, const ndn::Packet& data) override;
  void resume(ndn::FaceId face, const ndn::Packet& data) override;
  void wake() override;

  [[nodiscard]] std::size_t open_interests() const override;
  /// A stall that still lasts at `end` counts until then.
  [[nodiscard]] ClientTotals totals(Instant end) const;

 private:
  struct SentInterest {
    Instant time;
    Instant first_asked;  ///< For the same packet, before any time-outs. `never` once the packet has come.
    ndn::NameId name;
  };

  struct Path {
    std::vector<SentInterest> outstanding;  ///< Oldest first.
    Window window;
  };

  struct Progress {
    coding::Generation received;
    std::uint16_t outstanding = 0;
    bool decoded = false;
  };

  void schedule_next_request();
  void start_request();
  void send_interests();
  /// Returns when the packet that this Data brings was first asked for; `never` if it was not awaited.
  Instant settle(ndn::FaceId face, ndn::NameId name, bool innovative);
  Instant take_overdue(ndn::NameId name);
  void on_checked_data(ndn::FaceId face, const ndn::Packet& data, bool innovative);
  void on_decoded(Progress& generation, ndn::NameId name);
  void on_download_complete();
  void expire_interests();
  /// Null unless the name is of the object being fetched.
  Progress* progress_of(ndn::NameId name);
  /// An Interest for the name is no longer outstanding.
  void reopen(ndn::NameId name);

  std::vector<Path> paths_;
  std::vector<SentInterest> overdue_;  ///< Timed out, and not yet sent again.
  std::vector<Progress> generations_;  ///< Empty between requests.
  std::size_t first_wanting_ = 0;      ///< No generation before it needs another Interest.
  std::size_t undecoded_ = 0;
  std::uint64_t requests_ = 0;
  Download download_;
  Tally& tally_;
  ClientTotals totals_;
  Instant next_start_ = never;
  std::uint32_t last_representation_ = 0;
  std::unique_ptr<Workload> workload_;
};

}  // namespace popnetcod::apps
