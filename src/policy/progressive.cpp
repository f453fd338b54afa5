// Our stand-in for progressive caching (Abani, Farhadi, Ito, Gerla; Med-Hoc-Net 2016), which we know only from the
// PopNetCod paper: a router keeps more of an object the more it is requested, and decides on the Interest, which
// favours the edge. The quota, and LRU to bound the store, are our choice.
#include "policy/object_policy.hpp"
#include "policy/reservations.hpp"

namespace popnetcod::policy {
namespace {

class Progressive final : public ObjectPolicy {
 public:
  Progressive(RouterView& router, double base) : ObjectPolicy(router), base_(base) {}

  void on_interest(const InterestArrival& interest) override {
    if (!interest.is_new_request) return;
    const ObjectId id = object_of(interest.name);
    Popularity& object = objects_[id];
    if (!object.requests.add(router_, interest.name)) return;
    object.last_request = ++clock_;
    rescore(id);
    object.quota = std::min((object.quota + 1) * base_ - 1, 1e9);  // After c requests, base^c − 1.
    object.stored_or_claimed = static_cast<double>(packets_of(id));
  }

  bool before_forward(const InterestArrival& interest) override {
    if (interest.caching_down || router_.capacity() == 0) return false;
    Popularity& object = objects_[object_of(interest.name)];
    if (object.stored_or_claimed + 1 > object.quota) return false;
    ++object.stored_or_claimed;
    reservations_.add(interest.name);
    return true;
  }

  bool should_store(const DataArrival& data) override {
    if (data.cached_up || !reservations_.take(data.name)) return false;
    const ObjectId id = object_of(data.name);
    return static_cast<double>(packets_of(id) + 1) <= objects_[id].quota && deserves_room(data.name);
  }

 private:
  struct Popularity {
    RequestCount requests;
    double last_request = 0;
    double quota = 0;
    double stored_or_claimed = 0;
  };

  double score(const ObjectId& id) override { return objects_[id].last_request; }

  double base_;
  double clock_ = 0;
  ByObject<Popularity> objects_;
  Reservations reservations_{router_};
};

}  // namespace

PolicyInfo progressive() {
  return {.name = "progressive",
          .summary = "store more of an object at each request, nearest the client first",
          .make =
              [](RouterView& router, const PolicyParameters& values) {
                return std::make_unique<Progressive>(router, values.at("progressive.base"));
              },
          .parameters = {{"progressive.base", PolicyParameter::Kind::number, 2, 1.1, 1e6,
                          "After c requests, a router keeps up to base^c − 1 packets of an object."}}};
}

}  // namespace popnetcod::policy
