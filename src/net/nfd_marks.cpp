// The congestion marks of NFD's link service, which ndnSIM has on every link. They go by the bytes that wait.
#include <optional>

#include "base/units.hpp"
#include "popnetcod/queue_discipline.hpp"

namespace popnetcod::net {
namespace {

class NfdMarks final : public QueueDiscipline {
 public:
  Verdict judge(const OfferedPacket& packet) override {
    if (packet.queued_bytes <= threshold) {
      deadline_.reset();
      marks_ = 0;
      return Verdict::pass;
    }
    if (!deadline_) deadline_ = packet.now + from_seconds(interval);
    if (packet.now < *deadline_) return Verdict::pass;
    *deadline_ += from_seconds(interval / std::sqrt(++marks_ + 1));
    return Verdict::mark;
  }

 private:
  static constexpr std::size_t threshold = 65'536;  ///< Bytes, whatever the queue can hold.
  static constexpr double interval = 0.1;           ///< Seconds.

  std::optional<Instant> deadline_;
  double marks_ = 0;  ///< Since the queue rose above the threshold.
};

}  // namespace

QueueDisciplineInfo nfd_marks() {
  return {"nfd-marks", "mark ever more often while over 64 KiB have waited for 100 ms, as NFD does",
          make_part<NfdMarks>};
}

}  // namespace popnetcod::net
