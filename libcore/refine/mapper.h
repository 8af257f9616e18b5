#pragma once

#include "mesh/field.h"
#include "mesh/mesh.h"
#include "refine/level_rule.h"

namespace knmesh {

/// The scale `a` under a budget or a threshold: a level for each factor of 4 in the sensor.
inline constexpr double kDefaultScale = 0.5;

struct RefinementMap {
  Mesh mesh;
  LevelRule rule;
};

/// Cells per reference length on the coarsest level: `mesh.base`, or else half the uniform run's
/// resolution if that fits the domain, or else the whole of it.
double base_resolution(const Case& flow);

/// Turns a sensor on any mesh of the case's domain into levels, as `flow.mesh` asks.
///
/// No cell is coarser than a sensor cell that it overlaps asks, each level keeps its margin around
/// such cells, the wall buffer is kept, and the result is balanced. Under a budget it is the finest
/// such mesh of its scale that fits; if the buffer alone does not fit, an InputError gives the
/// smallest budget that works.
RefinementMap make_map(const Case& flow, const Mesh& sensor_mesh, const Field& sensor);

}  // namespace knmesh
