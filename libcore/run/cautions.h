#pragma once

#include <string>
#include <vector>

#include "mesh/mesh.h"

namespace knmesh {

/// Reasons to doubt what a run on this mesh will give, from its finest level's settings.
std::vector<std::string> cautions(const Case& setup, const Mesh& mesh);

}  // namespace knmesh
