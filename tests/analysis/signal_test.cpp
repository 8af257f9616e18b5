#include "analysis/signal.h"

#include <gtest/gtest.h>

#include <numbers>

#include "support/flows.h"

namespace knmesh::test {
namespace {

/// A cylinder with a diameter of 0.25 in a stream of speed 2, whose lift coefficient is `lift`.
struct Shedding {
  explicit Shedding(const std::function<double(double)>& lift)
      : setup(box_case(
            "D2Q9", "",
            {"flow.velocity=2", "body=[{shape='cylinder', center=[0.5,0.5], radius=0.125}]"})) {
    Records records;
    records.forces = {{}};
    records.areas = {0.25};
    for (int k = 1; k <= 4000; ++k) {
      records.times.push_back(0.01 * k);
      records.forces[0].insert(records.forces[0].end(), {1.5, 0.5 * lift(0.01 * k)});
    }
    forces = force_series(setup, records).at(0);
  }

  Case setup;
  Series forces;
};

double wave(double frequency, double time) {
  return std::sin(2 * std::numbers::pi * frequency * time);
}

TEST(Signal, FindsTheStrouhalNumberBesideAnOffsetAndAHarmonic) {
  const Shedding run([](double t) { return 0.4 + wave(0.2137, t) + 0.3 * wave(0.6411, t); });
  EXPECT_NEAR(strouhal_number(run.setup, run.forces), 0.2137, 2e-4);
}

TEST(Signal, SumsUpTheSettledWindow) {
  Shedding run([](double t) { return t < 10 ? 9 : 0.4 + wave(0.5, t); });
  run.setup.time.average_from = 10;
  const Digest lift = digest(run.setup, run.forces, "lift_coefficient", false);
  EXPECT_NEAR(lift.value, 0.4, 1e-9);
  EXPECT_NEAR(lift.most, 1.4, 1e-9);
  EXPECT_NEAR(lift.rms, std::sqrt(0.5), 1e-9);
  EXPECT_DOUBLE_EQ(digest(run.setup, run.forces, "drag_coefficient", false).value, 3);
}

TEST(Signal, FindsNoSheddingInRoundOffADriftOrADyingSwing) {
  for (const Shedding& run : {Shedding([](double t) { return 1e-7 * wave(0.3, t); }),
                              Shedding([](double t) { return t / 40; }),
                              Shedding([](double t) { return std::exp(-t / 8) * wave(0.3, t); })}) {
    EXPECT_EQ(strouhal_number(run.setup, run.forces), 0);
  }
}

}  // namespace
}  // namespace knmesh::test
