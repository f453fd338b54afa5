// Cache policies in Python.
#include <unordered_map>

#include "binding/parts.hpp"

namespace popnetcod::python {
namespace {

/// A RouterView that Python cannot misuse. A name is RouterView::number(), so it never comes to mean another.
class Router : public Lent<RouterView> {
 public:
  explicit Router(RouterView& view)
      : capacity(view.capacity()),
        faces(view.downstream_faces()),
        lifetime(view.interest_lifetime()),
        is_edge(view.is_edge()),
        centrality(view.centrality()),
        router_name(view.name()) {}

  [[nodiscard]] Slot slot(nb::handle name) const {
    std::uint32_t number = 0;
    if (nb::isinstance<bool>(name) || !nb::try_cast(name, number))
      throw std::invalid_argument(repr_of(name) + " is not a name");
    if (const std::optional<Slot> found = view().find(number)) return *found;
    throw std::invalid_argument("the name " + repr_of(name) +
                                " is stale or unknown: this router has nothing of it stored, pending or held");
  }

  [[nodiscard]] std::size_t unsent(nb::handle name, std::int64_t face) const {
    if (face < 0 || static_cast<std::size_t>(face) >= faces)
      throw std::invalid_argument("the router has no face " + std::to_string(face));
    return view().unsent(slot(name), static_cast<Face>(face));
  }

  void hold(nb::handle name) {
    const Slot held = slot(name);
    if (holds_[held]++ == 0) view().hold(held);
  }

  void release(nb::handle name) {
    const auto held = holds_.find(slot(name));
    if (held == holds_.end())
      throw std::invalid_argument("the name " + repr_of(name) + " is released, but was not held");
    if (--held->second > 0) return;
    view().release(held->first);
    holds_.erase(held);
  }

  const std::size_t capacity;
  const std::size_t faces;
  const Duration lifetime;
  const bool is_edge;
  const float centrality;
  const std::string router_name;

 private:
  std::unordered_map<Slot, std::uint64_t> holds_;
};

template <class Arrival>
struct Named : Arrival {
  std::uint32_t number;
};
using Interest = Named<InterestArrival>;
using Data = Named<DataArrival>;

class PythonPolicy final : public CachePolicy {
 public:
  PythonPolicy(RouterView& view, nb::handle make, const PartParameters& values)
      : view_(view), router_object_(nb::cast(Router(view))), router_(nb::cast<Router&>(router_object_)) {
    const Router::Loan loan(router_, view_);
    const nb::object hooks = make(router_object_, values);
    on_interest_ = hooks["on_interest"];
    before_forward_ = hooks["before_forward"];
    should_store_ = hooks["should_store"];
    choose_victim_ = hooks["choose_victim"];
    after_store_ = hooks["after_store"];
    after_evict_ = hooks["after_evict"];
  }

  void on_interest(const InterestArrival& interest) override {
    if (!on_interest_.is_none()) call(on_interest_, Interest{interest, view_.number(interest.name)});
  }
  bool before_forward(const InterestArrival& interest) override {
    return !before_forward_.is_none() &&
           is_true(call(before_forward_, Interest{interest, view_.number(interest.name)}));
  }
  bool should_store(const DataArrival& data) override {
    const nb::object answer = call(should_store_, Data{data, view_.number(data.name)});
    if (answer.is_none()) throw std::invalid_argument("should_store returned None, but must return True or False");
    return is_true(answer);
  }
  void after_store(Slot name) override {
    if (!after_store_.is_none()) call(after_store_, view_.number(name));
  }
  void after_evict(Slot name) override {
    if (!after_evict_.is_none()) call(after_evict_, view_.number(name));
  }

  std::optional<Victim> choose_victim() override {
    const Router::Loan loan(router_, view_);
    const nb::object answer = choose_victim_();
    if (answer.is_none()) return std::nullopt;
    try {
      return victim_of(answer);
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument("choose_victim returned " + repr_of(answer) +
                                  ", which is no victim: " + error.what());
    }
  }

