#pragma once

#include "common/tool.h"
#include "simulation/job.h"

namespace knmesh {

/// All ranks. Prints what a job would take, and its warnings.
void report_dry_run(const Tool& tool, const Job& job, const JobSettings& settings);

}  // namespace knmesh
