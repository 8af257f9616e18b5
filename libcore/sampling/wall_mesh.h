#pragma once

#include <span>
#include <vector>

#include "case/case.h"
#include "mesh/mesh.h"

namespace knmesh {

/// The wetted walls of a case's bodies, in pieces no larger than the cells beside them. A sheet has
/// a piece for each of its sides. Ports, and all that is buried or outside the domain, are left
/// out.
struct WallMesh {
  /// A convex polygon, or in 2D a segment.
  struct Piece {
    /// The corners run anticlockwise about `normal`.
    std::vector<Vec> corners;
    Vec centre;
    /// The normal points into the fluid.
    Vec normal;
    /// In 2D this is the length.
    double area;
    int body;
    /// The level and the cell that contain the centre.
    int level;
    Cell cell;
  };

  /// The corners that pieces share, on one side of one body.
  struct Vertices {
    std::vector<Vec> points;
    /// The vertex indices of each piece's corners.
    std::vector<std::vector<Index>> of_piece;
  };

  /// The pieces of one cell are consecutive.
  std::vector<Piece> pieces;

  /// Merges corners that are closer together than `tolerance`.
  [[nodiscard]] Vertices vertices(double tolerance) const;
  /// Averages `rows`, one for each piece, to the vertices, weighted by area.
  [[nodiscard]] std::vector<double> on_vertices(const Vertices& vertices,
                                                std::span<const double> rows) const;
};

WallMesh make_wall_mesh(const Case& setup, const Mesh& mesh);

/// The pieces of some `parts` of one body, in no order. A primitive gets facets of size `facet`.
std::vector<WallMesh::Piece> wall_pieces(const Case& setup, const Mesh& mesh, int body, Parts parts,
                                         double facet);

}  // namespace knmesh
