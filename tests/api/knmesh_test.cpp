#include "knmesh/knmesh.h"

#include <gtest/gtest.h>

#include <cmath>

#include "lattice/velocity_set.h"
#include "support/flows.h"

namespace knmesh::test {
namespace {

TEST(Api, BothSensorsAgreeOnAShear) {
  const ArrayGrid grid{{3, 4, 5}};
  constexpr double kRate = 1e-3;
  constexpr double kTime = 0.8;
  std::vector<double> velocity;
  std::vector<double> populations;
  const std::vector<Cell> backwards(D3Q27::kVelocities.rbegin(), D3Q27::kVelocities.rend());
  for (int k = 0; k < 60; ++k) {
    const int z = k / 12;
    const double u = kRate * z;
    velocity.insert(velocity.end(), {u, 0, 0});
    for (int q = 0; q < 27; ++q) {
      const Cell& c = backwards[q];
      populations.push_back(D3Q27::kWeights[q] * (1 + 3 * c[0] * u + 4.5 * square(c[0] * u) -
                                                  1.5 * u * u - 3 * kTime * kRate * c[0] * c[2]));
    }
  }
  const std::vector<double> sensor = knudsen_from_velocity(grid, velocity, kTime);
  EXPECT_LT(largest_difference(sensor, std::vector(60, 3 * kTime * kRate * 12 / 27)), 1e-6);
  EXPECT_LT(largest_difference(sensor, knudsen_from_populations(grid, populations, backwards)),
            1e-14);
}

TEST(Api, AMapFollowsItsSensorAndItsBoxesTileIt) {
  const ArrayGrid grid{{40, 20, 1}, {true, true, false}};
  std::vector<double> sensor(800, 1);
  sensor[10 * 40 + 30] = 1000;
  const LevelMap map(grid, sensor, {.levels = 3, .threshold = 10, .scale = 1, .margin = 0});
  EXPECT_EQ(map.level_at({30.5, 10.5, 0}), 2);
  EXPECT_EQ(map.level_at({10, 10, 0}), 0);
  EXPECT_EQ(map.grid_cells(2), (std::array{80, 40, 1}));
  EXPECT_EQ(map.cells_per_level()[2], 4);
  for (int level = 0; level < map.levels(); ++level) {
    Index cells = 0;
    for (const auto& [low, high] : map.boxes(level))
      cells += Index{high[0] - low[0]} * (high[1] - low[1]) * (high[2] - low[2]);
    EXPECT_EQ(cells, map.cells_per_level()[level]);
  }
  EXPECT_LE(LevelMap(grid, sensor, {.budget = 400}).effective_cells(), 400);
}

TEST(Api, BadArgumentsAreNamed) {
  const ArrayGrid grid{{4, 4, 1}};
  expect_holds(input_error([&] { LevelMap(grid, std::vector(15, 1.0)); }),
               "has 15 values, but a grid of 4 x 4 x 1 cells needs 16");
  expect_holds(input_error([&] { LevelMap(grid, std::vector(16, -1.0)); }), "negative");
  expect_holds(input_error([&] { knudsen_from_velocity(grid, std::vector(32, 0.0), 0.5); }),
               "above 0.5");
  expect_holds(input_error([&] {
                 knudsen_from_populations(grid, std::vector<double>(144), D2Q9::kVelocities);
               }),
               "add up to 0");
}

}  // namespace
}  // namespace knmesh::test
