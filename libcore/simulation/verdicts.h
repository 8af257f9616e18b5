#pragma once

#include "base/warning.h"
#include "simulation/job.h"

namespace knmesh {

/// All ranks. Warnings about the flow that a sensing job begins with, which the solver holds.
Warnings doubts_about_start(const Job& job, const Solver& solver);

/// Warnings about a job that has ended.
Warnings verdicts(const Job& job, const JobSettings& settings, const Solver& solver,
                  const RunSummary& summary, const Records& records);

}  // namespace knmesh
