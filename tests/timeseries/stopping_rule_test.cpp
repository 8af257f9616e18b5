#include "timeseries/stopping_rule.h"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <numbers>
#include <random>

namespace knmesh::test {
namespace {

using History = std::function<double(double)>;

constexpr double kTurn = 2 * std::numbers::pi;

struct Stop {
  Stationarity found;
  double time;
  std::optional<double> average_from;
  bool is_cut_short;
  std::optional<Settling> settling;
};

/// Feeds a rule a drag and a lift until it is done. The wall time is up at `last`. A flow with
/// any lift may be unstable.
Stop follow(const History& drag, const History& lift, const StoppingCriteria& terms = {},
            double last = 2000) {
  Signal signal{.interval = 0.05, .goal = {{}}, .monitors = {{}}};
  StoppingRule rule(terms, [&] { return lift(1) == 0 ? 0.0 : 15.0; });
  while (!rule.is_done()) {
    const double middle = signal.end() + signal.interval / 2;
    signal.goal[0].push_back(drag(middle));
    signal.monitors[0].push_back(lift(middle));
    if (signal.end() >= std::min(rule.next_check(), last))
      rule.check({&signal, 1}, signal.end() / last);
  }
  rule.find_settling({&signal, 1});
  return {rule.values()[0].stationarity, signal.end(), rule.average_from(), rule.is_cut_short(),
          rule.values()[0].settling};
}

double nothing(double /*time*/) { return 0; }

/// The limit is 2.
void expect_honest(const Stop& stop, Regime regime, double accuracy) {
  EXPECT_EQ(stop.found.regime, regime);
  EXPECT_FALSE(stop.is_cut_short);
  EXPECT_LE(std::abs(stop.found.value - 2), stop.found.error());
  EXPECT_LE(stop.found.error(), 2.1 * accuracy);
}

TEST(StoppingRule, StopsADecayWithinAFewTimesTheLeastTimeThatWouldDo) {
  for (const double relaxation : {0.5, 3.0, 20.0}) {
    const Stop stop = follow([&](double t) { return 2 + std::exp(-t / relaxation); }, nothing);
    expect_honest(stop, Regime::kSteady, 1e-3);
    EXPECT_LT(stop.time, 2.5 * relaxation * std::log(500));
    EXPECT_NEAR(stop.found.relaxation_time, relaxation, 0.1 * relaxation);
    EXPECT_FALSE(stop.average_from);
  }
}

TEST(StoppingRule, AnEarlierRunsRelaxationTimeRevealsASlowModeUnderAFastOne) {
  const auto drag = [](double t) { return 2 + std::exp(-4 * t) + 0.01 * std::exp(-t / 30); };
  expect_honest(follow(drag, nothing, {.relaxation_time = 30}), Regime::kSteady, 1e-3);
}

TEST(StoppingRule, AWarmStartThatLooksFlatRunsUntilItsSlowestModeHasDecayed) {
  const auto drag = [](double t) { return 2 - 0.04 * std::exp(-t / 100); };
  expect_honest(follow(drag, nothing, {.slowest_time = 100}), Regime::kSteady, 1e-3);
}

/// A run that starts from a mesh whose value was `change` higher, with sound, and with a part of
/// that change in a slow mode.
Stop follow_change(double change, double slow_part, std::optional<Settling> settling = {}) {
  const auto drag = [&](double t) {
    return 2 + change * ((1 - slow_part) * std::exp(-2 * t) + slow_part * std::exp(-t / 40) +
                         0.1 * std::exp(-t / 3) * std::sin(12 * t));
  };
  return follow(drag, nothing,
                {.loosest_accuracy = 0.005,
                 .slowest_time = 40,
                 .goals = {{.earlier_value = 2 + change, .settling = settling}}});
}

TEST(StoppingRule, AFinerMeshRunsOnlyAsLongAsACoarserOneNeeded) {
  for (const double slow_part : {0.0, 0.02, 0.3, 1.0}) {
    SCOPED_TRACE(slow_part);
    const Stop coarse = follow_change(0.1, slow_part);
    ASSERT_TRUE(coarse.settling);
    const Settling found = coarse.settling.value_or(Settling());
    const Stop fine = follow_change(0.05, slow_part, Settling{found.time, 0.7 * found.error});
    EXPECT_LE(std::abs(fine.found.value - 2), fine.found.error());
    EXPECT_LE(fine.found.error(), 0.7 * 2 * 0.1 / 20);
    EXPECT_FALSE(fine.settling);
    EXPECT_EQ(2 * fine.time < coarse.time, slow_part < 0.05);
  }
}

TEST(StoppingRule, AMeshThatChangesNothingTellsNothingOfTheSlowestMode) {
  EXPECT_FALSE(follow_change(1e-3, 1).settling);
}

TEST(StoppingRule, SoundOnASlowDriftIsNotAveragedAsAnIrregularFlow) {
  const auto drag = [](double t) {
    return 2 - 0.03 * std::exp(-t / 200) +
           0.004 * std::exp(-t / 150) * (std::sin(3 * t) + std::sin(std::numbers::e * t));
  };
  const Stop stop = follow(drag, nothing, {.slowest_time = 200});
  EXPECT_LE(std::abs(stop.found.value - 2), stop.found.error());
}

TEST(StoppingRule, DoesNotStopWhereTheSignalTurnsRound) {
  const auto drag = [](double t) { return 2 + 0.1 * std::exp(-t / 2) - 0.04 * std::exp(-t / 8); };
  expect_honest(follow(drag, nothing), Regime::kSteady, 1e-3);
}

TEST(StoppingRule, WaitsForAGrowingLiftThatTheDragDoesNotShowYet) {
  const auto amplitude = [](double t) { return 0.5 / std::sqrt(1 + 1e6 * std::exp(-t / 5)); };
  const Stop stop = follow([&](double t) { return 1.5 + 2 * square(amplitude(t)); },
                           [&](double t) { return amplitude(t) * std::sin(kTurn * t / 5); });
  EXPECT_NE(stop.found.regime, Regime::kSteady);
  EXPECT_NEAR(stop.found.value, 2, stop.found.error());
  EXPECT_LT(stop.found.error(), 0.01);
}

TEST(StoppingRule, WatchesAFlowThatMayBeUnstableBeforeItCallsItSteady) {
  Signal signal{.interval = 0.05, .goal = {std::vector(200, 2.0)}};
  StoppingRule rule({}, [] { return 15.0; });
  rule.check({&signal, 1});
  EXPECT_FALSE(rule.is_done());
  signal.goal[0].resize(301, 2.0);
  rule.check({&signal, 1});
  EXPECT_TRUE(rule.is_done());
}

TEST(StoppingRule, AveragesALimitCycleOverThreeWholePeriods) {
  constexpr double kPeriod = 4.83;
  const auto lift = [](double t) { return std::sin(kTurn * t / kPeriod); };
  const auto drag = [](double t) {
    return 2 + 0.05 * std::cos(2 * kTurn * t / kPeriod) + 0.1 * std::exp(-t / 3);
  };
  const Stop stop = follow(drag, lift, {.is_developed = true});
  expect_honest(stop, Regime::kPeriodic, 1e-3);
  EXPECT_NEAR(stop.time - stop.average_from.value_or(0), 3 * kPeriod, 0.05);
  EXPECT_LT(stop.time, 9 * kPeriod);

  const Stationarity frequency =
      follow(drag, lift, {.is_developed = true, .goals = {{.is_frequency = true}}}).found;
  EXPECT_NEAR(frequency.value, 1 / kPeriod, 1e-4);
}

TEST(StoppingRule, ASteadyFlowHasNoFrequency) {
  const Stop stop = follow([](double t) { return 2 + std::exp(-t); },
                           [](double t) { return std::exp(-t / 4) * std::sin(t); },
                           {.goals = {{.is_frequency = true}}});
  EXPECT_EQ(stop.found.regime, Regime::kSteady);
  EXPECT_EQ(stop.found.value, 0);
}

TEST(StoppingRule, TheIntervalOfAnIrregularMeanCoversItMostOfTheTime) {
  constexpr int kRuns = 40;
  int covered = 0;
  for (int seed = 0; seed < kRuns; ++seed) {
    std::mt19937 random(seed);
    std::normal_distribution<double> kick(0, 0.02);
    double noise = 0;
    // Red noise with a memory of two time units, after a start that must not enter the mean.
    const auto drag = [&](double t) {
      return 2 + std::exp(-t / 3) + (noise = 0.975 * noise + kick(random));
    };
    const Stop stop = follow(drag, nothing, {.irregular_accuracy = 0.02, .is_turbulent = true});
    EXPECT_EQ(stop.found.regime, Regime::kIrregular);
    EXPECT_LT(stop.found.error(), 0.045);
    covered += std::abs(stop.found.value - 2) <= stop.found.error() ? 1 : 0;
  }
  EXPECT_GE(covered, 0.9 * kRuns);
}

/// Follows a drag and a lift that are both goals.
StoppingRule follow_both(const History& drag, const History& lift, double& end) {
  std::vector<Signal> signals(2, {.interval = 0.05, .goal = {{}}, .monitors = {{}}});
  StoppingRule rule({.goals = {{}, {.is_component = true}}});
  for (end = 0; !rule.is_done(); end = signals[0].end()) {
    for (const int k : {0, 1}) {
      signals[k].goal[0].push_back((k == 0 ? drag : lift)(end));
      signals[k].monitors[0].push_back((k == 0 ? lift : drag)(end));
    }
    if (end >= rule.next_check()) rule.check(signals, end / 2000);
  }
  return rule;
}

TEST(StoppingRule, WaitsForItsSlowestGoalButJudgesASmallLiftByTheWholeForce) {
  const auto drag = [](double t) { return 2 + std::exp(-t); };
  std::array<double, 2> ends{};
  for (const int k : {0, 1}) {
    const double limit = k == 0 ? 1 : 0.01;
    const GoalValue lift =
        follow_both(
            drag, [&](double t) { return limit * (1 - std::exp(-t / 20)); }, ends[k])
            .values()[1];
    EXPECT_NEAR(lift.stationarity.value, limit, lift.stationarity.error());
    EXPECT_NEAR(lift.scale, k == 0 ? 1 : 2, 0.01);
    EXPECT_LE(lift.stationarity.error(), 1e-3 * lift.scale);
  }
  EXPECT_LT(ends[1], ends[0] / 2);
}

TEST(StoppingRule, ARunThatIsCutShortSaysSoAndOwnsUpToItsError) {
  const Stop stop = follow([](double t) { return 2 + std::exp(-t / 10); }, nothing, {}, 12);
  EXPECT_TRUE(stop.is_cut_short);
  EXPECT_NEAR(stop.time, 12, 0.1);
  EXPECT_GT(stop.found.error(), stop.found.value - 2);
}

}  // namespace
}  // namespace knmesh::test
