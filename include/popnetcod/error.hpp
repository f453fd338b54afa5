#pragma once

#include <stdexcept>

#include "popnetcod/export.hpp"

namespace popnetcod {

/// A bad setting, argument or input file. The message names the place and the cause.
/// Failures that are not the caller's doing are other kinds of std::exception.
class POPNETCOD_API InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The work was stopped on request, before its end; or a handled SIGINT came while it waited on a pipe.
class POPNETCOD_API Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("interrupted") {}
};

}  // namespace popnetcod
