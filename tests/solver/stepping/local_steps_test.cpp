// time.local_steps: coarse levels run ahead, and the steady flow converges to the same.

#include <gtest/gtest.h>

#include "support/flows.h"

namespace knmesh::test {
namespace {

/// A slow flow past a cylinder that the levels cut through, between an inlet and an outlet.
Case channel_case(int local_steps, int resolution = 8) {
  return box_case(
      "D2Q9", "",
      {"domain.size=[3,1]", "domain.resolution=" + std::to_string(resolution), "flow.reynolds=4",
       "model.lattice_velocity=0.04", "model.collision=laminar",
       "boundary.x_min={type='inlet', velocity=['4*y*(1-y)',0]}", "boundary.x_max=outlet",
       "body=[{shape='cylinder', center=[1,0.47], radius=0.2}]", "time.ramp=1", "time.end=12",
       "time.local_steps=" + std::to_string(local_steps)});
}

Mesh channel_mesh(const Case& setup) {
  return mesh_where(setup, 4, [](const Vec& point) { return norm(point - Vec{1, 0.7, 0}) < 0.06; });
}

/// The largest relative change that local steps make to the loads and to the inlet's pressure.
double change_by_local_steps(int resolution) {
  const Mesh mesh = channel_mesh(channel_case(0, resolution));
  const Solver plain = finished(channel_case(0, resolution), mesh);
  const double drag = plain.body_load(0).force[0];
  double change = 0;
  for (const int together : {2, 4}) {
    const Solver local = finished(channel_case(together, resolution), mesh);
    EXPECT_NEAR(local.throughflow(1).flow_rate, -local.throughflow(0).flow_rate, 1e-4);
    change = std::max(
        {change, std::abs(local.body_load(0).force[0] / drag - 1),
         std::abs(local.body_load(0).torque[2] - plain.body_load(0).torque[2]) / drag,
         std::abs(local.throughflow(0).gauge_pressure / plain.throughflow(0).gauge_pressure - 1)});
  }
  return change;
}

// The interfaces exchange at other moments, which changes their truncation error.
TEST(LocalSteps, ConvergeToTheSameSteadyLoads) {
  const double coarse = change_by_local_steps(8);
  EXPECT_LT(coarse, 0.005);
  EXPECT_LT(change_by_local_steps(16), coarse / 2);
}

TEST(LocalSteps, KeepAccountOfAllMass) {
  const Case setup = channel_case(3);
  Solver solver = started(setup, channel_mesh(setup));
  for (int step = 0; step < 150; ++step) solver.step();
  EXPECT_GT(solver.density_let_in(), 1e-3);
  EXPECT_NEAR(solver.mean_excess_density(), solver.density_let_in(), 1e-12);
}

TEST(LocalSteps, AreRefusedWhereTheTimeMatters) {
  expect_holds(input_error([] {
                 box_case("D2Q9", "x", {"time.local_steps=2", "flow.force=['sin(t)',0]"});
               }),
               "changes with time");
  expect_holds(input_error([] {
                 box_case("D2Q9", "x", {"time.local_steps=2", "flow.bulk_velocity=[1,0]"});
               }),
               "flow.bulk_velocity");
  expect_holds(input_error([] {
                 box_case("D3Q27", "x", {"time.local_steps=2", "model.turbulence=les"});
               }),
               "turbulent");
}

}  // namespace
}  // namespace knmesh::test
