// From an STL file of a million triangles to the solid cells and wall links of a mesh with ten
// million cells. It exits with 1 if that takes too long.

#include <fmt/format.h>

#include <fstream>

#include "base/stopwatch.h"
#include "case/case_file.h"
#include "io/atomic_file.h"
#include "io/vtk/stl.h"
#include "mesh/balance.h"
#include "mesh/voxels.h"
#include "solver/solver.h"
#include "support/triangles.h"

using namespace knmesh;

namespace {

constexpr double kMostSeconds = 30;
constexpr int kLevels = 4;

/// A sphere with lumps, so that rows cross it many times.
test::Corners lumpy_part() {
  test::Corners corners = test::sphere_triangles({}, 1, 289);
  for (Vec& point : corners) {
    const double lumps = std::sin(9 * point[0]) * std::sin(9 * point[1]) * std::sin(9 * point[2]);
    point = Vec{0.5, 0.5, 0.5} + (0.3 + 0.05 * lumps) * point;
  }
  return corners;
}

}  // namespace

int main() {
  const AtomicFile file(std::filesystem::temp_directory_path() / "knmesh-voxels.stl");
  std::ofstream(file.temporary(), std::ios::binary) << test::binary_stl(lumpy_part());

  const Stopwatch clock;
  const auto report = [&](const std::string& step) {
    fmt::print("{:6.1f} s  {}\n", clock.seconds(), step);
  };
  const Case flow =
      parse_case(R"(
    domain = { size = [1, 1, 1], resolution = 100 }
    flow = { length = 1, velocity = 1, reynolds = 1000 }
    body = [{ file = "part.stl", wall_buffer = 8 }]
    mesh.wall_buffer = 0)",
                 "part", {}, [&](int, const std::string&) { return read_stl(file.temporary()); });
  report(fmt::format("read and checked {} triangles", flow.bodies[0].surface->facets.size()));

  const Grid base = make_grid(flow, flow.resolution);
  Splits splits(kLevels - 1);
  splits.back() = wall_buffer(flow, base.refined(kLevels - 2));
  balance(base, splits);
  const Mesh mesh = Voxeliser(flow.bodies, base).mesh(splits);
  report(fmt::format("buffered and voxelised {} cells: {}", mesh.cells(),
                     fmt::join(mesh.cells_per_level(), ", ")));

  const Solver solver(flow, mesh);
  report("cut the links at the wall and set up the solver");
  const bool met = clock.seconds() < kMostSeconds;
  fmt::print("{} threads; at most {} s: {}\n", thread_count(), kMostSeconds,
             met ? "met" : "MISSED");
  return met ? 0 : 1;
}
