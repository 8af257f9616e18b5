// The compressible model.

#include <fmt/format.h>
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <cmath>
#include <numbers>

#include "lattice/fluid.h"
#include "run/time_loop.h"
#include "sensor/sensors.h"
#include "solver/fields.h"
#include "support/flows.h"
#include "support/runs.h"

namespace knmesh::test {
namespace {

Case example(const std::string& name, const Overrides& overrides) {
  return read_case(KNMESH_SOURCE "/examples/" + name + ".toml", overrides);
}

Field density_of(const Solver& solver) {
  return evaluated(density_field(solver), solver.mesh().cells());
}

/// The exact density of Sod's problem at x / t = `speed`, with the jump at x = 0.
double sod_density(double speed, double gamma) {
  const double sound = std::sqrt(gamma);
  const auto behind_fan = [&](double p) {
    return 2 * sound / (gamma - 1) * (1 - std::pow(p, (gamma - 1) / (2 * gamma)));
  };
  const double mu = (gamma - 1) / (gamma + 1);
  const auto behind_shock = [&](double p) {
    return (p - 0.1) * std::sqrt((1 - mu) / 0.125 / (p + mu * 0.1));
  };
  std::array<double, 2> bracket{0.1, 1};
  for (int k = 0; k < 60; ++k) {
    const double middle = (bracket[0] + bracket[1]) / 2;
    bracket[behind_fan(middle) > behind_shock(middle) ? 0 : 1] = middle;
  }
  const double pressure = bracket[0];
  const double velocity = behind_fan(pressure);
  const double shocked = 0.125 * (pressure + mu * 0.1) / (0.1 + mu * pressure);
  if (speed > velocity * shocked / (shocked - 0.125)) return 0.125;
  if (speed > velocity) return shocked;
  const double in_fan = std::pow(1 - mu - mu * speed / sound, 2 / (gamma - 1));
  return std::clamp(in_fan, std::pow(pressure, 1 / gamma), 1.0);
}

double sod_error(const Overrides& overrides) {
  const Case setup = example("sod", overrides);
  const Solver solver = finished(setup, uniform_mesh(setup));
  const Field density = density_of(solver);
  double sum = 0;
  solver.mesh().for_each_leaf(0, solver.mesh().cells(), [&](const Mesh::Leaf& leaf) {
    sum += std::abs(
        density.at(leaf.index) -
        sod_density((solver.mesh().centre(leaf)[0] - 0.5) / solver.time(), setup.model.gamma));
  });
  return sum / static_cast<double>(solver.mesh().cells());
}

TEST(Gas, TheEquilibriumHasTheMomentsOfAMaxwellianOnEveryTarget) {
  const Model model{.lattice = Lattice::kD2Q49};
  // The density, the velocity and the temperature.
  const std::vector<std::array<double, 4>> states{
      {1, 0, 0, 0.7}, {0.3, 0.8, -0.5, 0.45}, {2, -0.2, 0.9, 1.3}};
  FlowBatch flow{};
  for (std::size_t i = 0; i < states.size(); ++i) {
    flow.excess[i] = states[i][0] - 1;
    flow.velocity[0][i] = states[i][1];
    flow.velocity[1][i] = states[i][2];
    flow.pressure[i] = 3 * states[i][0] * states[i][3];
  }
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    PopulationBatch& f = scratch_populations();
    ASSERT_EQ(gas_kernels().populate({model, 0, 3}, flow, f), 3);
    EXPECT_NEAR(f[24][0], 0.22745032821, 1e-10);
    EXPECT_NEAR(f[25][0], 0.11128425448, 1e-10);
    for (std::size_t i = 0; i < states.size(); ++i) {
      const auto [density, u, v, t] = states[i];
      std::array<double, 4> sums{};
      for (int q = 0; q < 49; ++q) {
        const auto [x, y, z] = D2Q49::kVelocities[q];
        sums = {sums[0] + f[q][i], sums[1] + f[q][i] * x * y, sums[2] + f[q][i] * y * y * y,
                sums[3] + f[q][i] * x * x * (x * x + y * y)};
      }
      const double fourth = std::pow(u, 4) + 6 * u * u * t + 3 * t * t + (u * u + t) * (v * v + t);
      EXPECT_LT(largest_difference(
                    {sums.begin(), sums.end()},
                    {density, density * u * v, density * v * (v * v + 3 * t), density * fourth}),
                1e-12);
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Gas, SodsTubeFollowsTheExactSolution) {
  const double fine = sod_error({});
  const double coarse = sod_error({"domain.resolution=200"});
  std::cout << fmt::format("mean density error {:.3g} at 400 cells, {:.3g} at 200\n", fine, coarse);
  EXPECT_LT(fine, 4.5e-3);
  EXPECT_LT(fine, 0.65 * coarse);
  EXPECT_NEAR(sod_error({"domain.resolution=200", "model.precision=float"}), coarse, 1e-4);
  // Another gas, with the lattice velocity that the case chooses.
  EXPECT_LT(sod_error({"domain.resolution=200", "model.gamma=1.6667", "model.lattice_velocity="}),
            9e-3);
}

TEST(Gas, AShearWaveDecaysAtItsViscosity) {
  const Case setup =
      example("sod", {"domain.resolution=50", "boundary.x_min=periodic", "boundary.x_max=periodic",
                      "flow.viscosity=0.002", "initial.density=2", "initial.pressure=2",
                      "initial.velocity=[0, '0.01 * sin(2*pi*x)']", "time.end=6"});
  const Solver solver = finished(setup, uniform_mesh(setup));
  const double left = 0.01 * std::exp(-0.002 * square(2 * std::numbers::pi) * solver.time());
  EXPECT_LT(velocity_errors(solver,
                            [&](const Vec& p) {
                              return Vec{0, left * std::sin(2 * std::numbers::pi * p[0]), 0};
                            })
                .largest,
            0.01 * left);
}

TEST(Gas, TheRiemannProblemKeepsMassEnergyAndItsSymmetry) {
  const Case setup = example("riemann", {"domain.resolution=100"});
  Solver solver = started(setup, uniform_mesh(setup));
  const double energy = solver.mean_energy() * square(solver.units().velocity);
  EXPECT_NEAR(energy, (3.4 / 0.4 + square(0.7276)) / 4, 1e-12);
  Statistics unused;
  const RunSummary summary = run_to_end(solver, unused);
  EXPECT_LT(summary.mass_drift, 1e-13);
  EXPECT_LT(summary.energy_drift.value_or(1), 1e-13);
  const Field density = density_of(solver);
  for (int k = 0; k < 100 * 100; ++k)
    ASSERT_NEAR(density.at(k), density.at(k % 100 * 100 + k / 100), 1e-7);
  // The shock into the first quadrant runs at 1.55 by the jump conditions.
  const Field sensor = present_sensor(solver, Sensor::kKnudsen);
  const auto row = sensor.values.begin() + Index{75} * 100;
  EXPECT_NEAR(0.01 * static_cast<double>(std::max_element(row + 60, row + 76) - row),
              0.5 + 1.553 * solver.time(), 0.02);
}

TEST(Gas, WallsKeepMassAndEnergyAndOutletsAccountForWhatLeaves) {
  const auto run = [](const Overrides& overrides) {
    const Case setup = parse_case(kBlast, "blast", overrides);
    Solver solver = started(setup, uniform_mesh(setup));
    Statistics unused;
    const RunSummary summary = run_to_end(solver, unused);
    EXPECT_LT(summary.mass_drift, 1e-13);
    return std::pair(summary.energy_drift, solver.density_let_in());
  };
  EXPECT_LT(run({"boundary.x_max=wall", "boundary.y_max=slip"}).first.value_or(1), 1e-13);
  EXPECT_LT(run({}).second, -0.01);
}

TEST(Gas, ASlipWallIsAPlaneOfSymmetry) {
  const auto densities = [](const Overrides& overrides) {
    Overrides all{"domain.resolution=50", "probe=[]",
                  "initial.pressure='1 + exp(-50 * ((x - 0.2)^2 + (y - 0.2)^2)) + exp(-50 * ((x - "
                  "0.2)^2 + (y - 0.6)^2))'",
                  "initial.density=1"};
    all.insert(all.end(), overrides.begin(), overrides.end());
    const Case setup = example("sod", all);
    return density_of(finished(setup, uniform_mesh(setup))).values;
  };
  const std::vector<double> half =
      densities({"domain.size=[0.6, 0.4]", "boundary.y_min=slip", "boundary.y_max=slip"});
  std::vector<double> whole = densities({"domain.size=[0.6, 0.8]"});
  whole.resize(half.size());
  EXPECT_LT(largest_difference(half, whole), 1e-7);
}

TEST(Gas, WhatItCannotDoIsRefusedByName) {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"model.lattice_velocity=0.4",
       "no equilibrium for the initial gas at (0.00125, 0.00125), where pressure / density is "
       "0.16"},
      {"initial.pressure=-1", "initial.pressure is not positive"},
      {"initial.pressure=", "initial.pressure is missing"},
      {"model.gamma=3", "model.gamma must be above 1"},
      {"model.collision=regularised", "is not available for compressible flow"},
      {"model.shan_chen=-5", "model.shan_chen is not available"},
      {"flow.force=[1, 0]", "flow.force is not available"},
      {"boundary.x_min={type='inlet', velocity=[1, 0]}", "boundary.x_min is an inlet"},
      {"boundary.x_max={type='outlet', pressure=1}", "outlets have a zero gradient"},
      {"boundary.x_max.velocity=[0, 1]", "boundary.x_max.velocity is not available"},
      {"body=[{shape='cylinder', center=[0.5, 0.01], radius=0.005}]", "body is not available"}};
  for (const auto& fault : faults) {
    expect_holds(input_error([&] {
                   const Case setup = example("sod", {fault.first});
                   started(setup, uniform_mesh(setup));
                 }),
                 fault.second);
  }
}

}  // namespace
}  // namespace knmesh::test
