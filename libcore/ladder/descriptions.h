#pragma once

#include "ladder/problem.h"
#include "ladder/record.h"

namespace knmesh {

// Lines that tell the user how a ladder is going.
std::string describe_start(const Problem& problem, const Scales& scales);
std::string describe_rung(const LadderRecord& record, int rung);
std::string describe_mach_trial(const LadderRecord& record);

/// Such as "1.105 ± 0.019": the error to two digits, and the value to the same place.
std::string format_with_error(double value, double error);
/// An error as a percentage of the scale of the record's answer.
std::string format_share(const LadderRecord& record, double error);

}  // namespace knmesh
