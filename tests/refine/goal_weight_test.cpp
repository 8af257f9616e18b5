#include "refine/goal_weight.h"

#include <gtest/gtest.h>

#include "refine/map.h"
#include "support/flows.h"

namespace knmesh::test {
namespace {

Case tunnel(const Overrides& overrides = {}) {
  return parse_case(R"(
    domain = { size = [24, 8], resolution = 4 }
    flow = { length = 1, velocity = 1, reynolds = 100 }
    boundary.x_min = { type = "inlet", velocity = [1, 0] }
    boundary.x_max = { type = "outlet", sponge = 3 }
    boundary.y_min = "slip"
    boundary.y_max = "slip"
    body = [{ shape = "cylinder", center = [4, 4], radius = 0.5 }]
    mesh = { base = 2, levels = 3, budget = 3000 }
  )",
                    "tunnel", overrides);
}

/// A wake that never fades.
Field endless_wake(const Mesh& mesh) {
  return field_of(mesh, 1, [](const Vec& p) {
    return Vec{p[0] > 4 ? 1e-3 + std::exp(-4 * square(p[1] - 4)) : 1e-3};
  });
}

int level_at(const Overrides& overrides, double x) {
  const Case setup = tunnel(overrides);
  const Mesh mesh = uniform_mesh(setup);
  return make_map(setup, mesh, endless_wake(mesh)).mesh.leaf_at({x, 4.01}).level;
}

TEST(GoalWeight, FallsWithTheDistanceFromTheNearWakeAndIsZeroInASponge) {
  const Case setup = tunnel();
  const Mesh mesh = uniform_mesh(setup);
  const Field ones = field_of(mesh, 1, [](const Vec& /*point*/) { return Vec{1}; });
  const auto weight = [&](MeshGoal goal, double x) {
    return weighted_for_goal(ones, setup, mesh, goal).at(mesh.leaf_at({x, 4.125}).index);
  };
  EXPECT_EQ(weight(MeshGoal::kForces, 5.875), 1);
  EXPECT_NEAR(weight(MeshGoal::kForces, 9.125), 1 / (1 + square(3.125)), 1e-12);
  EXPECT_NEAR(weight(MeshGoal::kForces, 1.375), 1 / (1 + square(2.125)), 1e-12);
  EXPECT_EQ(weight(MeshGoal::kFlow, 20.875), 1);
  EXPECT_EQ(weight(MeshGoal::kFlow, 21.125), 0);
  EXPECT_EQ(weight(MeshGoal::kNone, 21.125), 1);
}

TEST(GoalWeight, ABudgetGoesToTheNearWakeAndNotToTheFarOne) {
  EXPECT_EQ(level_at({}, 7), 2);
  EXPECT_LT(level_at({}, 19), 2);
  EXPECT_EQ(level_at({"mesh.goal=none", "mesh.budget=9000"}, 23.9), 2);
  EXPECT_EQ(level_at({"mesh.goal=flow", "mesh.budget=9000"}, 19), 2);
  EXPECT_LT(level_at({"mesh.goal=flow", "mesh.budget=9000"}, 23.9), 2);
}

TEST(GoalWeight, ThePapersRulesAndAGivenScaleAreNotWeighted) {
  EXPECT_EQ(mesh_goal(tunnel()), MeshGoal::kForces);
  EXPECT_EQ(mesh_goal(box_case("D2Q9", "", {"mesh.budget=1000"})), MeshGoal::kFlow);
  for (const std::string change :
       {"mesh.fit=true", "mesh.threshold=0.1", "mesh.scale=1", "mesh.sensor=wall-distance"})
    EXPECT_EQ(mesh_goal(tunnel({change})), MeshGoal::kNone) << change;
}

}  // namespace
}  // namespace knmesh::test
