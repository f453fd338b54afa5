#pragma once

#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>

#include <cmath>
#include <stdexcept>

#include "binding/binding.hpp"

// Parts in Python. A run with one has a single thread, which holds the GIL. A maker takes a part's place and the
// parameters, and returns a callable for each hook, or None for one that does nothing.
namespace popnetcod::python {

std::unique_ptr<CachePolicy> make_policy(RouterView& view, nb::handle maker, const PartParameters& values);
std::unique_ptr<Strategy> make_strategy(NodeView& view, nb::handle maker, const PartParameters& values);
std::unique_ptr<CongestionControl> make_control(const ClientFace& face, nb::handle maker, const PartParameters& values);
std::unique_ptr<QueueDiscipline> make_discipline(LinkView& view, nb::handle maker, const PartParameters& values);
std::unique_ptr<AdaptationRule> make_rule(const Player& player, nb::handle maker, const PartParameters& values);

void bind_policy(nb::module_& module);
void bind_strategy(nb::module_& module);
void bind_small_parts(nb::module_& module);

inline std::string repr_of(nb::handle object) { return nb::repr(object).c_str(); }
inline double seconds_of(Instant time) { return to_seconds(time.time_since_epoch()); }

/// At most about thirty years either way.
inline Duration duration_of(double seconds) {
  if (std::isnan(seconds)) throw std::invalid_argument("a time is not a number");
  return Duration(std::llround(std::clamp(seconds, -1e9, 1e9) * 1e9));
}

/// A hook's answer, or an error that says what it should have been.
template <class T>
T answer_as(nb::handle answer, const char* hook, const char* wanted) {
  T value{};
  if (nb::isinstance<bool>(answer) || !nb::try_cast(answer, value))
    throw std::invalid_argument(std::string(hook) + " returned " + repr_of(answer) + ", but must return " + wanted);
  return value;
}

/// Python can keep an object for as long as it likes, so it gets a view only for the time of a hook.
template <class View>
class Lent {
 public:
  class Loan {
   public:
    Loan(Lent& lent, View& view) : lent_(lent) { lent_.view_ = &view; }
    Loan(const Loan&) = delete;
    Loan& operator=(const Loan&) = delete;
    ~Loan() { lent_.view_ = nullptr; }

   private:
    Lent& lent_;
  };

  [[nodiscard]] View& view() const {
    if (view_ == nullptr)
      throw std::runtime_error("a router, node or link can be asked only while a hook of its own part runs");
    return *view_;
  }

 private:
  View* view_ = nullptr;
};

}  // namespace popnetcod::python
