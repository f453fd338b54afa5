#pragma once

#include <cstddef>
#include <optional>

#include "popnetcod/part.hpp"

namespace popnetcod {

/// A router's handle to a name, that is, to one generation. Handles are small numbers, fit to index a vector.
/// One is given to another name once its own has nothing stored, pending or held.
enum class Slot : std::uint32_t {};

/// What a policy can know of its router. It stays valid as long as the policy.
class POPNETCOD_API RouterView {
 public:
  virtual ~RouterView() = default;

  [[nodiscard]] virtual Instant now() const = 0;
  [[nodiscard]] virtual Duration interest_lifetime() const = 0;
  /// The store's size in packets: M. The request engine has it in bytes if the scenario does.
  [[nodiscard]] virtual std::size_t capacity() const = 0;
  [[nodiscard]] virtual std::size_t downstream_faces() const = 0;
  /// Whether it has a client as a neighbour.
  [[nodiscard]] virtual bool is_edge() const = 0;
  /// Betweenness; 0 unless a policy in the network has PolicyInfo::needs_centrality.
  [[nodiscard]] virtual float centrality() const = 0;

  [[nodiscard]] virtual NameParts parts(Slot name) const = 0;
  /// The packets that make up the generation: k.
  [[nodiscard]] virtual std::size_t generation_size(Slot name) const = 0;
  /// The packets stored: r.
  [[nodiscard]] virtual std::size_t rank(Slot name) const = 0;
  /// How many more packets the store can make that are new to the face: ξ = r − σ.
  [[nodiscard]] virtual std::size_t unsent(Slot name, Face face) const = 0;

  /// Keeps the slot for its name until a matching release().
  virtual void hold(Slot name) = 0;
  virtual void release(Slot name) = 0;

  /// Uniform on [0, 1). A policy's runs are reproducible only if it draws all its random numbers here.
  virtual double random() = 0;

  /// How many there are of each of the name's parts: contents in its catalogue, segments, representations, and
  /// generations in its object.
  [[nodiscard]] virtual NameParts extent(Slot /*name*/) const { return {1, 1, 1, 1}; }
  /// A number that is the name's for the whole run, and the same at every router.
  [[nodiscard]] virtual std::uint32_t number(Slot name) const { return static_cast<std::uint32_t>(name); }
  /// The slot of the name with that number, if it has one now.
  [[nodiscard]] virtual std::optional<Slot> find(std::uint32_t /*number*/) const { return std::nullopt; }
  /// A hint that changes no result: this slot, live or not, may well be the next victim.
  virtual void prefetch(Slot /*name*/) const {}

  /// The router's name in the topology.
  [[nodiscard]] virtual std::string_view name() const { return {}; }
  /// The number that the packet in hand carries. An Interest starts with 0, and Data with that of the Interest that a
  /// source or a store answers. It takes no room on the wire.
  [[nodiscard]] virtual double tag() const { return 0; }
  /// Changes it for the packet's further way.
  virtual void set_tag(double /*tag*/) {}

  /// How much of capacity() the whole generation takes. That is its packets, except in the request engine, where a
  /// generation is one packet that holds a whole object of any size.
  [[nodiscard]] virtual std::size_t weight(Slot name) const { return generation_size(name); }
};

struct InterestArrival {
  Slot name;
  Face face;
  bool caching_down;  ///< A router downstream means to store the answer.
  /// False for the rest of a download's Interests for this name, and for one sent again after a time-out. With
  /// coding, one request is a burst of about k Interests, so a policy that counts requests counts only these.
  bool is_new_request = true;
};

/// The routers on one side of this one, along a packet's path. Those without a store are left out.
struct PathSummary {
  float capacity = 0;
  float highest_centrality = 0;
  std::uint16_t routers = 0;
};

/// A packet that raises the rank of the router's store.
struct DataArrival {
  Slot name;
  bool cached_up;        ///< A router upstream has just stored it.
  bool served_by_store;  ///< It set out from a router, not from a source.
  /// Between the serving node and here. `capacity` is that of the previous node alone.
  PathSummary above;
  /// Between here and the client, by the last Interest forwarded. `capacity` is their sum.
  PathSummary below;
};

struct Victim {
  Slot name;
  std::size_t packets = 1;  ///< From 1 to the name's rank.
};

/// Decides what one router keeps. Each router has its own instance.
class POPNETCOD_API CachePolicy {
 public:
  virtual ~CachePolicy() = default;

  /// For every Interest, before the router looks in its store.
  virtual void on_interest(const InterestArrival& /*interest*/) {}
  /// For an Interest that is neither a hit nor aggregated. True sets its flag CachingDown.
  virtual bool before_forward(const InterestArrival& /*interest*/) { return false; }
  virtual bool should_store(const DataArrival& data) = 0;
  /// When a packet is to be stored, until it has room. Without a victim, the packet passes unstored.
  virtual std::optional<Victim> choose_victim() = 0;
  /// After the name's rank has risen by one.
  virtual void after_store(Slot /*name*/) {}
  /// After the victim's rank has fallen, perhaps to 0.
  virtual void after_evict(Slot /*name*/) {}
};

using PolicyParameter = PartParameter;
using PolicyParameters = PartParameters;

struct POPNETCOD_API PolicyInfo {
  /// The store's size: the scenario's, or fixed whatever the scenario says.
  enum class Capacity : std::uint8_t { from_scenario, none, unlimited };

  std::string name;  ///< Lower-case letters, digits, '-' and '_'.
  std::string summary;
  std::function<std::unique_ptr<CachePolicy>(RouterView&, const PolicyParameters&)> make;
  std::vector<PolicyParameter> parameters{};
  Capacity capacity = Capacity::from_scenario;
  bool needs_centrality = false;
  bool mixes_evicted = false;  ///< A packet that leaves is first mixed into those of its name that stay.
  std::string revision{};      ///< If it changes, a sweep with this policy is not resumed.
  /// Why it will not work as meant at a router with this many downstream faces; empty if it will. A run says so.
  std::function<std::string(std::size_t faces, const PolicyParameters&)> caveat{};
  const PartTraits* traits = nullptr;
};

/// The policies that scenarios can name. It starts with the built-in ones.
class POPNETCOD_API PolicyRegistry : public PartList<PolicyInfo> {
 public:
  PolicyRegistry();
};

}  // namespace popnetcod
