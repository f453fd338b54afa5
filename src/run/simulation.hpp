#pragma once

#include "run/run.hpp"

namespace popnetcod::run {

/// One process's part of a run, in one of the engines.
class Simulation {
 public:
  /// All of it outlasts the simulation.
  struct Setup {
    const plan::Plan& plan;
    const RunOptions& options;
    const BackendChoice& backends;
    host::Cluster& cluster;
    const Observation& observation;
  };

  virtual ~Simulation() = default;
  /// It is collective, and is called once.
  virtual measure::Record run() = 0;
};

// Each has a folder of its own.
std::unique_ptr<Simulation> packet_simulation(const Simulation::Setup& setup);
std::unique_ptr<Simulation> request_simulation(const Simulation::Setup& setup);

}  // namespace popnetcod::run
