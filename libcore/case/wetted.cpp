#include "case/wetted.h"

#include <map>

#include "mesh/balance.h"

namespace knmesh {

std::vector<Mesh::Leaf> leaves_on(const Case& setup, const Mesh& mesh, int patch) {
  std::vector<Mesh::Leaf> leaves;
  if (Patches::is_face(patch)) {
    for (int level = 0; level < mesh.levels(); ++level) {
      const Grid& grid = mesh.grid(level);
      // As in the solver's boundary links, a face takes precedence over a surface flush with it.
      const Vec to_face = -0.499 * grid.spacing * as_vec(inward(patch));
      (mesh.leaves(level).cells() & face_layer(grid, FaceSet().set(patch), 1))
          .for_each([&](const Cell& cell) {
            if (!setup.bodies.separate(grid.centre(cell), to_face))
              leaves.push_back({level, cell, mesh.find(level, cell)});
          });
    }
    return leaves;
  }
  std::map<Index, Mesh::Leaf> found;
  for (const auto& [point, area] : setup.ports[patch - Patches::kFirstPort].section->samples()) {
    const Vec depth = mesh.grid(mesh.leaf_at(point).level).spacing * normalised(area);
    const Mesh::Leaf leaf = mesh.leaf_at(point + depth);
    if (leaf.index != kAbsent &&
        !setup.bodies.separate(point + depth, mesh.centre(leaf) - point - depth))
      found.emplace(leaf.index, leaf);
  }
  leaves.reserve(found.size());
  for (const auto& [index, leaf] : found) leaves.push_back(leaf);
  return leaves;
}

double open_area(const Case& setup, const Mesh& mesh, int patch) {
  if (!Patches::is_face(patch)) return setup.ports[patch - Patches::kFirstPort].section->area();
  double cells = 0;
  for (const Mesh::Leaf& leaf : leaves_on(setup, mesh, patch))
    cells += std::ldexp(1.0, -leaf.level * (setup.dimension - 1));
  return cells * std::pow(mesh.grid(0).spacing, setup.dimension - 1);
}

Vec open_centre(const Case& setup, const Mesh& mesh, int face) {
  Vec moment{};
  double cells = 0;
  for (const Mesh::Leaf& leaf : leaves_on(setup, mesh, face)) {
    const double weight = std::ldexp(1.0, -leaf.level * (setup.dimension - 1));
    moment = moment + weight * mesh.centre(leaf);
    cells += weight;
  }
  return setup.on_face(cells > 0 ? 1 / cells * moment : 0.5 * setup.size, face);
}

}  // namespace knmesh
