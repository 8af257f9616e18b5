#pragma once

#include "case/section.h"

namespace knmesh {

/// Reads [model], [flow] and [initial], whose keys depend on each other.
void read_physics(const Section& root, Case& setup);

/// Refuses the faces, bodies and drives that a compressible or two-phase flow cannot have.
void check_uniform_fluid(const Section& root, const Case& setup);

/// [model] with every key that the fluid takes.
toml::table spelt_out(const Model& model);

}  // namespace knmesh
