// PopNetCod (Saltarin, Braun, Bourtsoulatze, Thomos; IFIP Networking 2018), in the paper's notation.
// The forwarder serves hits, aggregates, recodes and sets CachedUp; docs/model.md lists the readings chosen.
#include <algorithm>
#include <cmath>

#include "base/face_table.hpp"
#include "base/ring.hpp"
#include "policy/reservations.hpp"
#include "policy/slot_map.hpp"

namespace popnetcod::policy {
namespace {

class PopNetCod final : public CachePolicy {
 public:
  PopNetCod(RouterView& router, const PolicyParameters& parameters)
      : router_(router),
        faces_(router.downstream_faces()),
        capacity_(static_cast<double>(router.capacity())),
        tau_(from_seconds(parameters.at("popnetcod.tau"))),
        signalling_(parameters.at("popnetcod.signalling") != 0),
        count_arrival_face_(parameters.at("popnetcod.count_arrival_face") != 0),
        ignore_surplus_(parameters.at("popnetcod.ignore_surplus") != 0),
        list_lengths_(faces_),
        requests_(faces_) {}

  /// Algorithm 1, before the store and the PIT are consulted.
  void on_interest(const InterestArrival& interest) override {
    if (!claimed_downstream(interest)) add_to_l(interest.name, interest.face);
  }

  /// Algorithm 1, for an Interest that goes upstream.
  bool before_forward(const InterestArrival& interest) override {
    if (claimed_downstream(interest)) return false;
    update_l();
    if (!(delta_plus(interest.name, interest.face) > 0)) return false;
    a_.add(interest.name);
    return signalling_;
  }

  /// Algorithm 3: placement.
  bool should_store(const DataArrival& data) override {
    if (signalling_ && data.cached_up) return false;
    return a_.take(data.name);
  }

  /// Algorithm 3: eviction.
  std::optional<Victim> choose_victim() override {
    update_l();
    while (e_.front() != no_slot) {
      const Slot name = e_.front();
      e_.erase(name);
      if (const double surplus = delta_minus(name); surplus >= 1)
        return Victim{name, static_cast<std::size_t>(surplus)};
    }
    return std::nullopt;
  }

  void after_store(Slot name) override {
    if (listed_[name] == 0) add_to_e(name);  // No expiry from L would ever put it there.
  }

 private:
  struct Request {
    Instant expiry;
    Slot name;
    Face face;
  };

  [[nodiscard]] bool claimed_downstream(const InterestArrival& interest) const {
    return signalling_ && interest.caching_down;
  }

  /// M[f] = min(λ[f] * M, k), where λ[f] is the name's share of L[f].
  [[nodiscard]] double target(std::size_t face, std::uint32_t requests, double k) const {
    return requests == 0 ? 0 : std::min(requests * capacity_ / list_lengths_[face], k);
  }

  /// Δ⁺, the mean of δ[f] = M[f] − ξ[f] over the other downstream faces. Only its sign matters, so this is the sum.
  double delta_plus(Slot name, Face arrival) {
    const auto k = static_cast<double>(router_.generation_size(name));
    const bool stored = router_.rank(name) > 0;
    double sum = 0;
    const auto add = [&](std::size_t face, std::uint32_t requests) {
      if (face == index(arrival) && !count_arrival_face_) return;
      const double delta =
          target(face, requests, k) - (stored ? static_cast<double>(router_.unsent(name, id_at<Face>(face))) : 0);
      sum += ignore_surplus_ ? std::max(delta, 0.0) : delta;
    };
    if (!stored) requests_.for_each(row_of(name), add);  // The other faces add nothing.
    for (std::size_t face = 0; stored && face < faces_; ++face) add(face, requests_.get(row_of(name), face));
    return sum;
  }

  /// Δ⁻, the least of r − M[f] over the faces.
  double delta_minus(Slot name) {
    const auto k = static_cast<double>(router_.generation_size(name));
    double largest_target = 0;
    requests_.for_each(row_of(name), [&](std::size_t face, std::uint32_t requests) {
      largest_target = std::max(largest_target, target(face, requests, k));
    });
    return static_cast<double>(router_.rank(name)) - largest_target;
  }

  void add_to_l(Slot name, Face face) {
    // Expiring early changes nothing but the order of E, and bounds L at a router that only has hits.
    if (!l_.empty() && l_.front().expiry + tau_ <= router_.now()) update_l();
    l_.push({router_.now() + tau_, name, face});
    ++list_lengths_[index(face)];
    ++requests_.at(row_of(name), index(face));
    if (listed_[name]++ == 0) router_.hold(name);
  }

  /// Algorithm 2.
  void update_l() {
    for (const Instant now = router_.now(); !l_.empty() && l_.front().expiry <= now; l_.pop()) {
      const Request& request = l_.front();
      --list_lengths_[index(request.face)];
      --requests_.at(index(request.name), index(request.face));
      add_to_e(request.name);
      if (--listed_[request.name] > 0) continue;
      requests_.trim(index(request.name));
      router_.release(request.name);
    }
  }

  /// A name with nothing stored has nothing to give up, so E holds only stored ones.
  void add_to_e(Slot name) {
    if (!e_.contains(name) && router_.rank(name) > 0) e_.push_back(name);
  }

  std::size_t row_of(Slot name) {
    if (index(name) >= requests_.rows()) requests_.grow_to(index(name) + 1);
    return index(name);
  }

  RouterView& router_;
  std::size_t faces_;
  double capacity_;
  Duration tau_;
  bool signalling_;
  bool count_arrival_face_;
  bool ignore_surplus_;

  Ring<Request> l_;  ///< The lists L[f], merged in order of time.
  std::vector<std::uint32_t> list_lengths_;
  FaceTable<std::uint32_t> requests_;  ///< How often each name is in each L[f].
  Reservations a_{router_};
  SlotList e_;
  SlotMap<std::uint32_t> listed_;  ///< Entries in all lists L.
};

}  // namespace

PolicyInfo popnetcod() {
  using Kind = PolicyParameter::Kind;
  return {.name = "popnetcod",
          .summary = "the paper's policy: store what each face's recent requests predict",
          .make = make_part<PopNetCod>,
          .parameters =
              {
                  {"popnetcod.tau", Kind::seconds, 3, 1e-3, 3600, "How far back PopNetCod counts requests."},
                  {"popnetcod.signalling", Kind::flag, 1, 0, 1,
                   "Use the flags CachingDown and CachedUp, so that one router on a path stores a packet."},
                  {"popnetcod.count_arrival_face", Kind::flag, 0, 0, 1,
                   "Count the arrival face's need in the placement decision too."},
                  {"popnetcod.ignore_surplus", Kind::flag, 0, 0, 1,
                   "Do not set one face's surplus against another's need."},
              },
          .caveat = [](std::size_t faces, const PolicyParameters& parameters) {
            return faces > 1 || parameters.at("popnetcod.count_arrival_face") != 0
                       ? ""
                       : "popnetcod as printed stores nothing with one downstream face, since it leaves out the face "
                         "that asks; popnetcod-eager does not";
          }};
}

PolicyInfo popnetcod_eager() {
  return {.name = "popnetcod-eager",
          .summary = "popnetcod with its three switches changed, as its authors' program seems to have run",
          .make =
              [](RouterView& router, PolicyParameters parameters) {
                parameters["popnetcod.signalling"] = 0;
                parameters["popnetcod.count_arrival_face"] = 1;
                parameters["popnetcod.ignore_surplus"] = 1;
                return std::make_unique<PopNetCod>(router, parameters);
              },
          .parameters = {popnetcod().parameters[0]}};
}

}  // namespace popnetcod::policy
