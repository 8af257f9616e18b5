#pragma once

#include <vector>

#include "case/case.h"
#include "geometry/openings.h"

namespace knmesh {

/// Triangles of a body in the domain's coordinates, with normals that point out of the body.
using Triangles = std::vector<Triangle>;

/// The open ends and flat caps of a body. Every flat face of a primitive is one.
std::vector<Triangles> openings_of(const Body& body, const Domain& domain,
                                   double edge_cosine = kSharpCosine);

/// The triangles of the patches with this name, if the body has any.
Triangles patch_of(const Body& body, const Domain& domain, std::string_view name);

}  // namespace knmesh
