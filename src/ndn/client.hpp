#pragma once

#include <memory>
#include <queue>
#include <vector>

#include "ndn/interest_table.hpp"
#include "ndn/lane_choice.hpp"
#include "ndn/node.hpp"
#include "ndn/redundancy.hpp"

namespace popnetcod::ndn {

/// A node that only asks. It turns the requests of all its classes into Interests, which it keeps in one table.
class Client : public Node {
 public:
  Client(NodeSetup setup, std::vector<workload::Job> jobs, const ControlInfo& control, std::size_t window,
         Redundancy redundancy, const workload::Books& books);

  Next receive(Face face, const Packet& packet) override;
  Next resume(Face face, const Packet& data) override;
  void wake() override;
  void prefetch(Face face, const Packet& packet, engine::Stage stage) const override;

  [[nodiscard]] std::size_t open_interests() const override;
  [[nodiscard]] workload::ClientTotals totals_at(Instant now) const;
  [[nodiscard]] std::span<const std::unique_ptr<Flow>> flows() const { return flows_; }
  /// Adds each class's throughput.
  void add_to(workload::Tally& tally, Instant now) const;

 protected:
  void on_lost(Face face, content::NameId name, std::size_t generation_size, Number number);

 private:
  using Alarm = std::pair<Instant, std::uint32_t>;  ///< With the flow's position.

  // Requests.
  void attend(Flow& flow);
  void start_request(Flow& flow);
  void complete(Fetch& fetch);
  /// Ends the requests for which `ends` is true, each through `end`.
  template <class Ends>
  void give_up(Fetch& fetch, Ends ends, void (workload::Account::*end)(const workload::Download&, Instant));
  void fail_impatient(Fetch& fetch);
  void after_request(const Fetch::Asker& asker);
  void stop(Flow& flow);

  // Interests.
  void send_interests(Fetch& fetch);
  void set_spares(Fetch& fetch);
  bool send_interest_for(Fetch& fetch, std::uint32_t position);
  /// Null if the Interest must wait for room in a window.
  Choice* choose_faces(const Flow& flow, content::NameId name, Fetch::Progress& generation, bool is_retry);
  void tell_control(Path& path, void (CongestionControl::*hook)(const Feedback&), const Sent& sent,
                    bool is_marked = false);
  void read_control(Path& path);
  void leave_window(Sent& sent);
  /// `served` has just sent all that it can.
  void fill_windows(const Fetch* served = nullptr);
  void expire_interests(Flow& flow);
  void on_timeout(Sent& sent);

  // Answers.
  void on_nack(Face face, const Packet& nack);
  void on_data(Face face, const Packet& data, bool innovative);
  std::optional<Attempts> match(Fetch::Progress& generation, Face face, const Packet& data, bool innovative);
  std::optional<Attempts> settle(Fetch::Progress& generation, Sent& answered, bool is_marked);
  void tell_of_data(Face face, const Packet& data);
  void note_answer(Fetch& fetch, const Packet& data, const Attempts& attempts);
  void on_innovative_data(Fetch& fetch, Face face, const Packet& data, Instant asked);

  // With a timer of the class's own.
  void start_timer(Flow& flow);
  void read_timer(Flow& flow);
  [[nodiscard]] bool is_too_late(const Packet& data) const;
  void wait_for_slot(Fetch& fetch);
  /// Gives each slot that is due to a retransmission, or else to a new request. Returns the time of the next.
  Instant use_slots(Flow& flow);
  /// False if no request needs it.
  bool retransmit_lowest(Flow::Slots& slots);

  void wake_for(Flow& flow, Instant time);

  InterestTable table_;
  Fetch* fetch_ = nullptr;            ///< Of the packet in hand.
  Sent* answered_ = nullptr;          ///< By that packet.
  Instant heard_at_{};                ///< The last Data or time-out.
  coding::CodedPacket coded_;         ///< The same.
  std::vector<Flow*> relieved_;       ///< Classes whose windows have just gained room.
  std::vector<std::uint32_t> loads_;  ///< By face, over all classes.
  std::uint64_t serial_ = 0;
  bool is_warming_up_ = false;  ///< As its last request says.
  workload::Books books_;
  std::vector<std::unique_ptr<Flow>> flows_;  ///< In the order of their classes.
  std::priority_queue<Alarm, std::vector<Alarm>, std::greater<>> alarms_;
  std::vector<Sent*> expired_;
  Redundancy redundancy_;
  LaneChoice lanes_{protocol_.interest_lifetime};
};

}  // namespace popnetcod::ndn
