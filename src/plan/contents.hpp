#pragma once

#include <algorithm>
#include <deque>
#include <memory>

#include "content/catalogue.hpp"
#include "formats/trace/trace.hpp"
#include "scenario/ladder.hpp"
#include "scenario/network.hpp"
#include "scenario/workload.hpp"

namespace popnetcod::plan {

/// A catalogue under a prefix of its own.
struct Content {
  std::string name;  ///< Empty if the scenario has no table of content.
  scenario::ContentValues values;
  content::Catalogue catalogue;
  std::vector<NodeId> sources;
  const StrategyInfo* strategy;

  [[nodiscard]] bool is_video() const { return values.kind == "video"; }
  [[nodiscard]] bool has_waypoints() const { return strategy->traits != nullptr; }
  /// The key that chose its strategy.
  [[nodiscard]] std::string strategy_key(const scenario::Settings& settings) const {
    const auto table = settings.contents.find(name);
    return table != settings.contents.end() && table->second.strategy ? "content." + name + ".strategy"
                                                                      : "forwarding.strategy";
  }
};

/// All that clients can ask for.
class Contents {
 public:
  Contents(const scenario::Settings& settings, const scenario::Workload& workload, const scenario::Network& network,
           const formats::ReadingProgress& on_reading);

  /// In the order of their names. At least one.
  [[nodiscard]] const std::deque<Content>& all() const { return contents_; }
  /// Without representations unless some content is video.
  [[nodiscard]] const scenario::Ladder& ladder() const { return ladder_; }
  [[nodiscard]] std::span<const BitRate> bitrates() const { return bitrates_; }
  /// Null unless a trace is replayed. Then its objects are the only content.
  [[nodiscard]] const formats::Trace* trace() const { return trace_.get(); }
  [[nodiscard]] content::Object object_of(const NameParts& parts) const {
    const auto first = [](const Content& content) { return content.catalogue.shape().first_content; };
    return std::prev(std::ranges::upper_bound(contents_, parts.content, {}, first))->catalogue.object_of(parts);
  }
  [[nodiscard]] std::uint64_t total_packets() const;
  [[nodiscard]] std::uint32_t largest_object() const;

  std::vector<std::string> notes;
  std::vector<std::string> warnings;

 private:
  void add(const std::string& name, const scenario::ContentValues& values, const scenario::Network& network);
  std::vector<std::uint32_t> segment_sizes();

  const scenario::Settings& settings_;
  std::deque<Content> contents_;
  scenario::Ladder ladder_;
  std::vector<BitRate> bitrates_;
  std::shared_ptr<const formats::Trace> trace_;
  content::Catalogue::Shape next_;  ///< Where the next catalogue's numbers start.
};

}  // namespace popnetcod::plan
