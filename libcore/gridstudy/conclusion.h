#pragma once

#include "checks/checks.h"
#include "gridstudy/planner.h"

namespace knmesh {

bool is_within_tolerance(const StudyRecord& record, const Answer& answer);

/// Whether the study needs no finer mesh: each goal meets the tolerance, or has proved to be zero.
bool is_finished(const StudyRecord& record);

/// Fills in the answers, the warnings and what the error bar leaves out.
void conclude(StudyRecord& record, const Problem& problem, const Scales& scales,
              std::optional<Limit> limit);

}  // namespace knmesh
