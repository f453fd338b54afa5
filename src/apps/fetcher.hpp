#pragma once

#include <memory>

#include "apps/tally.hpp"
#include "apps/window.hpp"
#include "ndn/node.hpp"

namespace popnetcod::apps {

class Client;

/// A client's part in one class of demand.
struct Job {
  std::uint32_t demand = 0;
  std::unique_ptr<Workload> workload;
  bool retransmits = true;
  /// 0 asks for one object at a time, within a window. Otherwise requests overlap, up to this many Interests.
  std::size_t most_open = 0;
};

/// Does one job: turns its requests into Interests, and keeps their accounts.
class Fetcher {
 public:
  Fetcher(Client& client, Job job);
  Fetcher(const Fetcher&) = delete;
  Fetcher& operator=(const Fetcher&) = delete;
  virtual ~Fetcher() = default;

  /// What has been received of the name; null unless a request lacks it.
  virtual coding::Generation* wanted(ndn::NameId name) = 0;
  [[nodiscard]] virtual bool awaits(ndn::FaceId face, ndn::NameId name) const = 0;
  /// An innovative packet is already in wanted(). Returns whether the packet is of a warm-up.
  virtual bool on_data(ndn::FaceId face, const ndn::Packet& data, bool innovative) = 0;
  virtual void on_nack(ndn::FaceId face, ndn::NameId name) = 0;
  /// Asks again to be woken.
  virtual void wake() = 0;
  /// For Data that is about to arrive. The first stage fetched the fetcher itself.
  virtual void prefetch(ndn::FaceId /*face*/, ndn::NameId /*name*/, engine::Stage /*stage*/) {}
  [[nodiscard]] virtual std::size_t open_interests() const = 0;

  /// Adds what is not counted as it happens. A stall that still lasts at `end` counts until then.
  void add_to(ClientTotals& totals, Instant end) const;

 protected:
  /// The Interests sent for one packet.
  struct Attempts {
    Instant first;
    Instant last;
    std::uint16_t count = 1;

    [[nodiscard]] Attempts again(Instant now) const {
      return {first, now, static_cast<std::uint16_t>(std::min(count + 1, UINT16_MAX))};
    }
  };

  /// A request under way.
  struct Reception {
    Download download;
    std::uint64_t serial = 0;     ///< Among the job's, from 1.
    std::uint32_t undecoded = 0;  ///< Generations.
    std::vector<Answer> answers;  ///< Held back while the request can still fail.
  };

  void schedule_next_request();
  void begin(Reception& reception);
  [[nodiscard]] ndn::Packet interest_for(const Reception& reception, ndn::NameId name, std::size_t generation_size,
                                         bool is_retry) const;
  void note_answer(Reception& reception, const ndn::Packet& data, const Attempts& attempts);
  void note_innovative(Reception& reception, const ndn::Packet& data) const;
  void decode(coding::Generation& generation, ndn::NameId name);
  void complete(Reception& reception);
  void fail(Reception& reception);

  Client& client_;
  Job job_;
  Instant next_start_ = never;

 private:
  void count_answer(const Answer& answer);

  std::uint64_t begun_ = 0;
  std::uint64_t ended_ = 0;
  std::uint64_t counted_ = 0;    ///< Begun after the warm-up.
  std::uint32_t completed_ = 0;  ///< After the warm-up.
  std::uint32_t last_representation_ = 0;
  bool has_completed_ = false;
};

std::unique_ptr<Fetcher> make_closed_fetcher(Client& client, Job job, const WindowSettings& window);
std::unique_ptr<Fetcher> make_open_fetcher(Client& client, Job job);

}  // namespace popnetcod::apps
