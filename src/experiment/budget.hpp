#pragma once

#include <condition_variable>
#include <mutex>

namespace popnetcod::experiment {

/// Memory that runs wait their turn for. One run is always let in, whatever it needs.
class Budget {
 public:
  explicit Budget(double bytes) : free_(bytes) {}

  class Share {
   public:
    Share(Budget& budget, double bytes) : budget_(budget), bytes_(bytes) {
      std::unique_lock lock(budget_.mutex_);
      budget_.changed_.wait(lock, [this] { return bytes_ <= budget_.free_ || budget_.holders_ == 0; });
      budget_.free_ -= bytes_;
      ++budget_.holders_;
    }
    Share(const Share&) = delete;
    Share& operator=(const Share&) = delete;
    ~Share() {
      const std::scoped_lock lock(budget_.mutex_);
      budget_.free_ += bytes_;
      --budget_.holders_;
      budget_.changed_.notify_all();
    }

   private:
    Budget& budget_;
    double bytes_;
  };

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  double free_;
  std::size_t holders_ = 0;
};

}  // namespace popnetcod::experiment
