#include "gridstudy/grid_convergence.h"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <numeric>
#include <random>

namespace knmesh::test {
namespace {

/// Of values whose limit is 1.
GridEstimate estimate_of(const std::vector<double>& resolutions, int formal_order,
                         const std::function<double(double)>& error) {
  std::vector<GridValue> values;
  values.reserve(resolutions.size());
  for (const double resolution : resolutions) values.push_back({resolution, 1 + error(resolution)});
  return estimate_limit(values, formal_order);
}

TEST(GridConvergence, ThreeMeshesGiveAConvergenceIndexAroundTheFinestValue) {
  const auto error = [](double n) { return -3 / (n * n); };
  const GridEstimate found = estimate_of({8, 14, 19}, 2, error);
  EXPECT_NEAR(found.value, 1 + error(19), 1e-12);
  EXPECT_NEAR(found.error, -1.5 * error(19), 1e-12);
  EXPECT_NEAR(found.limit.value_or(0), 1, 1e-12);
}

TEST(GridConvergence, AFourthMeshThatConfirmsTheOrderGivesTheLimit) {
  const auto error = [](double n) { return 0.5 / (n * n); };
  const GridEstimate found = estimate_of({8, 10, 13, 17}, 2, error);
  EXPECT_EQ(found.convergence, Convergence::kMonotonic);
  EXPECT_NEAR(found.order.value_or(0), 2, 1e-9);
  EXPECT_NEAR(found.value, 1, 1e-9);
  EXPECT_NEAR(found.error, 0.25 * error(17), 1e-9);
  EXPECT_NEAR(std::accumulate(found.weights.begin(), found.weights.end(), 0.0), 1, 1e-9);
}

TEST(GridConvergence, SmoothFirstOrderValuesAreExtrapolated) {
  const auto error = [](double n) { return 0.5 / n + 0.1 / (n * n); };
  const GridEstimate found = estimate_of({8, 10, 13, 17}, 1, error);
  EXPECT_NEAR(found.value, 1, 0.05 * error(17));
  EXPECT_LT(found.error, 0.3 * error(17));
}

TEST(GridConvergence, CoarseMeshesThatLookFirstOrderAreNotExtrapolatedPastTheLimit) {
  // It is of second order, but cannot exceed 1.
  const auto error = [](double n) { return 1 / (1 + square(n / 10)); };
  for (const int order : {1, 2}) {
    for (const std::vector<double>& meshes :
         {std::vector<double>{8, 10, 13, 17, 22}, {13, 17, 22, 29, 38}}) {
      const GridEstimate found = estimate_of(meshes, order, error);
      EXPECT_NEAR(found.value, 1, found.error) << order << " " << meshes.back();
    }
  }
}

TEST(GridConvergence, AnOrderBelowTheFormalOneKeepsTheSecondOrderLimitWithinTheBar) {
  const auto error = [](double n) { return 0.5 / n; };
  const GridEstimate found = estimate_of({8, 10, 13, 17}, 2, error);
  EXPECT_NEAR(found.value, 1, found.error);
  // From the last two meshes, in case the order is about to rise to 2.
  EXPECT_NEAR(found.value, 1 + error(17) - (error(13) - error(17)) / (square(17.0 / 13) - 1),
              found.error);
}

TEST(GridConvergence, CoversAnErrorThatStandsStillBetweenTheLastTwoMeshes) {
  // It has passed through zero, and is the same at 20 and 30.
  const auto error = [](double n) { return 1 / (n * n) - 1 / (12 * n); };
  ASSERT_NEAR(error(20), error(30), 1e-12);
  const GridEstimate found = estimate_of({12, 16, 20, 30}, 1, error);
  EXPECT_NEAR(found.value, 1, found.error);
}

TEST(GridConvergence, AFirstOrderTermIsAllowedForEvenIfTheValuesLookSecondOrder) {
  // The drag of a thin disc in a slow stream, over the exact drag.
  const std::vector<GridValue> values{{12, 0.9585, {0.0109, 0.0110}},
                                      {16, 0.9801, {0.0007, 0.0007}},
                                      {20, 0.9832},
                                      {26, 0.9883},
                                      {34, 0.9904}};
  const GridEstimate found = estimate_limit(values, 1);
  EXPECT_NEAR(found.value, 1, found.error);
}

TEST(GridConvergence, ValuesThatAgreeByChanceKeepTheScatterOfTheShiftedGrids) {
  std::vector<GridValue> values{{8, 1}, {10, 1}, {13, 1}, {17, 1}};
  EXPECT_LT(estimate_limit(values, 1).error, 1e-12);
  for (std::size_t k = 0; k < 3; ++k) values[k].shifts = {0, 2 / values[k].resolution};
  EXPECT_GT(estimate_limit(values, 1).error, 1.0 / 17);
}

TEST(GridConvergence, ARealEffectOfMovingTheGeometryIsNoScatter) {
  std::vector<GridValue> values{{8, 1}, {10, 1}, {13, 1}, {17, 1}};
  for (GridValue& mesh : values) mesh.shifts = {-1 / mesh.resolution, 1 / mesh.resolution};
  EXPECT_LT(estimate_limit(values, 2).error, 1e-12);
}

TEST(GridConvergence, ShiftsThatCancelOnEachMeshButFollowNoTrendAreScatter) {
  std::vector<GridValue> values{{8, 1}, {10, 1}, {13, 1}, {17, 1}};
  values[0].shifts = {-1.0 / 8, 1.0 / 8};
  values[1].shifts = {1.0 / 10, -1.0 / 10};
  EXPECT_GT(position_scatter(values, 1), 1.0 / 17);
}

TEST(GridConvergence, TheEqualShiftsOfASymmetricBodyDoNotDiluteTheScatter) {
  std::vector<GridValue> values{{8, 1}, {10, 1}, {13, 1}, {17, 1}};
  for (GridValue& mesh : values) mesh.shifts = {1 / mesh.resolution, 1 / mesh.resolution};
  EXPECT_NEAR(position_scatter(values, 1), 2 / std::sqrt(6.0) / 17, 1e-12);
}

TEST(GridConvergence, CoversRandomScatterOnAnyTrendWithoutBeingFarTooWide) {
  constexpr int kDraws = 400;
  std::mt19937 random(1);
  std::normal_distribution<double> normal;
  int covered = 0;
  int sharp = 0;
  for (int draw = 0; draw < kDraws; ++draw) {
    const int order = 1 + draw % 2;
    const double trend = 3 * normal(random);
    std::vector<GridValue> values;
    for (const double resolution : {8, 10, 13, 17, 22}) {
      const auto run = [&] { return (trend + normal(random)) * std::pow(resolution, -order); };
      const double value = run();
      values.push_back({resolution, value, {run() - value, run() - value}});
    }
    values.back().shifts.clear();
    const GridEstimate found = estimate_limit(values, order);
    covered += std::abs(found.value) <= found.error ? 1 : 0;
    sharp += found.error <= 3 * std::abs(found.value) ? 1 : 0;
  }
  // This is 95%, less two standard errors of the sample.
  EXPECT_GE(covered, 0.95 * kDraws - 2 * std::sqrt(0.95 * 0.05 * kDraws));
  EXPECT_GE(sharp, kDraws / 2);
}

TEST(GridConvergence, NamesHowTheValuesBehave) {
  const GridEstimate up_and_down =
      estimate_of({6, 10, 19}, 2, [](double n) { return std::cos(n) / (n * n); });
  EXPECT_EQ(up_and_down.convergence, Convergence::kOscillating);
  EXPECT_FALSE(up_and_down.limit);
  const GridEstimate drifting =
      estimate_of({10, 20, 40}, 2, [](double n) { return 0.01 * std::log2(n); });
  EXPECT_EQ(drifting.convergence, Convergence::kStalling);
  EXPECT_GT(drifting.error, 0.01);
}

}  // namespace
}  // namespace knmesh::test
