#pragma once

#include "common/report.h"
#include "ladder/record.h"

namespace knmesh {

/// Adds a ladder's answer, the parts of its error, and its meshes.
void report_ladder(const LadderRecord& record, Report& report);

}  // namespace knmesh
