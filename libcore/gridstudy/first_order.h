#pragma once

#include <optional>

#include "callbacks/records.h"
#include "case/sharp_edges.h"
#include "mesh/field.h"
#include "mesh/mesh.h"

// A port or a sharp edge acts up to about half a cell from its place. That error is of first order
// in the cell size, but is small if most of the pressure is lost elsewhere. All errors here are
// relative.

namespace knmesh {

/// The least error of a flow between ports, with one cell per reference length.
double least_port_error(const Case& setup);

/// A bound on the error that the inlets and outlets have caused in a run. There is none unless
/// developed flow enters through ports, and leaves through ports.
std::optional<double> most_port_error(const Case& setup, const Mesh& mesh, const Records& records);

/// A bound on the error that sharp edges cause in the loss of a flow with this Knudsen sensor.
double most_edge_error(std::span<const Edge> edges, const Mesh& mesh, const Field& knudsen);

}  // namespace knmesh
