#pragma once

#include "ladder/problem.h"
#include "ladder/record.h"
#include "ladder/stopping_rule.h"

// The changes to a case that make each stage of a rung, as they could be given with --set.

namespace knmesh {

/// For all rungs: the turbulence model, the walls that need no finest cells, and a uniform grid of
/// this resolution on the same domain.
Overrides case_settings(const Problem& problem, const Scales& scales, double resolution);

/// The sensor of a rung's map, and how it is weighted. The first rung has no flow to go by.
Overrides sensor_settings(const Problem& problem, const Scales& scales, bool has_flow);

/// The whole of [mesh]. That weighted sensor gets the finest level from the value `strong`.
Overrides mesh_settings(const Problem& problem, const Scales& scales, const RungPlan& plan,
                        bool has_flow, double strong);

/// The lattice velocity and [time] of a run whose length is left to a `GoalMonitor`.
Overrides run_settings(const Problem& problem, const Scales& scales, const RungPlan& plan,
                       bool is_warm);

/// How long the flow of a rung is sensed.
Overrides sensing_settings(const Problem& problem, const Scales& scales, const Rung& rung);

/// When a run may stop, given the rungs before it.
StoppingTerms stopping_terms(const Problem& problem, const Scales& scales, const RungPlan& plan,
                             std::span<const Rung> earlier);

}  // namespace knmesh
