#include "io/solvers/geometry.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "mesh/boxes.h"

namespace knmesh {
namespace {

/// Makes a name that OpenFOAM, Lua and any file system accept, and adds it to `taken`.
std::string surface_name(std::string name, std::set<std::string>& taken) {
  std::ranges::replace_if(
      name, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
  if (name.empty() || std::isalpha(static_cast<unsigned char>(name[0])) == 0)
    name.insert(0, "patch_");
  std::string result = name;
  for (int k = 2; !taken.insert(result).second; ++k) result = fmt::format("{}_{}", name, k);
  return result;
}

/// The triangles of a body, including the caps on its holes.
std::vector<Triangle> closed_surface(const Body& body, double spacing) {
  std::vector<Triangle> triangles;
  const auto add = [&](const Triangle& triangle) { triangles.push_back(triangle); };
  if (!body.solid.shape().for_each_triangle(Parts::kAll, add))
    for_each_wall_triangle(body, Parts::kAll, spacing, add);
  return triangles;
}

/// The coarsest level at those corners and centroids of the triangles that lie in the domain.
int coarsest_level(const std::vector<Triangle>& triangles, const Case& setup, const Mesh& mesh) {
  const Bounds domain = setup.domain().box.grown(setup.domain().tolerance());
  std::optional<int> level;
  for (const Triangle& triangle : triangles) {
    for (Vec point : {triangle[0], triangle[1], triangle[2], centroid(triangle)}) {
      if (setup.dimension == 2) point[2] = 0;
      if (domain.squared_distance(point) == 0)
        level = std::min(level.value_or(kMostLevels), mesh.leaf_at(point).level);
    }
  }
  return level.value_or(0);
}

}  // namespace

std::vector<BoundarySurface> boundary_surfaces(const Case& setup, const Mesh& mesh) {
  const double spacing = mesh.grid(mesh.finest_used_level()).spacing;
  std::set<std::string> taken(kFaceNames.begin(), kFaceNames.end());
  std::vector<BoundarySurface> surfaces;
  surfaces.reserve(setup.ports.size() + setup.bodies.size());
  for (const Port& port : setup.ports)
    surfaces.push_back({surface_name(port.name, taken), false, {}});
  for (int number = 0; number < std::ssize(setup.bodies); ++number) {
    const Body& body = setup.bodies[number];
    surfaces.push_back({surface_name(body.name, taken), true, {}});
    for (const Triangle& triangle : closed_surface(body, spacing)) {
      const auto port = std::ranges::find_if(setup.ports, [&](const Port& candidate) {
        return candidate.body == number &&
               candidate.section->shape().is_near(centroid(triangle), setup.domain().tolerance());
      });
      BoundarySurface& surface =
          port == setup.ports.end() ? surfaces.back() : surfaces[port - setup.ports.begin()];
      for (const Vec& move : body.solid.copies())
        surface.triangles.push_back({triangle[0] + move, triangle[1] + move, triangle[2] + move});
    }
  }
  std::erase_if(surfaces, [](const BoundarySurface& surface) { return surface.triangles.empty(); });
  for (BoundarySurface& surface : surfaces)
    surface.level = coarsest_level(surface.triangles, setup, mesh);
  return surfaces;
}

std::vector<Bounds> refinement_boxes(const Mesh& mesh, int level) {
  const double spacing = mesh.grid(level - 1).spacing;
  std::vector<Bounds> boxes;
  for (const CellBox& box : boxes_of(mesh.splits()[level - 1])) {
    boxes.push_back(
        Bounds{spacing * as_vec(box.low), spacing * as_vec(box.high)}.grown(-spacing / 8));
  }
  return boxes;
}

Vec point_in_fluid(const Case& setup, const Mesh& mesh) {
  constexpr Index kTrials = 2000;
  const Bounds domain = setup.domain().box;
  Vec best{};
  double most_room = -1;
  const auto consider = [&](const Mesh::Leaf& leaf) {
    const Vec centre = mesh.centre(leaf);
    double room = setup.bodies.distance(centre, {0, norm(setup.size)});
    for (int axis = 0; axis < setup.dimension; ++axis)
      room = std::min({room, centre[axis] - domain.low[axis], domain.high[axis] - centre[axis]});
    if (room <= most_room) return;
    most_room = room;
    best = centre;
  };
  for (Index leaf = 0; leaf < mesh.cells(); leaf += mesh.cells() / kTrials + 1)
    mesh.for_each_leaf(leaf, leaf + 1, consider);
  // The centre of a cell is a corner of its children, so the point is moved off it.
  return best + 0.1 * mesh.grid(mesh.finest_used_level()).spacing * kAskew;
}

}  // namespace knmesh
