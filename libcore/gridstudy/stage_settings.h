#pragma once

#include "gridstudy/problem.h"
#include "gridstudy/record.h"
#include "run/goal_monitor.h"

// The overrides for each stage of a grid study, in the form that --set takes.

namespace knmesh {

struct RunRequest {
  MeshPlan plan;
  /// The first mesh of its family, whose collision it keeps.
  MeshPlan first;
  std::filesystem::path map = {};
  /// The run to start from. It is empty for a cold start.
  std::filesystem::path from = {};
  /// Whether that run is of another case, whose bodies and domain may differ.
  bool is_from_neighbour = false;
  std::filesystem::path output = {};
  StoppingCriteria criteria;
  TimeLimit time_limit;
  /// See `GoalMonitor::Settings`.
  double watched_periods = 0;
  /// Whether no earlier run of this flow was unsteady, and whether the flow is known to be steady.
  bool may_be_steady = false;
  bool is_steady = false;
  /// `MeshRun::slowest_time` of the mesh before, or 0.
  double slowest_time = 0;
  /// Whether a run of this study has diverged.
  bool is_fragile = false;
};

/// The settings common to all meshes: the turbulence model, the walls that need no wall buffer, and
/// a uniform grid of this resolution on the same domain.
Overrides case_settings(const Problem& problem, const Scales& scales, double resolution);

/// The sensor for a map, and its weighting. `has_flow` is false for a pilot mesh.
Overrides sensor_settings(const Problem& problem, const Scales& scales, bool has_flow);

/// The whole [mesh] section. Cells whose weighted sensor reaches `strong` get the finest level.
/// `first` is the first mesh of the plan's family.
Overrides mesh_settings(const Problem& problem, const Scales& scales, const MeshPlan& plan,
                        const MeshPlan& first, bool has_flow, double strong);

/// The automatic collision depends on the cell size, but a family needs one discretisation. This is
/// the one for its first mesh.
Collision collision_of(const Problem& problem, const MeshPlan& first);

/// Whether a refined 2D mesh has so little viscosity on its coarsest level that only the
/// regularised collision damps the noise of its interfaces.
bool is_fast_planar(const Problem& problem, const MeshPlan& first);

/// The lattice velocity, the collision and [time] of a run whose length is left to a `GoalMonitor`.
Overrides run_settings(const Problem& problem, const Scales& scales, const RunRequest& request);

/// The relative error that single precision would add up to in a run.
double round_off_in_float(const Problem& problem, const Scales& scales, const RunRequest& request);

/// The stopping criteria for a run, given the runs on the coarser meshes of the same domain.
/// `of_leading_goal` are those runs as `Planner::record` has them.
StoppingCriteria stopping_criteria(const Problem& problem, const Scales& scales,
                                   const MeshPlan& plan, std::span<const MeshRun> earlier,
                                   std::span<const MeshRun> of_leading_goal);

}  // namespace knmesh
