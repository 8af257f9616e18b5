#pragma once

#include "common/tool.h"
#include "io/reader.h"
#include "page/html.h"

namespace knmesh::page {

// Each adds a section on a run, if the run has anything to show in it.

void add_mesh(Html& html, const Reader& run);
void add_flow(Html& html, const Reader& run);
/// The forces and the values on the walls. The tool gets any warning about those.
void add_bodies(Html& html, const Tool& tool, const Reader& run);
void add_ports(Html& html, const Reader& run);

}  // namespace knmesh::page
