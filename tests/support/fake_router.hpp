#pragma once

#include <map>

#include "base/random.hpp"
#include "scenario/settings.hpp"

namespace popnetcod::test {

/// A router whose state the test sets, for trying a policy on its own.
struct FakeRouter final : RouterView {
  Instant time{};
  std::size_t size = 100;
  std::size_t faces = 3;
  std::size_t k = 100;
  float own_centrality = 0;
  bool edge = true;
  std::map<Slot, std::size_t> ranks;
  std::map<std::pair<Slot, Face>, std::size_t> sent;
  std::map<Slot, NameParts> names;
  NameParts shape{1, 1, 1, 1};
  int holds = 0;
  Random draws{1, Purpose::policy};

  [[nodiscard]] Instant now() const override { return time; }
  [[nodiscard]] Duration interest_lifetime() const override { return std::chrono::seconds(1); }
  [[nodiscard]] std::size_t capacity() const override { return size; }
  [[nodiscard]] std::size_t downstream_faces() const override { return faces; }
  [[nodiscard]] bool is_edge() const override { return edge; }
  [[nodiscard]] float centrality() const override { return own_centrality; }
  [[nodiscard]] NameParts parts(Slot name) const override { return names.at(name); }
  [[nodiscard]] std::size_t generation_size(Slot /*name*/) const override { return k; }
  [[nodiscard]] std::size_t rank(Slot name) const override { return ranks.contains(name) ? ranks.at(name) : 0; }
  [[nodiscard]] std::size_t unsent(Slot name, Face face) const override {
    return rank(name) - (sent.contains({name, face}) ? sent.at({name, face}) : 0);
  }
  void hold(Slot /*name*/) override { ++holds; }
  void release(Slot /*name*/) override { --holds; }
  [[nodiscard]] NameParts extent(Slot /*name*/) const override { return shape; }
  double random() override { return draws.uniform(); }

  std::unique_ptr<CachePolicy> make(const std::string& policy, const PolicyParameters& changes = {}) {
    const scenario::Settings defaults;
    PolicyParameters parameters = changes;
    parameters.insert(defaults.parameters.begin(), defaults.parameters.end());
    return defaults.parts().policies.find(policy).make(*this, parameters);
  }
};

}  // namespace popnetcod::test
