// ndnSIM's ConsumerWindow. It is no fixed window, and it ignores marks.
#include "congestion/stock_window.hpp"

namespace popnetcod::congestion {
namespace {

class NdnsimWindow final : public StockWindow {
 public:
  using StockWindow::StockWindow;

 private:
  void after_data(const Feedback& /*answer*/) override { ++size_; }
  void after_loss(const Feedback& /*loss*/) override { size_ = least_; }
};

}  // namespace

ControlInfo ndnsim_window() {
  return {"ndnsim-window", "grow by one with each Data, and return to client.window at a loss",
          make_part<NdnsimWindow>};
}

}  // namespace popnetcod::congestion
