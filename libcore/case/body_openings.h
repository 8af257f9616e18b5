#pragma once

#include <vector>

#include "case/case.h"

namespace knmesh {

/// Some triangles of a body, in their place in the domain. They face out of what it encloses.
using Triangles = std::vector<Triangle>;

/// The open ends and flat caps of a body. Every flat face of a primitive is one.
std::vector<Triangles> openings_of(const Body& body, const Domain& domain);

/// The triangles of the patches with this name, if the body has any.
Triangles patch_of(const Body& body, const Domain& domain, std::string_view name);

}  // namespace knmesh
