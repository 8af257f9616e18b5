#pragma once

#include "gridstudy/problem.h"
#include "gridstudy/record.h"

namespace knmesh {

/// A trial that is still to be run.
struct TrialPlan {
  TrialKind kind;
  /// An index into `StudyRecord::meshes`.
  int mesh;
  /// The changes to that mesh's case, for each run of the trial.
  std::vector<Overrides> runs;
};

/// The next trial that the current family of meshes needs, if any. `tries_velocity` says that its
/// lattice velocity is the user's, and that no bound shows the error from that to be small.
std::optional<TrialPlan> next_trial(const Problem& problem, const StudyRecord& record,
                                    bool tries_velocity);

}  // namespace knmesh
