#pragma once

#include <optional>
#include <span>

#include "popnetcod/part.hpp"

namespace popnetcod {

/// What a strategy can know of its router or client.
class POPNETCOD_API NodeView {
 public:
  virtual ~NodeView() = default;

  /// The node's name in the topology.
  [[nodiscard]] virtual std::string_view name() const = 0;
  [[nodiscard]] virtual bool is_client() const = 0;
  [[nodiscard]] virtual std::size_t faces() const = 0;
  /// The name of the node at the face's other end.
  [[nodiscard]] virtual std::string_view neighbour(Face face) const = 0;
  [[nodiscard]] virtual Instant now() const = 0;
  [[nodiscard]] virtual Duration interest_lifetime() const = 0;
  [[nodiscard]] virtual NameParts parts(std::uint32_t name) const = 0;

  /// Uniform on [0, 1). A strategy's runs are reproducible only if it draws all its random numbers from the node.
  virtual double random() = 0;
  /// Uniform on the whole numbers from 0 to `count` - 1.
  virtual std::size_t random_below(std::size_t count) = 0;

  /// The number that the packet in hand carries; see RouterView::tag().
  [[nodiscard]] virtual double tag() const = 0;
  virtual void set_tag(double tag) = 0;

  /// Sets the strategy's one timer, in place of any earlier setting. The delay must be above 0. A timer does not keep a
  /// run going.
  virtual void wake_after(Duration delay) = 0;
};

/// A face that an Interest can take.
struct NextHop {
  Face face;
  std::uint16_t listed;             ///< Its position among the node's next hops in the order of the topology's links.
  float cost;                       ///< The sum of the links' metrics on the cheapest way through it.
  std::uint32_t outstanding;        ///< Interests: at a router for this name, and at a client for this class of demand.
  std::uint32_t total_outstanding;  ///< Over all names and classes.
  /// For a retry: when the unanswered name was last sent here. Otherwise Instant::min().
  Instant last_used;
};

/// A name is RouterView::number(). A prefix is a content's number, from 0 in the order of the tables' names.
struct UnderPrefix {
  std::uint32_t name;
  std::uint32_t prefix;
};

/// An Interest that is neither a hit nor aggregated.
struct OutgoingInterest : UnderPrefix {
  std::optional<Face> face;  ///< On which it came; none at a client.
  /// The name has gone unanswered: past a time-out at a client, and past `forwarding.retry_after` at a router.
  bool is_retry;
  std::span<const NextHop> next_hops;  ///< At least one, and the cheapest first.
};

struct IncomingData : UnderPrefix {
  Face face;
  std::optional<Duration> round_trip;  ///< None if no Interest for it is outstanding on that face.
  bool is_marked;                      ///< By a queue on its way.
  std::span<const Face> askers;        ///< The faces that wait for the name; none at a client.
};

/// An Interest that was sent on this face, and brought nothing.
struct FailedInterest : UnderPrefix {
  Face face;
};

/// Where an Interest goes. With no face it is dropped.
struct Choice {
  std::vector<Face> faces;  ///< Next hops, each at most once.
  bool nacks = false;       ///< If it is dropped, the face that it came on gets a Nack.
};

/// Chooses next hops. Each router and client has one instance, for all the prefixes that use the strategy.
class POPNETCOD_API Strategy {
 public:
  virtual ~Strategy() = default;

  /// `choice` starts empty.
  virtual void choose(const OutgoingInterest& interest, Choice& choice) = 0;
  virtual void on_data(const IncomingData& /*data*/) {}
  virtual void on_nack(const FailedInterest& /*interest*/) {}
  virtual void on_timeout(const FailedInterest& /*interest*/) {}
  virtual void on_timer() {}
};

struct POPNETCOD_API StrategyInfo {
  std::string name;  ///< Lower-case letters, digits, '-' and '_'.
  std::string summary;
  std::function<std::unique_ptr<Strategy>(NodeView&, const PartParameters&)> make;
  std::vector<PartParameter> parameters{};
  std::string revision{};  ///< If it changes, a sweep with this strategy is not resumed.
  /// A client offers it the next hops whose windows have room. Otherwise a client waits until all have.
  bool spills_over = false;
  bool only_chooses = false;  ///< It is spared the calls for Data, Nacks and time-outs, which saves a little time.
  const PartTraits* traits = nullptr;
};

}  // namespace popnetcod
