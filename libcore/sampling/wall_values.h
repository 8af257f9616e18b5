#pragma once

#include "mesh/field.h"
#include "sampling/wall_mesh.h"

namespace knmesh {

/// An instantaneous or time-averaged flow.
struct WallFlow {
  const Field& velocity;
  const Field& pressure;
  /// The time interval that the flow covers, in the case's units.
  Interval time;
  /// What Windkessels add to the reference pressure.
  double level = 0;
};

struct WallValues {
  /// The fields pressure, pressure_coefficient, wall_shear_stress and y_plus, by piece.
  ///
  /// The stress is the force per area that the fluid exerts along the wall. y+ is that of a point
  /// half a cell from the wall, which is where the first cell centre lies on average.
  std::vector<Field> fields;
  /// The fraction of the area that faces no fluid cell, as in a crevice. Such pieces get no shear
  /// stress, and the pressure of the nearest cells or else the reference pressure.
  double unresolved = 0;
};

/// Extrapolates the flow to the wall with `WallStencils`.
WallValues wall_values(const Case& setup, const Mesh& mesh, const WallMesh& wall,
                       const WallFlow& flow);

}  // namespace knmesh
