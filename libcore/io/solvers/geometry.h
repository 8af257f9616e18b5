#pragma once

#include <map>
#include <string>
#include <vector>

#include "case/case.h"
#include "mesh/mesh.h"

// The geometry for generators that refine cell by cell. Points are relative to the case's origin.

namespace knmesh {

/// One patch of a body's wall, or one of its ports. Together they form a closed surface, unless the
/// body has thin sheets.
struct BoundarySurface {
  std::string given_name;
  bool is_wall = true;
  std::vector<Triangle> triangles = {};
  /// This has only ASCII letters, digits and underscores, and is unique among surfaces and faces.
  std::string name = {};
  /// The coarsest level of the mesh along this surface.
  int level = 0;
};

std::vector<BoundarySurface> boundary_surfaces(const Case& setup, const Mesh& mesh);

/// The given name of each surface that has another, by that other name.
std::map<std::string, std::string> renamed(const std::vector<BoundarySurface>& surfaces);

/// Boxes that contain the centres of exactly the children of the `split` cells. They are inset
/// slightly, so that they touch neither each other nor any other cell.
std::vector<Bounds> refinement_boxes(const CellSet& split, double spacing);

/// A point in each separate region of the fluid, far from the walls and on no face of a cell.
/// Sealed regions with under 1% of the fluid are left out.
std::vector<Vec> points_in_fluid(const Case& setup, const Mesh& mesh);

}  // namespace knmesh
