#include "sampling/wall_mesh.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "base/parallel.h"
#include "geometry/polygon.h"

namespace knmesh {
namespace {

using Piece = WallMesh::Piece;

/// Cuts the triangles of one body, or a face of the domain, along the planes of the mesh.
class WallCutter {
 public:
  WallCutter(const Case& setup, const Mesh& mesh, int body, std::vector<Piece>& pieces)
      : setup_(setup),
        mesh_(mesh),
        body_(body),
        tolerance_(setup.domain().tolerance()),
        pieces_(pieces) {}

  void add(Triangle triangle, const Vec& move) {
    for (Vec& corner : triangle) corner = corner + move;
    std::vector<Vec> polygon(triangle.begin(), triangle.end());
    normal_ = vector_area(triangle);
    if (setup_.dimension == 2) {
      const auto segment = planar_cut(triangle);
      if (!segment) return;
      polygon = {(*segment)[0], (*segment)[1]};
      normal_ = cross(polygon[1] - polygon[0], {0, 0, 1});
    }
    if (norm(normal_) == 0) return;
    normal_ = normalised(normal_);
    cut(clipped(polygon, setup_.domain().box.grown(tolerance_)), 0);
  }

  void add_face(int face) {
    normal_ = as_vec(inward(face));
    const Vec corner = setup_.on_face({}, face);
    const auto side = [&](int axis) { return setup_.size[axis] * as_vec(along(axis, 1)); };
    const Vec first = side(setup_.dimension == 2 ? 1 - face / 2 : (face / 2 + 1) % 3);
    const Vec second = side(setup_.dimension == 2 ? 2 : (face / 2 + 2) % 3);
    std::vector<Vec> polygon{corner, corner + first};
    if (setup_.dimension == 3)
      polygon.insert(polygon.end(), {corner + first + second, corner + second});
    if (dot(cross(first, setup_.dimension == 2 ? Vec{0, 0, 1} : second), normal_) < 0)
      std::ranges::reverse(polygon);
    cut(std::move(polygon), 0);
  }

 private:
  /// The centroid, and the area or the length.
  [[nodiscard]] static std::pair<Vec, double> measure(const std::vector<Vec>& polygon) {
    if (polygon.size() == 2)
      return {0.5 * (polygon[0] + polygon[1]), norm(polygon[1] - polygon[0])};
    Vec moment{};
    double area = 0;
    for (std::size_t k = 2; k < polygon.size(); ++k) {
      const Triangle part{polygon[0], polygon[k - 1], polygon[k]};
      area += norm(vector_area(part));
      moment = moment + norm(vector_area(part)) * centroid(part);
    }
    return {area > 0 ? 1 / area * moment : polygon[0], area};
  }

  void cut(std::vector<Vec> polygon, int level) {
    if (std::ssize(polygon) < setup_.dimension) return;
    const Bounds box = bounds_of(polygon);
    const int axis = greatest_axis(box.extent());
    const double spacing = mesh_.grid(level).spacing;
    if (box.extent()[axis] > 1.001 * spacing) {
      const double plane = std::round(box.middle()[axis] / spacing) * spacing;
      cut(clipped(polygon, axis, plane, -1), level);
      return cut(clipped(polygon, axis, plane, 1), level);
    }
    const auto [centre, area] = measure(polygon);
    if (area <= std::pow(tolerance_, setup_.dimension - 1) || is_on_port(centre)) return;
    const Mesh::Leaf leaf = mesh_.leaf_at(centre);
    if (leaf.level > level) return cut(std::move(polygon), level + 1);
    // A vessel's wall or port may lie on a face of the domain.
    if (face_of_wall(setup_, body_) && setup_.bodies.is_near(centre, 0.02 * spacing)) return;
    for (const double side : {1.0, -1.0}) {
      if (is_fluid(centre + side * (0.02 * spacing + 4 * tolerance_) * normal_))
        pieces_.push_back({polygon, centre, side * normal_, area, body_, leaf.level, leaf.cell});
      std::ranges::reverse(polygon);
    }
  }

  [[nodiscard]] bool is_on_port(const Vec& point) const {
    return std::ranges::any_of(setup_.ports, [&](const Port& port) {
      return port.body == body_ && port.section->shape().is_near(point, tolerance_) &&
             std::abs(dot(port.section->normal_near(point), normal_)) > 0.9;
    });
  }

