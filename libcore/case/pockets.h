#pragma once

#include "case/case.h"
#include "mesh/mesh.h"

namespace knmesh {

/// Makes the cells solid that a body in a stream seals off against a wall of the domain, such as a
/// recess in its base. Their pressure would have no meaning, and yet would push on the body.
Mesh without_pockets(const Case& setup, Mesh mesh);

}  // namespace knmesh
