#pragma once

#include "case/case.h"

// The choice of cell sizes.

namespace knmesh {

/// The length over which the flow around the bodies varies. `subject` is the body in the stream
/// whose forces are wanted; if it is null, the result is the median over all such bodies.
std::optional<double> body_scale(const Case& setup, const Body* subject);

/// The coarsest mesh that resolves the main features of a flow.
struct CoarsestMesh {
  /// Cells per reference length at the walls, and far from them.
  double resolution = 0;
  double base = 0;
  /// The same for the coarsest cells that the passages allow, where the flow is slow.
  double least_base = 0;
  /// The layers of finest cells around a body.
  double wall_buffer = 0;
  /// Cells get the finest level where the sensor exceeds this multiple of its `typical_value`.
  double finest_from = 1;
};

CoarsestMesh coarsest_mesh(const Case& setup, const Body* subject, bool is_turbulent);

/// Cells per reference length on the coarsest level: `mesh.base`, or else half the uniform run's
/// resolution if that fits the domain, or else the whole of it.
double base_resolution(const Case& setup);

}  // namespace knmesh
