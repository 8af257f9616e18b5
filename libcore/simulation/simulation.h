#pragma once

#include "simulation/job.h"

namespace knmesh {

/// What a job has found, besides its file.
struct JobResult {
  /// The last one, if the mesh has followed the flow.
  Mesh mesh;
  RunSummary summary;
  Records records;
  std::optional<MeshHistory> mesh_history;
  /// As `Solver::density_corrected`.
  double mass_corrected;
};

/// All ranks. Runs or resumes a job, with checkpoints, and writes its output.
JobResult simulate(const Job& job, const JobSettings& settings, const Console& console);

}  // namespace knmesh
