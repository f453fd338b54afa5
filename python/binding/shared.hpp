#pragma once

#include <mutex>

#include "binding/binding.hpp"

namespace popnetcod::python {

/// An object of the codec. Python's threads take turns at one, and run side by side on several.
template <class Object>
class Shared {
 public:
  explicit Shared(Object object) : object_(std::move(object)) {}

  /// For work that is shorter than the wait to get the GIL back.
  template <class Work>
  auto briefly(Work work) {
    const std::scoped_lock lock(mutex_);
    return work(object_);
  }

  /// Gives up the GIL, so `work` must not touch Python's objects.
  template <class Work>
  auto at_length(Work work) {
    const nb::gil_scoped_release released;
    return briefly(work);
  }

 private:
  std::mutex mutex_;
  Object object_;
};

inline std::size_t not_negative(const char* what, std::int64_t value) {
  if (value < 0) throw InputError(std::string("codec: ") + what + " is negative");
  return static_cast<std::size_t>(value);
}

inline std::uint64_t seed_of(nb::handle given) {
  if (PyIndex_Check(given.ptr()) == 0) throw nb::type_error("codec: the seed must be an integer");
  const nb::object number = nb::steal(PyNumber_Index(given.ptr()));
  if (!number.is_valid()) throw nb::python_error();
  std::uint64_t seed = 0;
  if (!nb::try_cast(number, seed)) throw InputError("codec: the seed must be from 0 to 2**64 - 1");
  return seed;
}

}  // namespace popnetcod::python
