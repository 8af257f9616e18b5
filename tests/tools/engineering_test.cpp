// knmesh-auto as an engineer asks it: with units, several goals, airfoils and half models.

#include <gtest/gtest.h>

#include <cmath>

#include "support/flows.h"
#include "support/reports.h"
#include "support/triangles.h"

namespace knmesh::test {
namespace {

using Json = nlohmann::json;

void expect_within_bar(const Json& goal, double known) {
  EXPECT_NEAR(goal.at("value"), known, goal.at("error")) << goal;
}

TEST(Engineering, ABeadInWaterHasTheStandardDragInAnyUnitAndFormatAndAsAHalfModel) {
  const Workspace work;
  work.write("inch.stl", binary_stl(sphere_triangles({1, 2, 3}, 1 / 25.4, 24)));
  work.write("half.stl", binary_stl(without(sphere_triangles({}, 1, 24),
                                            [](const Vec& point) { return point[2] < 0; })));
  // Clift, Grace and Weber (1978).
  const double reynolds = 0.05 * 0.002 / 1.004e-6;
  const double drag = 24 / reynolds * (1 + 0.1935 * std::pow(reynolds, 0.6305));
  for (const char* part : {"$SOURCE/examples/bead.step", "inch.stl --unit in",
                           "half.stl --unit mm --symmetry z_min"}) {
    SCOPED_TRACE(part);
    const Json report = report_of(
        work,
        fmt::format("knmesh-auto {} --fluid water --speed '5 cm/s' --tolerance 5% -o r.h5", part));
    const Json& force = report["goal"].at("dimensional");
    expect_within_bar(report["goal"], drag);
    expect_within_bar(force, drag * 998.2 * square(0.05) / 2 * kPi * 1e-6);
    EXPECT_EQ(force.at("unit"), "N");
    EXPECT_EQ(report["goal"].at("unit"), "1");
    EXPECT_NEAR(report.at("bodies")[0].at("force")[0], force.at("value"), force.at("error"));
    EXPECT_NEAR(report["bodies"][0]["force"][2], 0, 1e-8);
    EXPECT_NEAR(report["bodies"][0].at("reference_area"), kPi * 1e-6, 1e-8);
    EXPECT_EQ(codes_of(report), Codes{});
  }
}

TEST(Engineering, AHalfModelInCreepingFlowHasTheWholeFarField) {
  const Workspace work;
  work.write("ball.stl", binary_stl(sphere_triangles({}, 1, 24)));
  const Json report = report_of(
      work, "knmesh-auto ball.stl --reynolds 0.1 --symmetry y_max,z_min --tolerance 0.03 -o r.h5");
  expect_within_bar(report["goal"], 244.2);
}

TEST(Engineering, EachGoalHasItsBarAndASmallLiftIsJudgedAgainstTheWholeForce) {
  const Workspace work;
  // The drag acts a diameter above this pivot, and the torque about the centre is below 0.01.
  const Outcome outcome = work.run(
      "knmesh-auto $SOURCE/examples/schaefer-turek-1.toml --goal 'drag, lift,moment' --tolerance "
      "0.01 "
      "--set 'body.pivot=[0.2,0.1]' -o r.h5 --json");
  EXPECT_EQ(outcome.code, 0) << outcome.err;
  const Json goals = Json::parse(outcome.out).at("goals");
  ASSERT_EQ(goals.size(), 3);
  expect_within_bar(goals[0], 5.57953523384);
  expect_within_bar(goals[1], 0.010618948146);
  EXPECT_NEAR(goals[2]["value"], 5.57953523384, goals[2]["error"].get<double>() + 0.01);
  EXPECT_EQ(goals[0].at("relative_to"), "value");
  EXPECT_EQ(goals[1].at("relative_to"), "whole force");
  EXPECT_FALSE(goals[0].contains("unit"));
  expect_holds(outcome.err, "it is small beside the whole force");
}

TEST(Engineering, APipeHasItsLossCoefficientAndItsResultsTheirUnits) {
  const Workspace work;
  work.write("pipe.toml", R"toml(
    flow = { fluid = "water", length = "4 mm", velocity = "1 cm/s" }
    domain = { size = ["16 mm", "5 mm", "5 mm"] }
    boundary.x_min = { type = "inlet", velocity = ["2*U*max(1-((y-0.0025)^2+(z-0.0025)^2)/0.002^2,0)", 0, 0] }
    boundary.x_max = { type = "outlet", pressure = "1 bar" }
    body = [{ shape = "cylinder", center = [0, "2.5 mm", "2.5 mm"], rotate = [0, 90, 0], radius = "2 mm", fluid_inside = true }])toml");
  const Json report = report_of(
      work, "knmesh-auto pipe.toml --goal loss-coefficient,pressure-drop --tolerance 0.05 -o r.h5");
  const double loss = 64 / (0.01 * 0.004 / 1.004e-6) * 4;
  expect_within_bar(report["goals"][0], loss);
  expect_within_bar(report["goals"][0].at("dimensional"), loss * 998.2 * 1e-4 / 2);
  expect_within_bar(report["goals"][1], loss * 998.2 * 1e-4 / 2);
  EXPECT_EQ(report["goals"][1].at("unit"), "Pa");
  EXPECT_NEAR(report.at("ports")[0].at("flow_rate"), kPi * 4e-8, 1e-9);

  const Json table = report_of(work, "knmesh-export r.h5 -o ports.csv --show ports");
  EXPECT_EQ(table.at("units"), Json({{"time", "s"}, {"flow_rate", "m³/s"}, {"pressure", "Pa"}}));
  EXPECT_NEAR(csv_column(work.read("ports.csv"), "time").back(),
              report_of(work, "knmesh-info r.h5")["time"], 1e-9);
  work.must("knmesh-plot r.h5 -o flow.png --slice 'z=2 mm' --zoom '0,8mm,0,5mm'");
}

TEST(Engineering, ARunInSecondsEndsThenAndGoesThroughTheChain) {
  const Workspace work;
  work.write("box.toml", R"(flow = { fluid = "air", length = "2 cm", velocity = "10 cm/s" }
    domain = { size = ["2 cm", "2 cm"], resolution = 20 }
    boundary.y_max.velocity = ["U", 0]
    time.end = "600 ms")");
  EXPECT_NEAR(report_of(work, "knmesh-coarse box.toml -o c.h5")["time"], 0.6, 1e-9);
  EXPECT_NEAR(report_of(work, "knmesh-sense c.h5 -o s.h5 --set time.average=0.2")["time"], 0.8,
              1e-9);
  work.must("knmesh-map s.h5 -o m.h5 --levels 2");
  EXPECT_NEAR(report_of(work, "knmesh-refined m.h5 --from c.h5 -o r.h5 --set time.end=0.1")["time"],
              0.1, 1e-9);
}

TEST(Engineering, ASectionGetsTheDragOfAnUnboundedStream) {
  const Workspace work;
  std::string circle = "circle\n";
  for (int k = 0; k <= 240; ++k)
    circle += fmt::format("{} {}\n", std::cos(kPi * k / 120), std::sin(kPi * k / 120));
  work.write("circle.dat", circle);
  // Fornberg (1980), and Gautier, Biau and Lamballais (2013).
  expect_within_bar(report_of(work, "knmesh-auto circle.dat --reynolds 20 -o r.h5")["goal"], 2.000);
  const Json report =
      report_of(work, "knmesh-auto circle.dat --chord '4 cm' --fluid air --reynolds 40 -o r.h5");
  expect_within_bar(report["goal"], 1.4931);
  EXPECT_EQ(report["goal"]["dimensional"]["unit"], "N/m");
  expect_within_bar(report["goal"]["dimensional"], 1.4931 * 1.204 / 2 * square(1.516e-2) * 0.04);
}

TEST(Engineering, AMissingUnitAndACompressibleFlowAreNamedAtOnce) {
  const Workspace work;
  EXPECT_EQ(
      codes_of(
          report_of(work,
                    "knmesh-coarse $SOURCE/examples/wing.stl --fluid air --speed 150 --dry-run"))
          .count("compressible-flow"),
      1);
  expect_holds(
      work.must("knmesh-coarse $SOURCE/examples/wing.stl --fluid air --speed 1 --dry-run 2>&1"),
      "its coordinates are taken for metres");
  for (const auto& [flags, cause] : std::vector<std::array<std::string, 2>>{
           {"--fluid air", "needs --reynolds, or --fluid and --speed"},
           {"--fluid air --speed '3 kg'", "flow.speed is \"3 kg\", which is not a speed"},
           {"--reynolds 5 --unit kg", "body.unit"},
           {"--reynolds 5 --chord 1", "only to an airfoil"},
           {"--reynolds 5 --goal drag,drag", "names drag twice"},
           {"--reynolds 5 --goal drag,lfit", "expected one of drag, lift"},
           {"--reynolds 5 --ground --up y --angle 3", "into the ground"}}) {
    const Outcome outcome = work.run("knmesh-auto $SOURCE/examples/wing.stl " + flags);
    EXPECT_EQ(outcome.code, 2);
    expect_holds(outcome.err, cause);
  }
  EXPECT_TRUE(work.files().empty());
}

}  // namespace
}  // namespace knmesh::test
