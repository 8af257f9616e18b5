#pragma once

#include "solver/storage/level_cells.h"

namespace knmesh {

/// What the ranks of an MPI run would hold and receive, measured by cutting a mesh up in one
/// process, and the efficiency that a cost model projects from that.
struct Projection {
  /// Of the worst rank for each, in a step of the coarsest level: the updates of its own cells over
  /// the mean, and those of its halo over its own.
  double own = 0;
  double halo = 0;
  double bytes = 0;
  double messages = 0;
  double efficiency = 0;
  /// If nothing were done while messages travel.
  double without_overlap = 0;
};

/// A step of the coarsest level takes `seconds` on one core, and each rank is one such core.
Projection project(const Case& setup, const Mesh& mesh, int ranks, double seconds);

/// Measures those seconds.
double seconds_on_one_core(const Case& setup, const Mesh& mesh);

}  // namespace knmesh
