#pragma once

#include <algorithm>
#include <bit>

#include "coding/code.hpp"
#include "coding/handles.hpp"
#include "content/catalogue.hpp"
#include "kernels/mix.hpp"
#include "ndn/retry_timer.hpp"
#include "net/routes.hpp"

namespace popnetcod::ndn {

/// What all the Interests of one download for one name have in common.
enum class RequestId : std::uint32_t {};

/// With lanes, a coded packet's id within its generation. Ids are ordered by their serials.
struct PacketId {
  std::uint16_t serial = 0;
  net::Lane lane{};

  auto operator<=>(const PacketId&) const = default;

  /// What its coefficients are drawn from.
  [[nodiscard]] std::uint64_t seed(content::NameId name) const {
    return kernels::random_word(index(name), std::uint64_t{serial} << 16U | index(lane));
  }
};

/// With repair, an Interest's place among those that its sender has sent on the face. It wraps around.
enum class Number : std::uint32_t {};

/// Tells an Interest and its copies from all others for the name.
enum class Nonce : std::uint32_t {};

/// What ties Data to one of a face's Interests for a name. Without lanes and repair all labels are alike.
struct Label {
  PacketId id{};
  Number number{};

  bool operator==(const Label&) const = default;
};

/// The routers that a packet has passed: an Interest since the client, Data since the serving node. Of the built-in
/// policies only two read the stores' part, but the public interface promises it to every policy.
struct Trail {
  float capacity = 0;
  float highest_centrality = 0;
  std::uint16_t stores = 0;
  std::uint16_t hops = 0;  ///< Of Data: the links that it has crossed.

  [[nodiscard]] PathSummary summary() const { return {capacity, highest_centrality, stores}; }

  /// A router without a store is left out, or a rule such as LCD would leave its one copy where there is no room.
  void pass(float own_capacity, float centrality) {
    capacity += own_capacity;
    if (own_capacity == 0) return;
    ++stores;
    highest_centrality = std::max(highest_centrality, centrality);
  }
};

/// An Interest, a Data packet, a Nack or a probe. Coefficients and payload stay in the coding back end.
struct Packet {
  kernels::Address vector = kernels::Address::none;  ///< A named packet has none, and keeps its id here.
  double tag = 0;                                    ///< Policies' and strategies' own.
  union {
    coding::PayloadId payload = coding::PayloadId::none;  ///< On Data.
    RequestId request;                                    ///< On an Interest.
  };
  content::NameId name{};
  Number number{};  ///< An Interest's own, which its answer echoes.
  union {
    Number floor{};  ///< On an answer: no Interest below it is still to be answered.
    Nonce nonce;     ///< On an Interest.
  };
  Trail trail{};
  std::uint16_t generation_size = 0;
  bool is_data : 1 = false;
  bool is_nack : 1 = false;
  bool cache_flag : 1 = false;  ///< CachingDown on an Interest, CachedUp on Data.
  bool served_by_store : 1 = false;
  bool is_hit : 1 = false;           ///< On Data that a store had before the request came.
  bool follows_timeout : 1 = false;  ///< On an Interest that its client sent again.
  bool is_copied : 1 = false;        ///< On an Interest that some node has sent on several faces.
  bool warm_up : 1 = false;          ///< On an Interest that the metrics leave out.
  bool is_marked : 1 = false;        ///< On Data, by a queue.
  bool is_named : 1 = false;         ///< It asks for, or is, one coded packet in particular.
  bool keeps_onward : 1 = false;     ///< On an Interest that takes only hops that lead nearer to a source.
  bool is_probe : 1 = false;         ///< It asks for the floor; or, as a Nack, tells it.

  [[nodiscard]] coding::CodedPacket coded() const { return {is_named ? kernels::Address::none : vector, payload}; }
  [[nodiscard]] PacketId id() const {
    return is_named ? std::bit_cast<PacketId>(static_cast<std::uint32_t>(vector)) : PacketId{};
  }
  void set_id(PacketId id) {
    vector = kernels::Address{std::bit_cast<std::uint32_t>(id)};
    is_named = true;
  }
  [[nodiscard]] Label label() const { return {id(), number}; }
};

static_assert(sizeof(Packet) <= 48, "with its time and place, a packet fits a cache line");

class PitRule;

/// The rules that every node of a network follows.
struct Protocol {
  std::size_t packet_size = 1250;
  std::size_t interest_size = 70;
  std::size_t data_overhead = 105;
  bool has_vectors = true;  ///< Data carries its coefficients.
  bool has_lanes = false;   ///< A packet of a generation above one carries its id.
  bool repairs = false;
  Duration interest_lifetime = std::chrono::seconds(1);
  Duration sigma_reset{};  ///< 0 is never.
  Duration retry_after{};  ///< 0 is never.
  bool nacks = false;
  std::size_t pit_size = SIZE_MAX;
  const PitRule* pit_rule = nullptr;
  coding::Code code{};
  MakeTimer make_timer = nullptr;
  bool has_nonces = false;
  std::size_t lanes = 0;  ///< In the whole network.

  /// The packets of a systematic code are the first serials, shared out over the lanes.
  [[nodiscard]] coding::Recipe recipe(content::NameId name, PacketId id, std::size_t generation_size) const {
    return code.recipe(id.seed(name), id.serial * lanes + index(id.lane), generation_size);
  }

  [[nodiscard]] std::size_t id_size(std::size_t generation_size) const {
    return has_lanes && generation_size > 1 ? sizeof(PacketId) : 0;
  }
  [[nodiscard]] std::size_t data_size(std::size_t generation_size) const {
    constexpr std::size_t number_and_floor = 4;
    return packet_size + data_overhead +
           (has_vectors ? packed_size(generation_size, code.field) : id_size(generation_size)) +
           (repairs ? number_and_floor : 0);
  }
};

}  // namespace popnetcod::ndn
