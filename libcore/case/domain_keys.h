#pragma once

#include "case/section.h"

namespace knmesh {

/// Reads [domain], which must have a size.
void read_domain(const Section& domain, Case& setup);

/// Reads a point that must be given and lie in the domain, and counts it from the domain's origin.
Vec read_point(const Section& section, std::string_view key, const Case& setup);

}  // namespace knmesh
