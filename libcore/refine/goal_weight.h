#pragma once

#include "case/case.h"
#include "mesh/field.h"
#include "mesh/mesh.h"

namespace knmesh {

/// Returns `mesh.goal`. Without that key there is a goal only if the scale is chosen automatically
/// under a budget: the forces if a body lies in a stream, and otherwise the flow.
MeshGoal mesh_goal(const Case& setup);

/// Multiplies a sensor by a weight from 0 to 1 for the effect of a local error on the goal. The
/// weight is 0 in a sponge, whose flow is not physical. For the forces, it also falls with the
/// square of the distance from the bodies and their near wakes.
Field weighted_for_goal(Field sensor, const Case& setup, const Leaves& leaves, MeshGoal goal);

/// The self-weighted mean of a sensor K: the integral of K^2 divided by the integral of K. Neither
/// a peak at a corner nor a calm far field changes it much. With a `power` of 2 the weight is
/// the dissipation, and with 0 it is the volume.
double typical_value(const Field& sensor, const Leaves& leaves, int power = 1);

/// The error of a mesh in a stream, as the squared cell size of a uniform grid that would have the
/// same. A cell's error is its size squared times the sensor cubed, as `kLevelsPerOctave` assumes.
double modelled_error(const Field& sensor, const Leaves& sensed, const Mesh& mesh);

}  // namespace knmesh
