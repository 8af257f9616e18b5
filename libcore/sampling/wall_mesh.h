#pragma once

#include <span>
#include <vector>

#include "case/case.h"
#include "mesh/mesh.h"

namespace knmesh {

/// The wetted walls of a case, in pieces no larger than the cells beside them. A sheet has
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
    /// The index of a body, or a `wall_of_face`.
    int wall;
    /// The level and the cell that contain the centre.
    int level;
    Cell cell;
  };

  /// The corners that pieces share, on one side of one wall.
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

/// The walls are numbered with the bodies first, and then the faces of the domain.
inline int wall_of_face(const Case& setup, int face) {
  return static_cast<int>(setup.bodies.size()) + face;
}
inline std::optional<int> face_of_wall(const Case& setup, int wall) {
  const int face = wall - wall_of_face(setup, 0);
  return face < 0 ? std::nullopt : std::optional(face);
}
std::string name_of_wall(const Case& setup, int wall);

/// The walls of the bodies, and if `with_faces` those of the domain.
WallMesh make_wall_mesh(const Case& setup, const Mesh& mesh, bool with_faces = false);

/// The pieces of some `parts` of one body, in no order. A primitive gets facets of size `facet`.
std::vector<WallMesh::Piece> wall_pieces(const Case& setup, const Mesh& mesh, int body, Parts parts,
                                         double facet);

}  // namespace knmesh
