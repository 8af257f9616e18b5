#pragma once

#include <optional>

#include "common/tool.h"
#include "mesh/mesh.h"

namespace knmesh {

/// About the peak memory of a run, or of the sensing that goes on from one, on all ranks.
double job_bytes(const Case& setup, const Mesh& mesh, bool sensing);

/// All ranks. Prints what such a job would take, without allocating it.
void report_dry_run(const Tool& tool, const Case& setup, const Mesh& mesh, bool sensing,
                    std::optional<Index> most_steps);

}  // namespace knmesh
