#include "support/regions.h"

#include <gtest/gtest.h>

#include "support/flows.h"

namespace knmesh::test {

Case with_part(const Corners& corners, const std::string& keys, Overrides overrides,
               const std::string& lattice) {
  overrides.push_back("body=[{file='part.stl'" + keys + "}]");
  return box_case(lattice, "", overrides, loader_of(corners));
}

Region box(const Vec& low, const Vec& high) {
  return [=](const Vec& p) { return Bounds{low, high}.squared_distance(p) == 0; };
}

Region ball(const Vec& centre, double radius) {
  return [=](const Vec& p) { return norm(p - centre) <= radius; };
}

Region either(const Region& a, const Region& b) {
  return [=](const Vec& p) { return a(p) || b(p); };
}

void expect_solid(const Case& setup, const Region& region, double slack) {
  const Mesh mesh = mesh_where(setup, 2, [](const Vec& p) { return p[0] > 0.5; });
  Index wrong = 0;
  const auto judge = [&](const Vec& point, bool solid) {
    if (region(point) != solid && (slack == 0 || !setup.bodies.is_near(point, slack))) ++wrong;
  };
  for (int level = 0; level < 2; ++level) {
    const Grid& grid = mesh.grid(level);
    EXPECT_GT(mesh.solids(level).size(), 0);
    mesh.solids(level).cells().for_each([&](const Cell& c) { judge(grid.centre(c), true); });
    mesh.leaves(level).cells().for_each([&](const Cell& c) { judge(grid.centre(c), false); });
  }
  EXPECT_EQ(wrong, 0);
}

}  // namespace knmesh::test