  [[nodiscard]] bool is_fluid(Vec point) const {
    const Domain domain = setup_.domain();
    for (int axis = 0; axis < setup_.dimension; ++axis) {
      if (point[axis] > 0 && point[axis] < setup_.size[axis]) continue;
      if (!domain.periodic[axis]) return false;
      point[axis] -= std::floor(point[axis] / setup_.size[axis]) * setup_.size[axis];
    }
    return std::ranges::none_of(setup_.bodies.that_may_fill({point, point}), [&](int body) {
      return setup_.bodies[body].solid.contains(point);
    });
  }

  const Case& setup_;
  const Mesh& mesh_;
  int body_;
  double tolerance_;
  std::vector<Piece>& pieces_;
  /// The normal of the triangle that is being cut.
  Vec normal_{};
};

}  // namespace

std::vector<Piece> wall_pieces(const Case& setup, const Mesh& mesh, int body, Parts parts,
                               double facet) {
  std::vector<Triangle> triangles;
  for_each_wall_triangle(setup.bodies[body], parts, facet,
                         [&](const Triangle& triangle) { triangles.push_back(triangle); });
  std::vector<std::vector<Piece>> by_triangle(triangles.size());
  parallel_each(std::ssize(triangles), [&](Index k) {
    WallCutter cutter(setup, mesh, body, by_triangle[k]);
    for (const Vec& move : setup.bodies[body].solid.copies()) cutter.add(triangles[k], move);
  });
  std::vector<Piece> all;
  for (std::vector<Piece>& pieces : by_triangle) std::ranges::move(pieces, std::back_inserter(all));
  return all;
}

std::string name_of_wall(const Case& setup, int wall) {
  const std::optional<int> face = face_of_wall(setup, wall);
  return face ? std::string(kFaceNames[*face]) : setup.bodies[wall].name;
}

WallMesh make_wall_mesh(const Case& setup, const Mesh& mesh, bool with_faces) {
  const double facet = mesh.grid(mesh.finest_used_level()).spacing;
  WallMesh wall;
  for (int body = 0; body < std::ssize(setup.bodies); ++body) {
    std::ranges::move(wall_pieces(setup, mesh, body, Parts::kNoCaps, facet),
                      std::back_inserter(wall.pieces));
  }
  for (int face = 0; with_faces && face < 2 * setup.dimension; ++face) {
    if (setup.faces[face].type == FaceType::kWall)
      WallCutter(setup, mesh, wall_of_face(setup, face), wall.pieces).add_face(face);
  }
  std::ranges::stable_sort(wall.pieces, {}, [](const Piece& piece) {
    return std::tuple(piece.wall, piece.level, piece.cell[2], piece.cell[1], piece.cell[0]);
  });
  return wall;
}

WallMesh::Vertices WallMesh::vertices(double tolerance) const {
  Vertices result;
  std::vector<Vec> normals;
  std::multimap<std::array<Index, 4>, Index> known;
  for (const Piece& piece : pieces) {
    std::vector<Index>& numbers = result.of_piece.emplace_back();
    for (const Vec& corner : piece.corners) {
      std::array<Index, 4> key{0, 0, 0, piece.wall};
      for (int axis = 0; axis < 3; ++axis) key[axis] = std::llround(corner[axis] / tolerance);
      const auto [first, end] = known.equal_range(key);
      auto found = std::find_if(first, end, [&](const auto& entry) {
        return dot(normals[entry.second], piece.normal) > -0.5;
      });
      if (found == end) {
        found = known.emplace(key, std::ssize(normals));
        normals.push_back(piece.normal);
        result.points.push_back(corner);
      }
      numbers.push_back(found->second);
    }
  }
  return result;
}

std::vector<double> WallMesh::on_vertices(const Vertices& vertices,
                                          std::span<const double> rows) const {
  const std::size_t width = rows.size() / pieces.size();
  std::vector<double> means(vertices.points.size() * width);
  std::vector<double> areas(vertices.points.size());
  for (std::size_t k = 0; k < pieces.size(); ++k) {
    for (const Index vertex : vertices.of_piece[k]) {
      areas[vertex] += pieces[k].area;
      for (std::size_t c = 0; c < width; ++c) {
        double& mean = means[vertex * width + c];
        mean += pieces[k].area / areas[vertex] * (rows[k * width + c] - mean);
      }
    }
  }
  return means;
}

}  // namespace knmesh
