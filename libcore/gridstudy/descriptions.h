#pragma once

#include "gridstudy/problem.h"
#include "gridstudy/sweep_record.h"

namespace knmesh {

// These are the progress messages of a grid study.
std::string describe_start(const Problem& problem, const Scales& scales, const StudyRecord& record);
std::string describe_mesh(const StudyRecord& record, int index, const CaseUnits& units);
std::string describe_trial(const StudyRecord& record, const Trial& trial);

/// The fluid, the speed, the Reynolds number, the angles and the size of a flow.
std::vector<FlowCondition> conditions_of(const Case& setup);

/// Rounds the error to two digits and the value to the same place, as in "1.105 ± 0.019".
std::string format_with_error(double value, double error);
/// The value, with its error bar if it has one. The unit gets a prefix, as in "4.27 ± 0.05 µN".
std::string format_answer(const Answer& answer, const std::string& unit = "", double factor = 1);
/// The final answer with its unit, and what it stands for if it is a coefficient.
std::string format_answer(const StudyGoal& goal);
std::string format_dimensional(const StudyGoal& goal);
/// Such as "2%", or "2% of flow.velocity".
std::string format_tolerance(const StudyRecord& record);
/// Formats an error as a percentage of the final answer, or else "of the whole force".
std::string format_share(const StudyRecord& record, double error, bool says_of_what = true);

}  // namespace knmesh
