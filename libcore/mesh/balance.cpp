#include "mesh/balance.h"

#include <algorithm>

#include "mesh/voxels.h"

namespace knmesh {
namespace {

CellSet buffer_of_faces(const Case& setup, const Grid& grid,
                        const std::function<bool(int)>& wanted) {
  const auto layers = [&](const Grid& on) {
    CellSet cells;
    for (int face = 0; face < 2 * grid.dimension; ++face) {
      if (!wanted(face)) continue;
      const int pairs = (setup.wall_buffer(face) + 1) / 2;
      const double thickness =
          std::min<double>(std::ceil(pairs * grid.spacing / on.spacing - 1e-9), on.cells[face / 2]);
      cells = cells | face_layer(on, FaceSet().set(face), static_cast<int>(thickness));
    }
    return cells;
  };
  if (std::ranges::none_of(setup.bodies,
                           [](const Body& body) { return body.solid.fluid_inside(); }))
    return layers(grid);
  // Most of the box around a vessel is solid, and needs no buffer.
  const Grid coarse = make_grid(setup, setup.resolution);
  const CellSet cells = layers(coarse);
  const CellSet solid = Voxeliser(setup.bodies, coarse).solid_among(0, cells);
  return layers(grid) &
         overlapping((cells - solid) | cells_at_bodies(setup.bodies, coarse, solid), coarse, grid);
}

}  // namespace

CellSet support(const CellSet& splits, const Grid& coarser) {
  static_assert(kNesting == 2, "two cells on each side are one parent on each side");
  return dilated(parents(splits), coarser, 1);
}

CellSet face_layer(const Grid& grid, FaceSet faces, int thickness) {
  CellSet layer;
  for (int face = 0; face < 2 * grid.dimension; ++face) {
    if (!faces[face]) continue;
    const int axis = face / 2;
    const int depth = std::min(thickness, grid.cells[axis]);
    Cell low{};
    Cell high = grid.cells;
    if (face % 2 == 0) {
      high[axis] = depth;
    } else {
      low[axis] = high[axis] - depth;
    }
    if (depth > 0) layer = layer | CellSet::box(low, high);
  }
  return layer;
}

void balance(const Grid& base, Splits& splits) {
  for (int level = static_cast<int>(splits.size()) - 1; level > 0; --level) {
    splits[level - 1] = splits[level - 1] | support(splits[level], base.refined(level - 1));
  }
}

bool is_balanced(const Grid& base, const Splits& splits) {
  for (int level = 1; level < std::ssize(splits); ++level) {
    const CellSet surroundings = dilated(splits[level], base.refined(level), kNesting);
    if (!(parents(surroundings) - splits[level - 1]).empty()) return false;
  }
  return true;
}

CellSet wall_buffer(const Case& setup, const Grid& grid,
                    const std::function<bool(int wall)>& wanted) {
  std::vector<Reach> reaches;
  int wall = 6;
  for (const Body& body : setup.bodies) {
    if (!wanted(wall++)) continue;
    // A child's centre is a quarter of a diagonal from its parent's.
    if (const int thickness = setup.wall_buffer(body); thickness > 0)
      reaches.push_back({&body.solid, thickness * grid.spacing / 2 + grid.diagonal() / 4});
  }
  return buffer_of_faces(setup, grid, wanted) | cells_near(reaches, grid);
}

}  // namespace knmesh
