// A window that keeps a few packets in the queue, as TCP Vegas does, and so fills a path without filling its buffers.
//   delay-window sweep butterfly --set link.delay=20ms --control fixed,aimd,delay
#include <algorithm>
#include <popnetcod/command_line.hpp>

class DelayWindow final : public popnetcod::CongestionControl {
 public:
  DelayWindow(const popnetcod::ClientFace& face, const popnetcod::PartParameters& values)
      : window_(static_cast<double>(face.window)), target_(values.at("delay.queued")) {}

  void on_data(const popnetcod::Feedback& answer) override {
    const double round_trip = popnetcod::to_seconds(answer.round_trip());
    shortest_ = std::min(shortest_, round_trip);
    // The part of a round trip beyond the shortest was spent in queues, and so was that part of the window.
    const double queued = window_ * (1 - shortest_ / round_trip);
    const bool is_used = static_cast<double>(answer.outstanding) + 1 > window_;
    if (queued < target_ && is_used) window_ += 1 / window_;
    if (queued > target_) window_ = std::max(2.0, window_ - 1 / window_);
  }

  void on_loss(const popnetcod::Feedback& loss) override {
    if (loss.sent < last_cut_) return;  // One cut for each window's losses.
    last_cut_ = loss.now;
    window_ = std::max(2.0, window_ / 2);
  }

  [[nodiscard]] double window() const override { return window_; }

 private:
  double window_;
  double target_;
  double shortest_ = 1e9;
  popnetcod::Instant last_cut_;
};

int main(int argc, char** argv) {
  popnetcod::Registry parts;
  parts.controls.add({.name = "delay",
                      .summary = "keep a few packets queued, judged by the round trip",
                      .make = popnetcod::make_part<DelayWindow>,
                      .parameters = {{"delay.queued", popnetcod::PartParameter::Kind::number, 3, 0.5, 1000,
                                      "The packets that a face tries to keep in queues."}}});
  return popnetcod::run_command_line(argc, argv, parts);
}
