#pragma once

#include <string>
#include <vector>

#include "case/case.h"
#include "mesh/mesh.h"

namespace knmesh {

/// The cells among `cells` whose centres are solid.
CellSet solid_cells(const Solid& solid, const Grid& grid, const CellSet& cells);

/// The cells, solid or not, whose centres are within `distance` of the surface.
/// It is faster with a `slack`, and may then add cells that are up to that much further away.
CellSet cells_near(const Solid& solid, const Grid& grid, double distance, double slack = 0);

/// No link of a cell meets a surface that is further from its centre than this.
inline double link_reach(const Grid& grid) { return 1.01 * grid.diagonal(); }

/// The cells that may have a link to a neighbour through the surface of any of the bodies.
CellSet cells_at_bodies(const std::vector<Body>& bodies, const Grid& grid);

/// Finds the solid cells of each level from the bodies themselves, never from another level. It
/// remembers the rows that it has seen, so many meshes cost little more than one.
class Voxeliser {
 public:
  /// The bodies must outlive it.
  Voxeliser(const std::vector<Body>& bodies, const Grid& base) : bodies_(bodies), base_(base) {}

  CellSet solid_among(int level, const CellSet& cells);

  /// The mesh of these splits, without its solid cells.
  Mesh mesh(Splits splits = {});

 private:
  struct Rows {
    CellSet seen;
    CellSet solid;
  };

  const std::vector<Body>& bodies_;
  Grid base_;
  std::array<Rows, kMostLevels> levels_;
};

/// The case's uniform grid, without its solid cells.
Mesh uniform_mesh(const Case& flow);

/// A message for each body that is thinner, wholly or in part, than the grid's cells.
std::vector<std::string> thin_parts(const Case& flow, const Grid& grid);

}  // namespace knmesh
