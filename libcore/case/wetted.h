#pragma once

#include <vector>

#include "case/patches.h"
#include "mesh/mesh.h"

namespace knmesh {

/// The leaves next to an inlet or an outlet. For a port, only those at its sample points are found.
std::vector<Mesh::Leaf> leaves_on(const Case& setup, const Mesh& mesh, int patch);

/// The area of a port, or the part of a face's area that borders fluid cells.
double open_area(const Case& setup, const Mesh& mesh, int patch);

/// The centroid of the part of a face that borders fluid cells.
Vec open_centre(const Case& setup, const Mesh& mesh, int face);

}  // namespace knmesh
