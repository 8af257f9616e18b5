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

// Lines for the user.
std::string describe_start(const Problem& problem, const Scales& scales);
std::string describe_rung(const LadderRecord& record, int rung);
std::string describe_mach_trial(const LadderRecord& record);

/// Such as "1.105 ± 0.019": the error to two digits, and the value to the same place.
std::string format_with_error(double value, double error);
/// An error as a percentage of the scale of the record's answer.
std::string format_share(const LadderRecord& record, double error);

}  // namespace knmesh
