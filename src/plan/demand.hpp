#pragma once

#include <map>
#include <memory>

#include "plan/contents.hpp"
#include "workload/account.hpp"
#include "workload/draws.hpp"
#include "workload/trace_replay.hpp"

namespace popnetcod::plan {

/// What the request engine's clock advances by for a request that has no time of its own.
inline constexpr Duration one_turn = std::chrono::milliseconds(1);

/// Clients that ask alike: a table [demand.NAME], or all clients under the top-level workload.
struct ClientClass {
  std::string name;  ///< Empty for the top-level workload.
  scenario::DemandValues values;
  std::size_t content = 0;
  std::vector<NodeId> clients;    ///< Ascending.
  std::vector<Instant> starts{};  ///< In the same order.
  bool is_open = false;           ///< Its requests come whatever the answers do.
  // For each client, with the warm-up.
  std::uint64_t most_requests = workload::ObjectRequests::endless;
  double requests = 0;    ///< At most, or about.
  double packets = 0;     ///< That those ask for.
  Instant planned_end{};  ///< Its last request's start, about. 0 if that depends on the answers.
  Instant time_limit{};

  /// The scenario key that messages about it name.
  [[nodiscard]] std::string key(const std::string& field) const {
    return name.empty() ? "workload" : "demand." + name + "." + field;
  }
};

/// What each client asks for, and when. It depends on the seed, never on the policy.
class Demand {
 public:
  Demand(const scenario::Settings& settings, const scenario::Workload& workload, const scenario::Network& network,
         const Contents& contents);

  [[nodiscard]] const std::vector<ClientClass>& classes() const { return classes_; }
  /// Those that ask for this content.
  [[nodiscard]] std::span<const ClientClass* const> classes_of(std::size_t content) const {
    return classes_of_[content];
  }
  [[nodiscard]] std::vector<workload::Job> jobs(NodeId client) const;
  // What a job is made of, for the class's client at this position.
  [[nodiscard]] workload::ObjectRequests::Quota quota(const ClientClass& group, std::size_t member) const;
  [[nodiscard]] workload::Draws draws(const ClientClass& group, std::size_t member) const;
  /// Null without a trace. With one, nothing is drawn.
  [[nodiscard]] const workload::TraceReplay* replay() const { return replay_.get(); }
  /// Of all clients, about.
  [[nodiscard]] double requests() const;
  /// False if no client of the class starts a request before its stop.
  [[nodiscard]] bool ever_asks(const ClientClass& group) const;
  [[nodiscard]] const AdaptationRuleInfo& adaptation_rule() const {
    return settings_.parts().adaptation_rules.find(settings_.abr);
  }
  /// One viewer's.
  [[nodiscard]] std::unique_ptr<AdaptationRule> make_adaptation() const {
    return adaptation_rule().make(player_, settings_.parameters);
  }
  /// For a content that some class draws from.
  [[nodiscard]] const workload::Zipf& popularity(std::size_t content) const { return popularity_.at(content); }

  /// Whether several clients replay a trace in order, and so need keep_apart().
  [[nodiscard]] bool takes_turns() const;
  void keep_apart(workload::TraceReplay::Allowance allowance, Duration gap);

  [[nodiscard]] Instant time_limit() const;
  /// In the request engine: by when the closed classes that have a number of requests are done.
  [[nodiscard]] Instant end_of_turns() const;
  /// The latest of the classes' planned ends.
  [[nodiscard]] Instant planned_end() const;
  /// Whether some class is meant to be asking still when the time limit comes.
  [[nodiscard]] bool lasts_until_limit() const { return settings_.time_limit && planned_end() >= time_limit(); }
  /// The share of the run that is done, by the requests that have ended or else by the time.
  [[nodiscard]] double progress(std::uint64_t ended, Instant now) const;

  std::vector<std::string> notes;

 private:
  [[nodiscard]] ClientClass make_class(const std::string& name, const scenario::DemandValues& values,
                                       const scenario::Network& network) const;
  void check(const ClientClass& group) const;
  void size_up(ClientClass& group) const;
  void prepare_trace(ClientClass& group);
  void note_what_is_idle(const scenario::Network& network);
  [[nodiscard]] Instant time_limit_of(const ClientClass& group) const;
  [[nodiscard]] std::size_t most_open(const ClientClass& group) const;
  [[nodiscard]] std::unique_ptr<workload::Workload> workload_for(const ClientClass& group, std::size_t member) const;
  /// A named class's draws do not depend on which other classes there are.
  [[nodiscard]] Random stream(const ClientClass& group, std::size_t member, Purpose purpose) const;

  const scenario::Settings& settings_;
  const Contents& contents_;
  Player player_;
  std::vector<ClientClass> classes_;
  std::vector<std::vector<const ClientClass*>> classes_of_;
  std::map<std::size_t, workload::Zipf> popularity_;  ///< By content.
  std::unique_ptr<workload::TraceReplay> replay_;
  std::unique_ptr<workload::Turns> turns_;
  std::size_t open_jobs_ = 0;
};

}  // namespace popnetcod::plan
