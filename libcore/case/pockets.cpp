#include "case/pockets.h"

#include "case/body_sizes.h"
#include "case/patches.h"
#include "mesh/balance.h"
#include "mesh/path_finder.h"

namespace knmesh {
namespace {

/// The walls of the domain that a body touches. There are none if it also reaches another kind of
/// face, through which its pockets could be open.
FaceSet walls_touched(const Case& setup, const Bounds& box) {
  FaceSet touched;
  for (int face = 0; face < 2 * setup.dimension; ++face) {
    const double gap =
        face % 2 == 0 ? box.low[face / 2] : setup.size[face / 2] - box.high[face / 2];
    touched[face] = gap <= 1e-3 * setup.length;
  }
  const FaceSet closed = faces_of(setup, FaceType::kWall) | faces_of(setup, FaceType::kSlip);
  return (touched & ~closed).any() ? FaceSet() : touched;
}

}  // namespace

Mesh without_pockets(const Case& setup, Mesh mesh) {
  if (!setup.ports.empty() || open_patches(setup).empty()) return mesh;
  std::vector<std::vector<Span>> sealed(mesh.levels());
  for (const Body& body : setup.bodies) {
    if (!body.surface || body.solid.fluid_inside()) continue;
    const Bounds box = bounds_in_domain(setup, body);
    const FaceSet walls = walls_touched(setup, box);
    const auto escapes = [&](const Vec& point) { return box.squared_distance(point) > 0; };
    PathFinder finder(setup.bodies, mesh, {}, {});
    for (int level = 0; walls.any() && level < mesh.levels(); ++level) {
      const CellSet on_walls = mesh.leaves(level).cells() & face_layer(mesh.grid(level), walls, 1);
      on_walls.for_each([&](const Cell& cell) {
        if (escapes(mesh.grid(level).centre(cell))) return;
        for (const Mesh::Leaf& leaf :
             finder.region_of({level, cell, mesh.find(level, cell)}, escapes))
          sealed[leaf.level].push_back(
              {leaf.cell[2], leaf.cell[1], leaf.cell[0], leaf.cell[0] + 1});
      });
    }
  }
  if (std::ranges::all_of(sealed, &std::vector<Span>::empty)) return mesh;
  return Mesh(mesh.grid(0), mesh.splits(), [&](int level, const CellSet& /*cells*/) {
    return mesh.solids(level).cells() | CellSet(sealed[level]);
  });
}

}  // namespace knmesh
