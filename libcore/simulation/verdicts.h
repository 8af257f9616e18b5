#pragma once

#include "simulation/job.h"

namespace knmesh {

/// Warnings about a job that has ended.
std::vector<std::string> verdicts(const Job& job, const JobSettings& settings, const Solver& solver,
                                  const RunSummary& summary, const Records& records);

}  // namespace knmesh
