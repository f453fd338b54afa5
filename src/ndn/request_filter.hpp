#pragma once

#include <array>
#include <boost/unordered/unordered_flat_set.hpp>

#include "base/prefetch.hpp"
#include "ndn/packet.hpp"

namespace popnetcod::ndn {

/// Tells the first Interest of a request from the rest of its burst and from copies, however bursts interleave on the
/// faces.
class RequestFilter {
 public:
  /// A burst that pauses for less than a few Interest lifetimes is still one request.
  explicit RequestFilter(Duration interest_lifetime) : memory_(4 * interest_lifetime) {}

  bool is_new(const Packet& interest, Instant now) {
    if (interest.generation_size == 1 && (interest.follows_timeout || !interest.is_copied))
      return !interest.follows_timeout;
    if (now >= forget_at_) {
      earlier_.swap(recent_);
      recent_.clear();
      for (std::size_t i = 0; i < latest_.size(); ++i) latest_[i] = id_at<RequestId>(i + 1);
      forget_at_ = now + memory_;
    }
    if (std::exchange(latest_[index(interest.request) % latest_.size()], interest.request) == interest.request)
      return false;
    return recent_.insert(interest.request).second && !earlier_.contains(interest.request);
  }

  void prefetch(const Packet& interest) const {
    if (interest.generation_size > 1) prefetch_bytes(&latest_[index(interest.request) % latest_.size()]);
  }

 private:
  Duration memory_;
  Instant forget_at_{};
  std::array<RequestId, 128> latest_{};  ///< Some of `recent_`, by their last bits. Other bits mark an empty place.
  boost::unordered_flat_set<RequestId> recent_;
  boost::unordered_flat_set<RequestId> earlier_;
};

}  // namespace popnetcod::ndn
