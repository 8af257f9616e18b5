#pragma once

#include "ladder/record.h"
#include "page/html.h"

namespace knmesh::page {

/// The value, the parts of its error, and what those leave out.
void add_answer(Html& html, const LadderRecord& record);
/// The value on each mesh.
void add_convergence(Html& html, const LadderRecord& record);

}  // namespace knmesh::page
