#pragma once

#include <filesystem>
#include <optional>
#include "simulation/job.h"

namespace knmesh {

/// About how many bytes all ranks together take to run a job on a mesh.
double job_bytes(const Job& job, const Mesh& mesh);

/// A warning if the disk may not hold the output, which is in the working folder if it is empty.
std::optional<Warning> lack_of_disk_space(const Job& job, const Mesh& mesh,
                                          const std::filesystem::path& output);
/// Throws a RunError if it cannot even hold the populations.
void require_disk_space(const Job& job, const Mesh& mesh, const std::filesystem::path& output);

struct JobEstimate {
  /// Of the coarsest level, if the flow is not steady before.
  Index steps;
  double updates;
  double mlups;
  double seconds;
  double memory_bytes;
  double disk_bytes;
};

/// All ranks. It takes a short trial of the machine's speed.
JobEstimate estimate_job(const Job& job, std::optional<Index> most_steps);

}  // namespace knmesh
