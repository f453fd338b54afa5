#pragma once

#include "popnetcod/part.hpp"

namespace popnetcod {

/// One of a client's faces, as one closed class of demand uses it.
struct POPNETCOD_API ClientFace {
  std::string_view client;     ///< Its name in the topology,
  std::string_view neighbour;  ///< and that of the node at the other end.
  std::size_t window;          ///< The key `client.window`.
  Duration interest_lifetime;
};

/// What became of an Interest.
struct Feedback {
  Instant now;
  Instant sent;
  std::size_t outstanding;  ///< On the face, with this one.
  bool is_marked = false;   ///< A queue has marked its Data.
  /// The class numbers its packets from 1 as it first asks for them, over all faces. This is the packet's number,
  std::uint64_t number = 0;
  std::uint64_t next_number = 0;  ///< and this is the one that the next new packet will get.

  [[nodiscard]] Duration round_trip() const { return now - sent; }
};

/// Decides how fast a client asks on one face. window(), pause() and timeout() are read at the start and after each
/// hook.
class POPNETCOD_API CongestionControl {
 public:
  virtual ~CongestionControl() = default;

  virtual void on_data(const Feedback& /*answer*/) {}
  /// For an Interest that has timed out, or that repair has found lost.
  virtual void on_loss(const Feedback& /*loss*/) {}
  /// For Data that comes after on_loss(), and before the client has asked again. Its Interest is not outstanding.
  virtual void on_late_data(const Feedback& /*answer*/) {}

  /// The most Interests outstanding. It is rounded down, and at least 1 is allowed.
  [[nodiscard]] virtual double window() const = 0;
  /// The least time from one Interest to the next.
  [[nodiscard]] virtual Duration pause() const { return {}; }
  /// When an Interest counts as lost, from 1 ms on. 0 is the Interest lifetime. A `client.timer` overrules it.
  [[nodiscard]] virtual Duration timeout() const { return {}; }
};

using ControlInfo = PartInfo<CongestionControl, const ClientFace>;

}  // namespace popnetcod
