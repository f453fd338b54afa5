#include "popnetcod/adaptation_rule.hpp"

namespace popnetcod::adaptation {
namespace {

class Fixed final : public AdaptationRule {
 public:
  Fixed(const Player& player, const PartParameters& values)
      : representation_(static_cast<std::size_t>(values.at("video.fixed_representation"))) {
    if (representation_ >= player.bitrates.size())
      throw InputError("video.fixed_representation: the highest is " + std::to_string(player.bitrates.size() - 1));
  }

  std::size_t choose(Duration /*buffer*/) override { return representation_; }

 private:
  std::size_t representation_;
};

}  // namespace

AdaptationRuleInfo fixed() {
  return {"fixed",
          "always video.fixed_representation",
          make_part<Fixed>,
          {{"video.fixed_representation", PartParameter::Kind::count, 0, 0, 99,
            "What the rule `fixed` takes. 0 is the lowest."}}};
}

}  // namespace popnetcod::adaptation