 private:
  template <class Argument>
  nb::object call(nb::handle hook, Argument argument) {
    const Router::Loan loan(router_, view_);
    return hook(std::move(argument));
  }

  static bool is_true(nb::handle answer) { return static_cast<bool>(nb::bool_(answer)); }

  [[nodiscard]] Victim victim_of(nb::handle answer) const {
    const bool is_pair = nb::isinstance<nb::tuple>(answer) && nb::len(answer) == 2;
    Victim victim{router_.slot(is_pair ? nb::object(answer[0]) : answer)};
    const std::size_t stored = view_.rank(victim.name);
    if (stored == 0) throw std::invalid_argument("nothing of that name is stored");
    if (is_pair && (!nb::try_cast(answer[1], victim.packets) || victim.packets == 0 || victim.packets > stored))
      throw std::invalid_argument("its packets must be from 1 to the " + std::to_string(stored) + " that are stored");
    return victim;
  }

  RouterView& view_;
  nb::object router_object_;
  Router& router_;
  nb::object on_interest_, before_forward_, should_store_, choose_victim_, after_store_, after_evict_;
};

void bind_arrivals(nb::module_& module) {
  nb::class_<NameParts>(module, "NameParts")
      .def_ro("content", &NameParts::content)
      .def_ro("segment", &NameParts::segment)
      .def_ro("representation", &NameParts::representation)
      .def_ro("generation", &NameParts::generation);
  nb::class_<PathSummary>(module, "PathSummary")
      .def_ro("capacity", &PathSummary::capacity)
      .def_ro("highest_centrality", &PathSummary::highest_centrality)
      .def_ro("routers", &PathSummary::routers);
  nb::class_<Interest>(module, "InterestArrival")
      .def_ro("name", &Interest::number)
      .def_prop_ro("face", [](const Interest& interest) { return static_cast<int>(interest.face); })
      .def_ro("caching_down", &Interest::caching_down)
      .def_ro("is_new_request", &Interest::is_new_request);
  nb::class_<Data>(module, "DataArrival")
      .def_ro("name", &Data::number)
      .def_ro("cached_up", &Data::cached_up)
      .def_ro("served_by_store", &Data::served_by_store)
      .def_ro("above", &Data::above)
      .def_ro("below", &Data::below);
}

template <auto question>
auto about_name(const Router& router, nb::handle name) {
  return (router.view().*question)(router.slot(name));
}

}  // namespace

std::unique_ptr<CachePolicy> make_policy(RouterView& view, nb::handle maker, const PartParameters& values) {
  return std::make_unique<PythonPolicy>(view, maker, values);
}

void bind_policy(nb::module_& module) {
  using namespace nb::literals;
  bind_arrivals(module);
  nb::class_<Router>(module, "RouterView", "What a policy can know of its router.")
      .def("now", [](const Router& router) { return to_seconds(router.view().now().time_since_epoch()); })
      .def("interest_lifetime", [](const Router& router) { return to_seconds(router.lifetime); })
      .def("capacity", [](const Router& router) { return router.capacity; })
      .def("downstream_faces", [](const Router& router) { return router.faces; })
      .def("is_edge", [](const Router& router) { return router.is_edge; })
      .def("centrality", [](const Router& router) { return router.centrality; })
      .def("parts", about_name<&RouterView::parts>, "name"_a)
      .def("extent", about_name<&RouterView::extent>, "name"_a)
      .def("generation_size", about_name<&RouterView::generation_size>, "name"_a)
      .def("weight", about_name<&RouterView::weight>, "name"_a)
      .def("rank", about_name<&RouterView::rank>, "name"_a)
      .def("unsent", &Router::unsent, "name"_a, "face"_a)
      .def("hold", &Router::hold, "name"_a)
      .def("release", &Router::release, "name"_a)
      .def("name", [](const Router& router) { return router.router_name; })
      .def("tag", [](const Router& router) { return router.view().tag(); })
      .def(
          "set_tag", [](const Router& router, double tag) { router.view().set_tag(tag); }, "tag"_a)
      .def("random", [](const Router& router) { return router.view().random(); });
}

}  // namespace popnetcod::python
