// Congestion controls, queue disciplines and adaptation rules in Python.
#include "binding/parts.hpp"

namespace popnetcod::python {
namespace {

struct OwnedFace {
  std::string client;
  std::string neighbour;
  std::size_t window;
  double interest_lifetime;
};

class PythonControl final : public CongestionControl {
 public:
  explicit PythonControl(const nb::object& hooks)
      : on_data_(hooks["on_data"]),
        on_loss_(hooks["on_loss"]),
        on_late_data_(hooks["on_late_data"]),
        window_(hooks["window"]),
        pause_(hooks["pause"]),
        timeout_(hooks["timeout"]) {}

  void on_data(const Feedback& answer) override {
    if (!on_data_.is_none()) on_data_(Feedback(answer));
  }
  void on_loss(const Feedback& loss) override {
    if (!on_loss_.is_none()) on_loss_(Feedback(loss));
  }
  void on_late_data(const Feedback& answer) override {
    if (!on_late_data_.is_none()) on_late_data_(Feedback(answer));
  }
  [[nodiscard]] double window() const override { return answer_as<double>(window_(), "window", "a number"); }
  [[nodiscard]] Duration pause() const override { return time_from(pause_, "pause"); }
  [[nodiscard]] Duration timeout() const override { return time_from(timeout_, "timeout"); }

 private:
  static Duration time_from(nb::handle hook, const char* name) {
    return hook.is_none() ? Duration::zero() : duration_of(answer_as<double>(hook(), name, "seconds"));
  }

  nb::object on_data_, on_loss_, on_late_data_, window_, pause_, timeout_;
};

using Link = Lent<LinkView>;

class PythonDiscipline final : public QueueDiscipline {
 public:
  PythonDiscipline(LinkView& view, nb::handle maker, const PartParameters& values)
      : view_(view), link_object_(nb::cast(Link())), link_(nb::cast<Link&>(link_object_)) {
    const Link::Loan loan(link_, view_);
    judge_ = maker(link_object_, values)["judge"];
  }

  Verdict judge(const OfferedPacket& packet) override {
    constexpr const char* wanted = "'pass', 'mark' or 'drop'";
    const Link::Loan loan(link_, view_);
    const auto word = answer_as<std::string>(judge_(OfferedPacket(packet)), "judge", wanted);
    if (word == "pass") return Verdict::pass;
    if (word == "mark" || word == "drop") return word == "mark" ? Verdict::mark : Verdict::drop;
    throw std::invalid_argument("judge returned '" + word + "', but must return " + wanted);
  }

 private:
  LinkView& view_;
  nb::object link_object_;
  Link& link_;
  nb::object judge_;
};

/// A sweep's check of its scenario makes one too, and does not hold the GIL.
class PythonRule final : public AdaptationRule {
 public:
  explicit PythonRule(nb::object hooks) : hooks_(std::move(hooks)) {}
  PythonRule(const PythonRule&) = delete;
  PythonRule& operator=(const PythonRule&) = delete;
  ~PythonRule() override {
    const nb::gil_scoped_acquire gil;
    hooks_.reset();
  }

  void on_segment(double bits_per_second) override {
    const nb::gil_scoped_acquire gil;
    if (const nb::object hook = hooks_["on_segment"]; !hook.is_none()) hook(bits_per_second);
  }
  std::size_t choose(Duration buffer) override {
    const nb::gil_scoped_acquire gil;
    return answer_as<std::size_t>(hooks_["choose"](to_seconds(buffer)), "choose", "a position in player.bitrates");
  }

 private:
  nb::object hooks_;
};

}  // namespace

std::unique_ptr<CongestionControl> make_control(const ClientFace& face, nb::handle maker,
                                                const PartParameters& values) {
  return std::make_unique<PythonControl>(maker(
      OwnedFace{std::string(face.client), std::string(face.neighbour), face.window, to_seconds(face.interest_lifetime)},
      values));
}

std::unique_ptr<QueueDiscipline> make_discipline(LinkView& view, nb::handle maker, const PartParameters& values) {
  return std::make_unique<PythonDiscipline>(view, maker, values);
}

std::unique_ptr<AdaptationRule> make_rule(const Player& player, nb::handle maker, const PartParameters& values) {
  const nb::gil_scoped_acquire gil;
  return std::make_unique<PythonRule>(maker(Player(player), values));
}

void bind_small_parts(nb::module_& module) {
  nb::class_<OwnedFace>(module, "ClientFace")
      .def_ro("client", &OwnedFace::client)
      .def_ro("neighbour", &OwnedFace::neighbour)
      .def_ro("window", &OwnedFace::window)
      .def_ro("interest_lifetime", &OwnedFace::interest_lifetime);
  nb::class_<Feedback>(module, "Feedback")
      .def_prop_ro("now", [](const Feedback& own) { return seconds_of(own.now); })
      .def_prop_ro("sent", [](const Feedback& own) { return seconds_of(own.sent); })
      .def_ro("outstanding", &Feedback::outstanding)
      .def_ro("is_marked", &Feedback::is_marked)
      .def_ro("number", &Feedback::number)
      .def_ro("next_number", &Feedback::next_number)
      .def("round_trip", [](const Feedback& own) { return to_seconds(own.round_trip()); });
  nb::class_<Link>(module, "LinkView")
      .def("sender", [](const Link& link) { return link.view().sender(); })
      .def("receiver", [](const Link& link) { return link.view().receiver(); })
      .def("bits_per_second", [](const Link& link) { return link.view().bits_per_second(); })
      .def("delay", [](const Link& link) { return to_seconds(link.view().delay()); })
      .def("capacity", [](const Link& link) { return link.view().capacity(); })
      .def("random", [](const Link& link) { return link.view().random(); });
  nb::class_<OfferedPacket>(module, "OfferedPacket")
      .def_prop_ro("now", [](const OfferedPacket& own) { return seconds_of(own.now); })
      .def_prop_ro("wait", [](const OfferedPacket& own) { return to_seconds(own.wait); })
      .def_ro("bytes", &OfferedPacket::bytes)
      .def_ro("is_data", &OfferedPacket::is_data)
      .def_ro("queued_packets", &OfferedPacket::queued_packets)
      .def_ro("queued_bytes", &OfferedPacket::queued_bytes);
  nb::class_<Player>(module, "Player")
      .def_ro("bitrates", &Player::bitrates)
      .def_prop_ro("segment_duration", [](const Player& own) { return to_seconds(own.segment_duration); })
      .def_prop_ro("buffer_limit", [](const Player& own) { return to_seconds(own.buffer_limit); });
}

}  // namespace popnetcod::python
