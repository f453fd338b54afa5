#include <algorithm>

#include "binding/parts.hpp"

namespace popnetcod::python {
namespace {

void make_parameter(PartParameter* parameter, const std::string& key, const std::string& kind, double value,
                    const std::vector<std::string>& choices) {
  using Kind = PartParameter::Kind;
  const std::map<std::string, Kind> kinds{
      {"flag", Kind::flag}, {"number", Kind::number}, {"seconds", Kind::seconds}, {"choice", Kind::choice}};
  const bool is_time = kind == "seconds";
  new (parameter) PartParameter{
      key, kinds.at(kind), value, is_time ? 0 : -1e300, is_time ? 3e7 : 1e300, "An argument of the class.", choices};
}

// Registries are copied without the GIL, so they only borrow `maker`: the caller keeps it while anything runs.
void add_part(Registry& parts, const std::string& kind, const std::string& name, nb::handle maker,
              const std::vector<PartParameter>& parameters, const std::string& revision,
              const std::vector<std::string>& flags) {
  const auto has = [&](const char* flag) { return std::ranges::count(flags, flag) > 0; };
  const auto add = [&]<class Info>(PartList<Info>& list, auto make, Info info = {}) {
    info.name = name;
    info.summary = "written in Python";
    info.make = [make, maker](auto& place, const PartParameters& values) { return make(place, maker, values); };
    info.parameters = parameters;
    info.revision = revision;
    list.add(std::move(info));
  };
  if (kind == "CachePolicy")
    add(parts.policies, make_policy,
        PolicyInfo{.needs_centrality = has("needs_centrality"), .mixes_evicted = has("mixes_evicted")});
  if (kind == "Strategy")
    add(parts.strategies, make_strategy,
        StrategyInfo{.spills_over = has("spills_over"), .only_chooses = has("only_chooses")});
  if (kind == "CongestionControl") add(parts.controls, make_control);
  if (kind == "QueueDiscipline") add(parts.queue_disciplines, make_discipline);
  if (kind == "AdaptationRule") add(parts.adaptation_rules, make_rule);
}

}  // namespace

void bind_parts(nb::module_& module) {
  bind_policy(module);
  bind_strategy(module);
  bind_small_parts(module);
  nb::class_<PartParameter>(module, "Parameter").def("__init__", make_parameter);
  nb::class_<Registry>(module, "Registry").def(nb::init<>()).def("add", add_part);
}

}  // namespace popnetcod::python
