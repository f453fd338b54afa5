#include "congestion/pcon_window.hpp"

namespace popnetcod::congestion {
namespace {

class PconAimd final : public PconWindow {
 public:
  using PconWindow::PconWindow;

 private:
  [[nodiscard]] double increase(Instant /*now*/) const override { return 1 / size_; }
  double decreased(Instant /*now*/) override { return size_ / 2; }
};

}  // namespace

ControlInfo pcon_aimd() {
  return {"pcon-aimd", "PCON's default: a slow start, then one more each round trip; halve at a mark or a loss",
          make_part<PconAimd>};
}

}  // namespace popnetcod::congestion
