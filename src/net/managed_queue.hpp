#pragma once

#include "base/random.hpp"
#include "base/ring.hpp"
#include "base/units.hpp"
#include "popnetcod/queue_discipline.hpp"

namespace popnetcod::net {

/// Tells a link's discipline what waits there, and is all that the discipline sees.
class ManagedQueue final : public LinkView {
 public:
  struct Place {
    std::string_view sender;
    std::string_view receiver;
    BitRate rate;
    Duration delay;
    std::size_t capacity;
  };

  /// Null if the discipline has nothing to decide.
  static std::unique_ptr<ManagedQueue> make(const QueueDisciplineInfo& info, const PartParameters& values,
                                            const Place& place, Random random) {
    auto queue = std::make_unique<ManagedQueue>(place, random);
    queue->discipline_ = info.make(*queue, values);
    return queue->discipline_ ? std::move(queue) : nullptr;
  }

  ManagedQueue(const Place& place, Random random) : place_(place), random_(random) {}

  /// For a packet that would begin to be sent at `start`.
  QueueDiscipline::Verdict judge(Instant now, Instant start, std::size_t bytes, bool is_data) {
    for (; !waiting_.empty() && waiting_.front().first <= now; waiting_.pop()) bytes_ -= waiting_.front().second;
    const QueueDiscipline::Verdict verdict =
        discipline_->judge({now, start - now, bytes, is_data, waiting_.size(), bytes_});
    if (verdict != QueueDiscipline::Verdict::drop && waiting_.size() < place_.capacity) {
      waiting_.push({start, bytes});
      bytes_ += bytes;
    }
    return verdict;
  }

  [[nodiscard]] std::string_view sender() const override { return place_.sender; }
  [[nodiscard]] std::string_view receiver() const override { return place_.receiver; }
  [[nodiscard]] double bits_per_second() const override { return static_cast<double>(place_.rate.bits_per_second); }
  [[nodiscard]] Duration delay() const override { return place_.delay; }
  [[nodiscard]] std::size_t capacity() const override { return place_.capacity; }
  double random() override { return random_.uniform(); }

 private:
  Place place_;
  Random random_;
  Ring<std::pair<Instant, std::size_t>> waiting_;  ///< Each packet's start and size.
  std::size_t bytes_ = 0;
  std::unique_ptr<QueueDiscipline> discipline_;
};

}  // namespace popnetcod::net
