// Stokes flow through arrays and ducts, whose walls must not move with the relaxation time.

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <numbers>

#include "callbacks/bulk_flow.h"
#include "mesh/voxels.h"
#include "results/flow_values.h"
#include "run/time_loop.h"
#include "support/flows.h"

namespace knmesh::test {
namespace {

/// With the default model, and this relaxation time on the uniform grid.
Case stokes_case(const std::string& lattice, const std::string& periodic, double time,
                 Overrides overrides, int cells = 16) {
  overrides.insert(
      overrides.begin(),
      {"flow.reynolds=1", "model.precision=float", fmt::format("domain.resolution={}", cells),
       fmt::format("model.lattice_velocity={}", (time - 0.5) / (3 * cells)),
       set_vector(lattice, "flow.force", {"2", "0", "0"})});
  return box_case(lattice, periodic, overrides);
}

Case sphere_array(double radius, double time, double end) {
  return stokes_case(
      "D3Q27", "xyz", time,
      {fmt::format("body=[{{shape='sphere', center=[0.5,0.5,0.5], radius={}}}]", radius),
       fmt::format("time.end={}", end)});
}

double permeability_on(const Case& setup, const Mesh& mesh) {
  Solver solver = started(setup, mesh);
  TimeAverages unused;
  const RunSummary summary = run_to_end(solver, unused);
  EXPECT_LT(summary.mean_velocity_change, 1e-3);
  EXPECT_LT(summary.body_leak, 1e-4);
  return permeability(setup, summary).value_or(0);
}

/// Two levels, the finer one along the body, or else the uniform grid.
Mesh mesh_for(const Case& setup, bool refined) {
  if (!refined) return uniform_mesh(setup);
  return mesh_where(setup, 2, [&](const Vec& point) {
    return setup.body_around(point) != nullptr || setup.wall_distance(point, 1) < 0.1;
  });
}

/// Whether the mesh is refined.
class SlowFlows : public testing::TestWithParam<bool> {};

// The drag factors are those of Zick and Homsy (1982).
TEST_P(SlowFlows, AnArrayOfSpheresHasItsDragAtAnyRelaxationTime) {
  const double radius = std::cbrt(0.125 * 3 / (4 * std::numbers::pi));
  for (const double time : {0.55, 2.0}) {
    const Case setup = sphere_array(radius, time, 0.45);
    const double drag =
        1 / (6 * std::numbers::pi * radius * permeability_on(setup, mesh_for(setup, GetParam())));
    std::cout << fmt::format("relaxation time {}: drag factor {:.4f}\n", time, drag);
    EXPECT_NEAR(drag, 4.292, 0.02 * 4.292);
  }
}

TEST_P(SlowFlows, TouchingSpheresHaveOnePermeability) {
  std::vector<double> found;
  for (const auto& [time, end] : {std::pair(0.55, 0.12), {1.0, 0.4}, {2.0, 1.2}}) {
    const Case setup = sphere_array(0.5, time, end);
    found.push_back(permeability_on(setup, mesh_for(setup, GetParam())));
  }
  std::cout << fmt::format("permeabilities {:.5g}\n", fmt::join(found, ", "));
  EXPECT_LT(std::ranges::max(found) / std::ranges::min(found), 1.01);
  EXPECT_NEAR(found[1] * 3 * std::numbers::pi * 42.1, 1, GetParam() ? 0.01 : 0.03);
}

INSTANTIATE_TEST_SUITE_P(UniformAndRefined, SlowFlows, testing::Bool());

// The drag of Sangani and Acrivos (1982), over viscosity and mean velocity.
TEST(SlowFlow, DenseCylindersConvergeToTheirDrag) {
  const auto drag = [](double time, int cells) {
    const Case setup = stokes_case(
        "D2Q9", "xy", time,
        {"body=[{shape='cylinder', center=[0.5,0.5], radius=0.398942}]", "time.end=0.4"}, cells);
    return 1 / permeability_on(setup, uniform_mesh(setup));
  };
  EXPECT_NEAR(drag(0.6, 32) / drag(1.95, 32), 1, 1e-4);
  EXPECT_NEAR(drag(1.95, 64), 532.55, 0.01 * 532.55);
}

TEST(SlowFlow, ASquareDuctHasItsFlowRate) {
  for (const double time : {0.6, 1.91}) {
    const Case setup =
        stokes_case("D3Q19", "x", time, {"domain.size=[0.125, 1, 1]", "time.end=0.6"});
    EXPECT_NEAR(permeability_on(setup, uniform_mesh(setup)), 0.035144, 0.006 * 0.035144) << time;
  }
}

TEST(SlowFlow, TheCollisionIsChosenForTheCoarsestCellsOfTheMesh) {
  const auto chosen = [](const Overrides& overrides) {
    const Case setup = box_case("D2Q9", "x", overrides);
    return Solver(setup, Voxeliser(setup.bodies, make_grid(setup, 8)).mesh({}))
        .setup()
        .model.collision;
  };
  const std::string lid = "boundary.y_max.velocity=[1, 0]";
  EXPECT_EQ(chosen({lid, "flow.reynolds=4"}), Collision::kTrt);
  EXPECT_EQ(chosen({lid, "flow.reynolds=6"}), Collision::kRegularised);
  EXPECT_EQ(chosen({lid, "flow.reynolds=6", "model.lattice_velocity=0.15"}), Collision::kTrt);
  EXPECT_EQ(chosen({"flow.force=[1, 0]", "flow.reynolds=65"}), Collision::kRegularised);
  EXPECT_EQ(chosen({"flow.force=[1, 0]", "flow.reynolds=64"}), Collision::kTrt);
  EXPECT_EQ(chosen({lid, "flow.reynolds=1", "model.collision=bgk"}), Collision::kBgk);
}

}  // namespace
}  // namespace knmesh::test
