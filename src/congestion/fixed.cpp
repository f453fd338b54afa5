#include "popnetcod/congestion_control.hpp"

namespace popnetcod::congestion {
namespace {

class Fixed final : public CongestionControl {
 public:
  explicit Fixed(const ClientFace& face) : window_(static_cast<double>(face.window)) {}

  [[nodiscard]] double window() const override { return window_; }

 private:
  double window_;
};

}  // namespace

ControlInfo fixed() {
  return {"fixed", "client.window Interests, each waited for as long as its lifetime", make_part<Fixed>};
}

}  // namespace popnetcod::congestion
