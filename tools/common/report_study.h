#pragma once

#include "common/report.h"
#include "gridstudy/sweep_record.h"

namespace knmesh {

/// Adds a grid study's answers, the contributions to their errors, and its meshes.
void report_study(const StudyRecord& record, const CaseUnits& units, Report& report);

/// Adds the answers at each point. `output` is the sweep's result.
void report_sweep(const SweepRecord& record, const std::filesystem::path& output, Report& report);

}  // namespace knmesh
