#pragma once

#include "case/section.h"

namespace knmesh {

/// Reads [model], [flow] and [initial], whose keys depend on each other.
void read_physics(const Section& root, Case& setup);

/// Refuses the faces, bodies and drives that a compressible or two-phase flow cannot have.
void check_uniform_fluid(const Section& root, const Case& setup);

/// [model] with every key that the fluid takes.
toml::table spelt_out(const Model& model);

/// The key `wall_function` of the model, a wall or a body.
std::optional<WallFunction> read_wall_function(const Section& section, const Model& model);

/// The keys `turbulence_intensity` and `turbulence_length` of an inlet.
InletTurbulence read_inlet_turbulence(const Section& section, const Case& setup);

}  // namespace knmesh
