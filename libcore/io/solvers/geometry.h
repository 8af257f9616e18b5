#pragma once

#include <string>
#include <vector>

#include "case/case.h"
#include "mesh/mesh.h"

// What a mesh generator that refines cell by cell needs to know. All points here are counted from
// the case's origin.

namespace knmesh {

/// The wall of a body, or one of its ports. Together those of a body are closed, unless it has
/// thin sheets.
struct BoundarySurface {
  /// Of letters, digits and underscores, and unlike that of any other surface or face.
  std::string name;
  bool is_wall = true;
  std::vector<Triangle> triangles;
  /// The coarsest level of the mesh along it.
  int level = 0;
};

std::vector<BoundarySurface> boundary_surfaces(const Case& setup, const Mesh& mesh);

/// Boxes that hold the centres of all cells on a level from 1 on, and of no others. They lie a
/// little within those cells, so that they touch neither each other nor any other cell.
std::vector<Bounds> refinement_boxes(const Mesh& mesh, int level);

/// A point in the fluid that is far from the walls, and on no face of a cell.
Vec point_in_fluid(const Case& setup, const Mesh& mesh);

}  // namespace knmesh
