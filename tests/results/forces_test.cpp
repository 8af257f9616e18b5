#include "results/forces.h"

#include <gtest/gtest.h>

#include <numbers>

#include "checks/checks.h"
#include "support/flows.h"

namespace knmesh::test {
namespace {

/// A cylinder with a diameter of 0.25 in a stream of speed 2, whose lift coefficient is `lift`.
struct Shedding {
  explicit Shedding(const std::function<double(double)>& lift)
      : setup(box_case("D2Q9", "x",
                       {"flow.velocity=2", "time.end=40", "flow.force=[1, 0]",
                        "body=[{shape='cylinder', center=[0.5,0.5], radius=0.125}]"})) {
    records.forces = {{}};
    records.areas = {0.25};
    for (int k = 1; k <= 4000; ++k) {
      records.times.push_back(0.01 * k);
      records.forces[0].insert(records.forces[0].end(), {1.5, 0.5 * lift(0.01 * k)});
    }
  }

  [[nodiscard]] BodyResult result() const { return body_results(setup, records, false).at(0); }
  [[nodiscard]] double strouhal_number() const { return result().oscillation.strouhal_number(); }

  Case setup;
  Records records;
};

double wave(double frequency, double time) {
  return std::sin(2 * std::numbers::pi * frequency * time);
}

TEST(Forces, FindsTheStrouhalNumberBesideAnOffsetAndAHarmonic) {
  const Shedding run([](double t) { return 0.4 + wave(0.2137, t) + 0.3 * wave(0.6411, t); });
  EXPECT_NEAR(run.strouhal_number(), 0.2137, 2e-4);
}

TEST(Forces, AreAveragedOverTheWindow) {
  Shedding run([](double t) { return t < 10 ? 9 : 0.4 + wave(0.5, t); });
  run.setup.time.average_from = 10;
  const SeriesStatistics lift = run.result().coefficients.at(1).statistics;
  EXPECT_NEAR(lift.mean, 0.4, 1e-9);
  EXPECT_NEAR(lift.most, 1.4, 1e-9);
  EXPECT_NEAR(lift.rms, std::sqrt(0.5), 1e-9);
  EXPECT_DOUBLE_EQ(run.result().coefficients.at(0).value, 3);
  EXPECT_DOUBLE_EQ(run.result().force[0], 1.5);
}

TEST(Forces, FindsNoSheddingInRoundOffADriftOrADecayingOscillation) {
  for (const Shedding& run : {Shedding([](double t) { return 1e-7 * wave(0.3, t); }),
                              Shedding([](double t) { return t / 40; }),
                              Shedding([](double t) { return std::exp(-t / 8) * wave(0.3, t); })}) {
    EXPECT_EQ(run.strouhal_number(), 0);
  }
}

std::string warning_about(const Shedding& run) {
  const Warnings warnings = check_forces(run.setup, run.records);
  return warnings.empty() ? "" : warnings[0].code;
}

TEST(Forces, TellsSoundFromShedding) {
  // The lowest acoustic mode across the box has a frequency of 5.77.
  const Shedding sound(
      [](double t) { return 0.4 * std::exp(-t / 60) * (wave(5.77, t) + wave(8.2, t)); });
  EXPECT_EQ(sound.strouhal_number(), 0);
  EXPECT_EQ(warning_about(sound), "sound");
  const Shedding faint([](double t) { return 0.02 * wave(5.77, t); });
  EXPECT_EQ(faint.strouhal_number(), 0);
  EXPECT_EQ(warning_about(faint), "");
}

TEST(Forces, WarnsOfAnOscillationThatGrowsOrHasTooFewPeriods) {
  EXPECT_EQ(warning_about(Shedding([](double t) { return wave(0.3, t); })), "");
  EXPECT_EQ(
      warning_about(Shedding([](double t) { return 1e-5 * std::exp(t / 10) * wave(0.3, t); })),
      "still-developing");
  EXPECT_EQ(warning_about(Shedding([](double t) { return wave(0.1, t); })), "short-average");
  EXPECT_EQ(warning_about(Shedding([](double t) { return t / 40; })), "still-developing");
}

TEST(Forces, AnOscillationIsReportedByItsMeanAndADriftByItsLastValue) {
  EXPECT_TRUE(Shedding([](double t) { return wave(0.3, t); }).result().is_mean);
  EXPECT_FALSE(Shedding([](double t) { return 1 - std::exp(-t / 5); }).result().is_mean);
}

}  // namespace
}  // namespace knmesh::test
