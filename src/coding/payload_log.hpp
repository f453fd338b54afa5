#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <span>
#include <vector>

#include "coding/arena.hpp"
#include "coding/handles.hpp"

namespace popnetcod::coding {

class PayloadStream;

/// The payload work that one coder has stated since the last flush, grouped into one matrix product for each
/// generation. Nothing here touches a payload byte.
class PayloadLog {
 public:
  /// A packet to be computed.
  struct Output {
    PayloadId payload = PayloadId::none;
    std::uint32_t width = 0;
    Address weights = Address::none;
  };

  struct Group {
    kernels::Product::Kind kind{};
    ContentId content{};
    std::vector<PayloadId> inputs;
    std::vector<Output> outputs;
    Address matrix = Address::none;  ///< A decode has this in place of outputs.
    /// While the work is deferred, the weights are here, without padding, and their vectors are used again.
    std::vector<kernels::Element> kept_weights{};
  };

  explicit PayloadLog(PayloadStream& stream) : stream_(stream) {}

  // `weights` is a vector for the back end to fill. The stream frees it.
  PayloadId encode(ContentId content, std::size_t size, Address weights);
  PayloadId recode(std::uint32_t generation, Address weights);
  /// Returns where the back end must leave the decoding matrix.
  Address decode(std::uint32_t generation, ContentId content);

  void store(std::uint32_t generation, PayloadId payload);
  void evict(std::uint32_t generation, std::size_t packet);
  void clear(std::uint32_t generation);

  /// A buffer with one reference, whose bytes will come from another process.
  PayloadId await() { return crossing_.emplace_back(awaited_.emplace_back(create({}))); }
  /// Another process needs its bytes in the next flush.
  void send(PayloadId payload) { crossing_.push_back(payload); }
  void retain(PayloadId payload) { retained_.push_back(payload); }
  void release(PayloadId payload) { released_.push_back(payload); }

 private:
  friend class PayloadStream;
  static constexpr std::size_t no_group = SIZE_MAX;

  struct Holder {
    std::vector<PayloadId> packets;
    std::size_t group = no_group;  ///< Its inputs are a prefix of `packets`. Valid only in `epoch`.
    std::uint64_t epoch = 0;
  };

  PayloadId create(ContentId owner);
  std::size_t open_group(kernels::Product::Kind kind, ContentId content);
  [[nodiscard]] std::span<const Group> groups() const { return {groups_.data(), group_count_}; }
  void start_epoch();

  PayloadStream& stream_;
  std::vector<Holder> holders_;
  std::vector<Group> groups_;  ///< Reused from epoch to epoch, with their capacity.
  std::size_t group_count_ = 0;
  boost::unordered_flat_map<ContentId, std::size_t> encodes_;
  std::vector<PayloadId> free_;
  std::vector<PayloadId> awaited_;
  std::vector<PayloadId> crossing_;  ///< Those awaited, and those sent.
  std::vector<PayloadId> retained_;
  std::vector<PayloadId> released_;
  std::uint64_t epoch_ = 0;
};

}  // namespace popnetcod::coding
