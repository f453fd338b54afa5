// A strategy against an Interest flood. A router passes on a face's Interests with the chance that they are answered.
// Only the first router judges, and says so in the Interest's tag. Further up, honest Interests share a face with the
// flood, and to drop them there would spoil their own face's record below.
//   flood-defence sweep examples/flood.toml --strategy best-route,satisfaction
#include <popnetcod/command_line.hpp>

class Satisfaction final : public popnetcod::Strategy {
 public:
  Satisfaction(popnetcod::NodeView& node, const popnetcod::PartParameters& values)
      : node_(node), half_life_(values.at("satisfaction.half_life")), faces_(node.faces()) {
    set_timer();
  }

  void choose(const popnetcod::OutgoingInterest& interest, popnetcod::Choice& choice) override {
    if (interest.face && node_.tag() != judged) {  // A client does not police itself.
      Counts& counts = faces_[static_cast<std::size_t>(*interest.face)];
      // A face starts with some credit, so that its first Interests pass before any can have been answered.
      if (node_.random() * (counts.forwarded + credit) > counts.answered + credit) return;
      ++counts.forwarded;
      node_.set_tag(judged);
    }
    choice.faces.push_back(interest.next_hops.front().face);
  }

  void on_data(const popnetcod::IncomingData& data) override {
    for (const popnetcod::Face face : data.askers) ++faces_[static_cast<std::size_t>(face)].answered;
  }

  void on_timer() override {
    for (Counts& counts : faces_) counts = {counts.forwarded / 2, counts.answered / 2};
    set_timer();
  }

 private:
  struct Counts {
    double forwarded = 0;
    double answered = 0;
  };
  static constexpr double credit = 1;
  static constexpr double judged = 1;

  void set_timer() { node_.wake_after(std::chrono::duration_cast<popnetcod::Duration>(half_life_)); }

  popnetcod::NodeView& node_;
  std::chrono::duration<double> half_life_;
  std::vector<Counts> faces_;
};

int main(int argc, char** argv) {
  popnetcod::Registry parts;
  parts.strategies.add({.name = "satisfaction",
                        .summary = "pass on a face's Interests with the chance that they are answered",
                        .make = popnetcod::make_part<Satisfaction>,
                        .parameters = {{"satisfaction.half_life", popnetcod::PartParameter::Kind::seconds, 5, 0.01,
                                        3600, "The time after which a router halves its counts."}}});
  return popnetcod::run_command_line(argc, argv, parts);
}
