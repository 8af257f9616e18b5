#pragma once

#include "case/case.h"

// The law of the wall, and the walls to which a case applies it. The law is Musker's (1979), which
// runs smoothly from the viscous sublayer to the logarithmic layer.

namespace knmesh {

/// The eddy viscosity over the molecular one, at a distance from the wall in wall units.
double eddy_viscosity_ratio(double y_plus);

/// The speed over the friction velocity.
double u_plus(double y_plus);

/// The friction velocity of a flow that has this speed along a wall, at this distance from it.
double friction_velocity(double speed, double distance, double viscosity);

/// A wall function reads the flow this many cells from the wall. The eddies in nearer cells are
/// too poorly resolved, and would shift the logarithmic layer.
inline constexpr double kSamplingHeight = 2;

/// The share of a wall function that acts where the first cells' centres have this y+. It is 0 in
/// the viscous sublayer, which plain no-slip resolves, and 1 from the middle of the buffer layer.
double modelled_share(double y_plus);

/// What the case asks for. Only walls have a wall function, and a staircase has none.
WallFunction wall_function_of(const Case& setup, int face);
WallFunction wall_function_of(const Case& setup, const Body& body);
/// Whether it allows one anywhere.
bool has_wall_functions(const Case& setup);

/// Whether a choice gives a wall function where the cells have this size. `kAuto` does unless
/// `flow.velocity` at the sampling height would leave the first cells in the viscous sublayer.
bool is_used(const Case& setup, WallFunction choice, double spacing);

/// The same for a face by its number or for a body; the faces that do; and whether any wall does.
template <typename Wall>
bool uses_wall_function(const Case& setup, const Wall& wall, double spacing) {
  return is_used(setup, wall_function_of(setup, wall), spacing);
}
FaceSet modelled_faces(const Case& setup, double spacing);
bool uses_wall_functions(const Case& setup, double spacing);

}  // namespace knmesh
