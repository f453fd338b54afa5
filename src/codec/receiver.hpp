#pragma once

#include <map>

#include "codec/generation.hpp"
#include "codec/known_data.hpp"
#include "codec/multiplier.hpp"
#include "codec/number_set.hpp"

namespace popnetcod::codec {

/// The generations that a recoder or a decoder holds. Its memory follows the packets that it was given, whatever their
/// headers claim.
class Receiver {
 public:
  Receiver(const std::string& backend, std::size_t threads) : multiplier_(backend, threads) {}

  /// Each throws InputError, and changes nothing, unless it is given whole and sound packets of its data.
  bool add(ConstBytes packet);
  std::size_t add_many(ConstBytes packets);

  /// The same in two steps, for packets that were read already. absorb() takes only those that were admitted.
  bool admit(const Header& header) { return known_.admit(header); }
  std::size_t absorb(std::span<const WirePacket> packets);

  [[nodiscard]] const KnownData& known() const { return known_; }
  [[nodiscard]] const Layout& layout() const { return known_.layout(); }
  [[nodiscard]] const Multiplier& multiplier() const { return multiplier_; }
  /// Each has a rank above 0.
  [[nodiscard]] const std::map<std::uint64_t, Generation>& held() const { return held_; }
  /// Null if it holds nothing of that generation.
  [[nodiscard]] const Generation* find(std::uint64_t generation) const;
  /// Those that have reached their full rank, released ones included.
  [[nodiscard]] const NumberSet& finished() const { return finished_; }

  /// Frees a generation. Later packets of a finished one are ignored; any other starts anew.
  void release(std::uint64_t generation) { held_.erase(generation); }

 private:
  /// Null for one that is finished.
  Generation* open(std::uint64_t generation);
  void take_stock(std::uint64_t number, const Generation& generation);

  Multiplier multiplier_;
  KnownData known_;
  std::map<std::uint64_t, Generation> held_;
  NumberSet finished_;
};

}  // namespace popnetcod::codec
