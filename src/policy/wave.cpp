// Our reading of WAVE (Cho, Lee, Park, Kwon, Choi, Pack; INFOCOM workshops 2012). With each request, an object moves
// one hop toward its clients, in a window that grows exponentially.
// There the serving node marks the window's chunks; here the router below it keeps the window, which stores the same.
#include "policy/object_policy.hpp"

namespace popnetcod::policy {
namespace {

class Wave final : public ObjectPolicy {
 public:
  Wave(RouterView& router, double base) : ObjectPolicy(router), base_(base) {}

  void on_interest(const InterestArrival& interest) override {
    if (!interest.is_new_request) return;
    const ObjectId id = object_of(interest.name);
    File& file = files_[id];
    if (!file.requests.add(router_, interest.name)) return;
    file.last_request = ++clock_;
    rescore(id);
    // Round n ends after 1 + x + ... + x^n packets. An eviction thus moves the window back.
    for (file.window_end = 1; file.window_end < static_cast<double>(packets_of(id) + 1);)
      file.window_end = 1 + base_ * file.window_end;
  }

  bool should_store(const DataArrival& data) override {
    const ObjectId id = object_of(data.name);
    return data.above.routers == 0 && static_cast<double>(packets_of(id) + 1) <= files_[id].window_end &&
           deserves_room(data.name);
  }

 private:
  struct File {
    RequestCount requests;
    double last_request = 0;
    double window_end = 0;
  };

  double score(const ObjectId& id) override { return files_[id].last_request; }

  double base_;
  double clock_ = 0;
  ByObject<File> files_;
};

}  // namespace

PolicyInfo wave() {
  return {.name = "wave",
          .summary = "store more of an object at each request, one hop below the serving node",
          .make = [](RouterView& router,
                     const PolicyParameters& values) { return std::make_unique<Wave>(router, values.at("wave.base")); },
          .parameters = {{"wave.base", PolicyParameter::Kind::number, 2, 1.1, 1e6,
                          "The factor by which WAVE's window grows with each request."}}};
}

}  // namespace popnetcod::policy
