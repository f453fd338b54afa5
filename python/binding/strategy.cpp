// Strategies in Python.
#include "binding/parts.hpp"

namespace popnetcod::python {
namespace {

using Node = Lent<NodeView>;

// These own what the C++ ones only point at.
struct Outgoing : OutgoingInterest {
  std::vector<NextHop> hops;
};
struct Incoming : IncomingData {
  std::vector<int> faces;
};

class PythonStrategy final : public Strategy {
 public:
  PythonStrategy(NodeView& view, nb::handle maker, const PartParameters& values)
      : view_(view), node_object_(nb::cast(Node())), node_(nb::cast<Node&>(node_object_)) {
    const nb::object hooks = call(maker, node_object_, values);
    choose_ = hooks["choose"];
    on_data_ = hooks["on_data"];
    on_nack_ = hooks["on_nack"];
    on_timeout_ = hooks["on_timeout"];
    on_timer_ = hooks["on_timer"];
  }

  void choose(const OutgoingInterest& interest, Choice& choice) override {
    const nb::object answer = call(choose_, Outgoing{interest, {interest.next_hops.begin(), interest.next_hops.end()}});
    const auto add = [&](nb::handle face) {
      choice.faces.push_back(
          Face{answer_as<std::uint16_t>(face, "choose", "a face, a list of faces, None or self.NACK")});
    };
    if (answer.is_none()) return;
    choice.nacks = nb::isinstance<nb::str>(answer) && answer.equal(nb::str("nack"));
    if (choice.nacks) return;
    if (nb::isinstance<nb::str>(answer) || !nb::hasattr(answer, "__iter__")) return add(answer);
    const Node::Loan loan(node_, view_);  // A generator runs only now.
    for (const nb::handle face : answer) add(face);
  }

  void on_data(const IncomingData& data) override {
    if (on_data_.is_none()) return;
    Incoming own{data, {}};
    for (const Face face : data.askers) own.faces.push_back(static_cast<int>(face));
    call(on_data_, std::move(own));
  }
  void on_nack(const FailedInterest& interest) override { call(on_nack_, FailedInterest(interest)); }
  void on_timeout(const FailedInterest& interest) override { call(on_timeout_, FailedInterest(interest)); }
  void on_timer() override { call(on_timer_); }

 private:
  template <class... Arguments>
  nb::object call(nb::handle hook, Arguments&&... arguments) {
    if (hook.is_none()) return nb::none();
    const Node::Loan loan(node_, view_);
    return hook(std::forward<Arguments>(arguments)...);
  }

  NodeView& view_;
  nb::object node_object_;
  Node& node_;
  nb::object choose_, on_data_, on_nack_, on_timeout_, on_timer_;
};

template <class Event>
nb::class_<Event> bind_event(nb::module_& module, const char* name) {
  return nb::class_<Event>(module, name)
      .def_prop_ro("name", [](const Event& event) { return event.name; })
      .def_prop_ro("prefix", [](const Event& event) { return event.prefix; })
      .def_prop_ro("face", [](const Event& event) {
        const std::optional<Face> face = event.face;
        return face ? std::optional(static_cast<int>(*face)) : std::nullopt;
      });
}

}  // namespace

std::unique_ptr<Strategy> make_strategy(NodeView& view, nb::handle maker, const PartParameters& values) {
  return std::make_unique<PythonStrategy>(view, maker, values);
}

void bind_strategy(nb::module_& module) {
  using namespace nb::literals;
  nb::class_<NextHop>(module, "NextHop")
      .def_prop_ro("face", [](const NextHop& hop) { return static_cast<int>(hop.face); })
      .def_ro("listed", &NextHop::listed)
      .def_ro("cost", &NextHop::cost)
      .def_ro("outstanding", &NextHop::outstanding)
      .def_ro("total_outstanding", &NextHop::total_outstanding)
      .def_prop_ro("last_used", [](const NextHop& hop) {
        return hop.last_used == Instant::min() ? std::nullopt : std::optional(seconds_of(hop.last_used));
      });
  bind_event<Outgoing>(module, "OutgoingInterest")
      .def_ro("is_retry", &Outgoing::is_retry)
      .def_ro("next_hops", &Outgoing::hops);
  bind_event<Incoming>(module, "IncomingData")
      .def_prop_ro("round_trip",
                   [](const Incoming& data) {
                     return data.round_trip ? std::optional(to_seconds(*data.round_trip)) : std::nullopt;
                   })
      .def_ro("is_marked", &Incoming::is_marked)
      .def_ro("askers", &Incoming::faces);
  bind_event<FailedInterest>(module, "FailedInterest");
  nb::class_<Node>(module, "NodeView", "What a strategy can know of its router or client.")
      .def("name", [](const Node& node) { return node.view().name(); })
      .def("is_client", [](const Node& node) { return node.view().is_client(); })
      .def("faces", [](const Node& node) { return node.view().faces(); })
      .def(
          "neighbour", [](const Node& node, std::uint16_t face) { return node.view().neighbour(Face{face}); }, "face"_a)
      .def("now", [](const Node& node) { return seconds_of(node.view().now()); })
      .def("interest_lifetime", [](const Node& node) { return to_seconds(node.view().interest_lifetime()); })
      .def(
          "parts", [](const Node& node, std::uint32_t name) { return node.view().parts(name); }, "name"_a)
      .def("random", [](const Node& node) { return node.view().random(); })
      .def(
          "random_below", [](const Node& node, std::size_t count) { return node.view().random_below(count); },
          "count"_a)
      .def("tag", [](const Node& node) { return node.view().tag(); })
      .def(
          "set_tag", [](const Node& node, double tag) { node.view().set_tag(tag); }, "tag"_a)
      .def("wake_after", [](const Node& node, double delay) { node.view().wake_after(duration_of(delay)); }, "delay"_a);
}

}  // namespace popnetcod::python
