#include "analysis/signal.h"

#include <gtest/gtest.h>

#include <numbers>
#include <random>

#include "analysis/body_results.h"
#include "support/flows.h"

namespace knmesh::test {
namespace {

/// A cylinder with a diameter of 0.25 in a stream of speed 2, whose lift coefficient is `lift`.
struct Shedding {
  explicit Shedding(const std::function<double(double)>& lift)
      : setup(box_case("D2Q9", "",
                       {"flow.velocity=2", "time.end=40",
                        "body=[{shape='cylinder', center=[0.5,0.5], radius=0.125}]"})) {
    Records records;
    records.forces = {{}};
    records.areas = {0.25};
    for (int k = 1; k <= 4000; ++k) {
      records.times.push_back(0.01 * k);
      records.forces[0].insert(records.forces[0].end(), {1.5, 0.5 * lift(0.01 * k)});
    }
    forces = force_series(setup, records).at(0);
  }

  [[nodiscard]] BodyResult result() const { return {setup, setup.bodies[0], forces, false}; }
  [[nodiscard]] double strouhal_number() const { return result().oscillation().strouhal_number(); }

  Case setup;
  Series forces;
};

double wave(double frequency, double time) {
  return std::sin(2 * std::numbers::pi * frequency * time);
}

TEST(Signal, FindsTheStrouhalNumberBesideAnOffsetAndAHarmonic) {
  const Shedding run([](double t) { return 0.4 + wave(0.2137, t) + 0.3 * wave(0.6411, t); });
  EXPECT_NEAR(run.strouhal_number(), 0.2137, 2e-4);
}

TEST(Signal, SumsUpTheSettledWindow) {
  Shedding run([](double t) { return t < 10 ? 9 : 0.4 + wave(0.5, t); });
  run.setup.time.average_from = 10;
  const Digest lift = digest(run.setup, run.forces, "lift_coefficient", false);
  EXPECT_NEAR(lift.mean, 0.4, 1e-9);
  EXPECT_NEAR(lift.most, 1.4, 1e-9);
  EXPECT_NEAR(lift.rms, std::sqrt(0.5), 1e-9);
  EXPECT_DOUBLE_EQ(digest(run.setup, run.forces, "drag_coefficient", false).mean, 3);
}

TEST(Signal, FindsNoSheddingInRoundOffADriftOrADyingSwing) {
  for (const Shedding& run : {Shedding([](double t) { return 1e-7 * wave(0.3, t); }),
                              Shedding([](double t) { return t / 40; }),
                              Shedding([](double t) { return std::exp(-t / 8) * wave(0.3, t); })}) {
    EXPECT_EQ(run.strouhal_number(), 0);
  }
}

std::string doubt_about(const Shedding& run) {
  const Warnings doubts = run.result().doubts();
  return doubts.empty() ? "" : std::string(doubts[0].code_name());
}

TEST(Signal, TellsSoundFromShedding) {
  // The lowest acoustic mode across the box has a frequency of 5.77.
  const Shedding sound(
      [](double t) { return 0.4 * std::exp(-t / 60) * (wave(5.77, t) + wave(8.2, t)); });
  EXPECT_EQ(sound.strouhal_number(), 0);
  EXPECT_EQ(doubt_about(sound), "sound");
  const Shedding faint([](double t) { return 0.02 * wave(5.77, t); });
  EXPECT_EQ(faint.strouhal_number(), 0);
  EXPECT_EQ(doubt_about(faint), "");
}

TEST(Signal, WarnsOfASwingThatGrowsOrHasTooFewPeriods) {
  EXPECT_EQ(doubt_about(Shedding([](double t) { return wave(0.3, t); })), "");
  EXPECT_EQ(doubt_about(Shedding([](double t) { return 1e-5 * std::exp(t / 10) * wave(0.3, t); })),
            "still-developing");
  EXPECT_EQ(doubt_about(Shedding([](double t) { return wave(0.1, t); })), "short-average");
  EXPECT_EQ(doubt_about(Shedding([](double t) { return t / 40; })), "still-developing");
}

TEST(Signal, ASwingIsReportedByItsMeanAndADriftByItsLastValue) {
  EXPECT_TRUE(Shedding([](double t) { return wave(0.3, t); }).result().is_mean());
  EXPECT_FALSE(Shedding([](double t) { return 1 - std::exp(-t / 5); }).result().is_mean());
}

TEST(Signal, TheStandardErrorIsThatOfACorrelatedNoise) {
  // For x' = r x + e, the variance of the mean of n values is that of e over n (1 - r)^2.
  std::mt19937 random(1);
  std::normal_distribution<double> noise;
  double sum = 0;
  for (int trial = 0; trial < 100; ++trial) {
    std::vector<double> values{0};
    while (values.size() < 2500) values.push_back(0.95 * values.back() + noise(random));
    sum += square(standard_error_of_mean(values));
  }
  EXPECT_NEAR(std::sqrt(sum / 100), 1 / (50 * 0.05), 0.04);
}

}  // namespace
}  // namespace knmesh::test
