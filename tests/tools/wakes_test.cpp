// Shedding is found where there is some, and only there.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <numbers>

#include "io/reader.h"
#include "support/flows.h"
#include "support/reports.h"

namespace knmesh::test {
namespace {

using nlohmann::json;

class Wakes : public testing::Test {
 protected:
  /// A cylinder on the middle line of a tunnel.
  Wakes() {
    work.write("case.toml", R"(domain = { size = [16, 8], resolution = 10 }
      flow = { length = 1, velocity = 1, reynolds = 80 }
      boundary = { x_min = { type = "inlet", velocity = [1, 0] }, x_max = "outlet", y_min = "slip", y_max = "slip" }
      body = [{ shape = "cylinder", radius = 0.5, center = [4, 4] }])");
  }

  void run(const std::string& flags) {
    report = report_of(work, "knmesh-coarse case.toml -o run.h5 " + flags);
  }
  [[nodiscard]] double result(const std::string& key) const {
    return report.at("bodies").at(0).at(key);
  }
  [[nodiscard]] Codes sensing() const {
    return codes_of(report_of(work, "knmesh-sense run.h5 -o sensors.h5"));
  }

  Workspace work;
  json report;
};

/// Williamson's (1988) fit to the measured shedding of a cylinder in an unbounded stream.
double williamson_strouhal(double reynolds) {
  return -3.3265 / reynolds + 0.1816 + 1.6e-4 * reynolds;
}

/// The time mean of the integral of p + ux^2 across the tunnel at `x`.
double momentum_flux(const Reader& file, double x) {
  const Field velocity = file.field("mean_velocity");
  const Field rms = file.field("rms_velocity");
  const Field pressure = file.field("mean_pressure");
  const double spacing = file.mesh().grid(0).spacing;
  double flux = 0;
  for (int row = 0; (row + 0.5) * spacing < file.setup().size[1]; ++row) {
    const Index cell = file.mesh().leaf_at({x, (row + 0.5) * spacing, 0}).index;
    flux += spacing * (pressure.at(cell) + square(velocity.at(cell, 0)) + square(rms.at(cell, 0)));
  }
  return flux;
}

TEST_F(Wakes, ACentredCylinderShedsAndIsNotCalledSteady) {
  run("--set time.steady=1e-4 --set time.end=84 --set time.ramp=0");
  EXPECT_EQ(report["converged"], false);
  EXPECT_EQ(codes_of(report), Codes{"not-steady"});

  // The cylinder sees a speed between that of the inlet and the 8/7 of it in the gaps at its sides.
  EXPECT_GT(result("strouhal"), williamson_strouhal(80));
  EXPECT_LT(result("strouhal"), williamson_strouhal(80 * 8.0 / 7) * 8 / 7);

  // On the limit cycle the lift is a sine about zero. The window holds seven periods and part of
  // another, which changes the rms by up to 1 / (4 pi 7), about 1%.
  const double amplitude = std::numbers::sqrt2 * result("lift_rms");
  EXPECT_NEAR(result("lift_max"), amplitude, 0.01 * amplitude);
  EXPECT_NEAR(result("lift_min"), -amplitude, 0.01 * amplitude);
  EXPECT_NEAR(result("lift_coefficient"), 0, 3 * result("lift_standard_error"));

  // The mean of a sine over so many periods is known far better than its amplitude.
  EXPECT_LT(result("drag_standard_error"), 0.1 * result("drag_rms"));

  // The walls have no friction, so over two further periods the drag is the loss of momentum flux.
  // The two windows differ, but their means must agree within the drag's own oscillation.
  const double drag = result("drag_coefficient");
  const double strouhal = result("strouhal");
  const double oscillation = result("drag_rms");
  work.must("cp run.h5 first.h5");
  run(fmt::format("--resume --set time.steady=1e-4 --set time.average_from=84 --set time.end={}",
                  84 + 2 / strouhal));
  const Reader file(work.path("run.h5"));
  const double loss = momentum_flux(file, 2.05) - momentum_flux(file, 6.05);
  EXPECT_NEAR(drag, 2 * loss, oscillation);

  work.must("knmesh-sense first.h5 -o sensors.h5");
  EXPECT_NEAR(Reader(work.path("sensors.h5")).setup().time.average, 2 / strouhal, 0.05 / strouhal);
}

// Turning the case changes nothing but round-off, which is below 1e-4 in single precision.
TEST_F(Wakes, ASquareShedsAlikeInAStreamAlongXOrY) {
  const std::string block =
      R"(--set domain.resolution=8 --set time.end=70 --set 'body=[{shape="box", size=[1, 1], center=[4, 4]}]' )";
  run(block);
  const json along_x = report.at("bodies").at(0);
  run(block + R"(--set 'domain.size=[8, 16]' \
      --set 'boundary={x_min="slip", x_max="slip", y_min={type="inlet", velocity=[0, 1]}, y_max="outlet"}')");
  EXPECT_GT(result("strouhal"), 0);
  for (const char* key : {"strouhal", "drag_coefficient", "lift_rms"})
    EXPECT_NEAR(result(key) / along_x.at(key).get<double>(), 1, 1e-4) << key;
  EXPECT_EQ(codes_of(report), Codes{});
}

TEST_F(Wakes, AStableWakeConvergesAndADyingSwingIsNoShedding) {
  run("--set flow.reynolds=40 --set time.steady=1e-4");
  EXPECT_EQ(report["converged"], true);
  EXPECT_NEAR(result("lift_coefficient"), 0, 1e-4);
  EXPECT_EQ(codes_of(report), Codes{});
  EXPECT_EQ(sensing(), Codes{});
  run("--set flow.reynolds=40 --set time.end=60 --set 'body=[{shape=\"cylinder\", radius=0.5, "
      "center=[4, 4.03]}]'");
  EXPECT_GT(result("lift_rms"), 0.002);
  EXPECT_EQ(result("strouhal"), 0);
  EXPECT_EQ(codes_of(report), Codes{});
}

TEST_F(Wakes, ASwingThatStillGrowsIsWarnedOfByTheRunAndByTheSensing) {
  run("--set initial.perturbation=0.001 --set time.end=50");
  expect_holds(message_of(report, "still-developing"), "still growing");
  EXPECT_EQ(sensing(), Codes{"still-developing"});
  run("--set time.end=2 --set 'initial.velocity=[1, 0]' --steps 300");
  EXPECT_EQ(sensing(), Codes{"still-developing"});
}

TEST_F(Wakes, TheWallsOfATunnelAbsorbItsSound) {
  const std::string plate =
      R"(--set 'domain={size=[8, 4], resolution=16}' --set flow.reynolds=300 --set 'initial.velocity=[1, 0]' \
      --set 'body=[{shape="box", size=[1, 0.1], center=[2.5, 2], rotate=-4, reference_area=1}]' --set time.end=20 )";
  run(plate + "--set boundary.y_min.absorbing=false --set boundary.y_max.absorbing=false");
  const double ringing = result("lift_rms");
  const double lift = result("lift_coefficient");
  EXPECT_EQ(result("strouhal"), 0);
  run(plate);
  EXPECT_LT(result("lift_rms"), 0.1 * ringing);
  EXPECT_NEAR(result("lift_coefficient"), lift, 0.01 * lift);
  EXPECT_EQ(result("strouhal"), 0);
  EXPECT_LT(report.at("mass_drift").get<double>(), 1e-7);
}

TEST_F(Wakes, ASuddenStartDoesNotShowInTheDragOfACube) {
  work.write("case.toml", R"(domain = { size = [8, 4, 3], resolution = 6 }
    flow = { length = 1, velocity = 1, reynolds = 1e7 }
    boundary = { x_min = { type = "inlet", velocity = [1, 0, 0] }, x_max = { type = "outlet", sponge = 1 }, y_min = "slip", y_max = "slip", z_max = "slip" }
    body = [{ shape = "box", size = [1, 1, 1], center = [2.5, 2, 0.5] }]
    initial.velocity = [1, 0, 0]
    model.smagorinsky = 0.14)");
  run("--set time.end=8");
  // Stopping the stream at the cube raises the pressure by rho c U, a coefficient of 2 / Ma. The
  // boundaries must absorb 99.5% of that wave. Rigid walls would leave five times as much.
  const double mach = 0.05 * std::numbers::sqrt3;
  EXPECT_LT(result("drag_max") - result("drag_min"), 0.005 * 2 / mach);
  // What remains is the drag of a bluff body: more than the dynamic pressure on its front, and less
  // than the 2.1 that Lyn et al. (1995) measured for a square bar, which has no flow over its top.
  EXPECT_GT(result("drag_coefficient"), 1);
  EXPECT_LT(result("drag_coefficient"), 2.1);
  EXPECT_EQ(result("strouhal"), 0);
  EXPECT_TRUE(codes_of(report).contains("boundary-layer"));
}

}  // namespace
}  // namespace knmesh::test
