// Shedding is found where there is some, and only there.

#include <fmt/format.h>
#include <gtest/gtest.h>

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

// The figures are those that the same grid reaches from round-off alone, after 350 time units.
TEST_F(Wakes, ACentredCylinderShedsAndIsNotCalledSteady) {
  run("--set time.steady=1e-4");
  EXPECT_EQ(report["converged"], false);
  EXPECT_NEAR(result("drag_coefficient"), 1.646, 0.005);
  EXPECT_LT(result("drag_standard_error"), 0.001);
  EXPECT_NEAR(result("lift_coefficient"), 0, 3 * result("lift_standard_error"));
  EXPECT_NEAR(result("lift_max"), 0.253, 0.005);
  EXPECT_NEAR(result("strouhal"), 0.169, 0.001);
  EXPECT_EQ(codes_of(report), Codes{"not-steady"});
}

TEST_F(Wakes, SoDoesASquareAcrossAStreamAlongY) {
  run(R"(--set 'domain.size=[8, 16]' --set 'body=[{shape="box", size=[1, 1], center=[4, 4]}]' --set time.end=90 \
      --set 'boundary={x_min="slip", x_max="slip", y_min={type="inlet", velocity=[0, 1]}, y_max="outlet"}')");
  EXPECT_NEAR(result("strouhal"), 0.155, 0.015);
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
  EXPECT_LT(report["mass_drift"], 1e-7);
}

TEST_F(Wakes, ASuddenStartDoesNotShowInTheDragOfACube) {
  work.write("case.toml", R"(domain = { size = [8, 4, 3], resolution = 6 }
    flow = { length = 1, velocity = 1, reynolds = 1e7 }
    boundary = { x_min = { type = "inlet", velocity = [1, 0, 0] }, x_max = { type = "outlet", sponge = 1 }, y_min = "slip", y_max = "slip", z_max = "slip" }
    body = [{ shape = "box", size = [1, 1, 1], center = [2.5, 2, 0.5] }]
    initial.velocity = [1, 0, 0]
    model.smagorinsky = 0.14)");
  run("--set time.end=8");
  EXPECT_GT(result("drag_min"), 1.55);
  EXPECT_LT(result("drag_max"), 1.75);
  EXPECT_EQ(result("strouhal"), 0);
  EXPECT_TRUE(codes_of(report).contains("boundary-layer"));
}

}  // namespace
}  // namespace knmesh::test
