#pragma once

#include "content/directory.hpp"
#include "engine/partition.hpp"
#include "ndn/pit_rule.hpp"
#include "plan/controller.hpp"
#include "plan/demand.hpp"
#include "plan/stores.hpp"

namespace popnetcod::plan {

/// A scenario with all its files read and all its choices made. Making one finds any bad input.
/// It serves one simulation, since that uses up its trace.
class Plan {
 public:
  explicit Plan(scenario::Settings given, const formats::ReadingProgress& on_reading = {});
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;

  /// What the node is expected to need at its peak, in bytes.
  [[nodiscard]] double memory(std::size_t node) const;
  /// The part of it that packets look things up in.
  [[nodiscard]] double table_memory(std::size_t node) const;
  /// The part of all nodes' memory that lies on a device, with or without their rows.
  [[nodiscard]] double device_memory(bool with_rows) const;
  /// What a process needs besides its nodes.
  [[nodiscard]] double base_memory() const;
  /// What one process needs if it has all the nodes.
  [[nodiscard]] double total_memory() const;

  /// The key that chose the policy.
  [[nodiscard]] std::string policy_key(std::string_view name) const;
  [[noreturn]] void refuse_policy(std::string_view name, std::string_view cause) const {
    settings.fail(policy_key(name), cause);
  }

  // Each is made from those before it.
  scenario::Settings settings;
  ndn::Protocol protocol;
  const ControlInfo& control;
  const QueueDisciplineInfo& queue_discipline;
  std::vector<std::string> notes;
  scenario::Network network;
  scenario::Workload workload;
  Contents contents;
  std::size_t largest_generation;
  Demand demand;
  std::vector<Store> stores;                    ///< By node.
  std::vector<const StrategyInfo*> strategies;  ///< By node; null leaves it to the content.
  content::Directory directory;
  engine::WorkGraph load;  ///< In units of a mean client's requests, with an edge for each link in use.
  std::vector<std::unique_ptr<Controller>> controllers;

 private:
  /// What the node is expected to hold at its peak.
  [[nodiscard]] double packets_held(std::size_t node) const;
  [[nodiscard]] double memory_for_requests(std::size_t node) const;
  void keep_requests_apart();
  void estimate_load();
  void start_controllers();
  void note_caveats();

  std::vector<double> interests_;  ///< That each node is expected to receive.
  double content_packets_;
  double largest_object_;
};

}  // namespace popnetcod::plan
