#pragma once

#include "case/case.h"

// The choice of the collision operator, the turbulence model and absorbing walls.

namespace knmesh {

/// Every collision operator is stable below this cell Reynolds number.
inline constexpr double kMostCellReynolds = 12;

/// Whether the flow needs the exact walls of TRT on such a mesh, and is viscous enough for it.
bool is_slow_flow(const Case& setup, double coarsest_spacing, int levels);

/// Chooses the collision of an automatic model for a mesh with this coarsest cell size. A slow flow
/// gets TRT, a large-eddy simulation or a fast flow in a 3D vessel the cumulant collision, and any
/// other flow the regularised collision, which is far more stable than TRT.
void choose_collision(Case& setup, double coarsest_spacing, int levels);

/// Whether a face is a slip wall that absorbs sound. This is the default in a wind tunnel, that is,
/// in a case with an inlet face, an outlet face and a body in the stream.
bool absorbs_sound(const Case& setup, int face);

/// Whether the Reynolds number is high enough for a wake, or the flow in a duct or a box, to be
/// turbulent. `subject` is as in `body_scale`.
bool may_be_turbulent(const Case& setup, const Body* subject);

/// Whether the flow past a body is laminar, but fast enough for its wake to oscillate.
bool may_shed_vortices(const Case& setup);

/// Whether the user has named neither a turbulence model nor a collision operator.
bool may_choose_turbulence(const Case& setup);

/// Whether knmesh chooses a large-eddy simulation.
bool needs_les(const Case& setup, const Body* subject);

}  // namespace knmesh
