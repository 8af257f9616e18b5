#pragma once

#include "ladder/planner.h"

namespace knmesh {

/// What has ended a ladder before its tolerance was met.
enum class Limit { kSeconds, kCells, kMemory, kDivergence };

/// Whether a ladder needs no further rung: its tolerance is met, or its goal has proved to be zero.
bool is_finished(const LadderRecord& record);

/// Fills in the answer, the warnings and what the error bar leaves out.
void conclude(LadderRecord& record, const Problem& problem, const Planner& planner,
              std::optional<Limit> limit);

}  // namespace knmesh
