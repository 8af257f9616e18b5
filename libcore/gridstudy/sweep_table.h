#pragma once

#include "gridstudy/sweep_record.h"

namespace knmesh {

using TextTable = std::vector<std::vector<std::string>>;

/// The name of a goal among those of its study, with its owner if they have several.
std::string short_name(const StudyRecord& record, std::size_t goal);

/// A header and a row for each point, with rounded values and their bars, for people to read.
TextTable sweep_table(const SweepRecord& record);

/// Sentences on what the table's coefficients are based on, and on its asterisks.
std::vector<std::string> sweep_notes(const SweepRecord& record);

/// The warnings of all points. One that only some of them have says which.
Warnings sweep_warnings(const SweepRecord& record);

/// The table as CSV, with all digits, SI units, and a column for each error.
std::string sweep_csv(const SweepRecord& record);

}  // namespace knmesh
