#pragma once

#include "run/job.h"

namespace knmesh {

/// The results of a job that are returned as well as written.
struct JobResult {
  /// The case as it was run, with the final automatic choices.
  Case setup;
  /// The final mesh, which differs from the job's if the run was adaptive.
  Mesh mesh;
  RunSummary summary;
  Records records;
  std::optional<MeshHistory> mesh_history;
};

/// All ranks. Runs or resumes a job, with checkpoints, and writes its output.
JobResult simulate(Job job, const JobSettings& settings, const Console& console);

}  // namespace knmesh
