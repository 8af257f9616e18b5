// The level of the pressure is only a datum, and its fall gives the direction of drag.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>
#include <numbers>

#include "support/flows.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

using nlohmann::json;

class Pressure : public testing::Test {
 protected:
  /// In a channel of 6 by 3, unless the keys say otherwise.
  json run(const std::string& keys, const std::string& flags = "") {
    work.write("case.toml", R"(domain = { size = [6, 3], resolution = 10 }
      flow = { length = 1, velocity = 1, viscosity = 0.05 }
      time = { end = 6, average = 0.2 }
      )" + keys);
    return json::parse(work.must("knmesh-coarse case.toml -o out.h5 --json " + flags));
  }

  static void expect_same_forces(const json& one, const json& other, double factor = 1) {
    for (std::size_t body = 0; body < one["bodies"].size(); ++body) {
      for (int axis = 0; axis < 3; ++axis) {
        EXPECT_NEAR(factor * one["bodies"][body]["force"][axis].get<double>(),
                    other["bodies"][body]["force"][axis], 1e-5 * factor);
      }
    }
  }

  Workspace work;
};

const std::string kStream = R"(
  boundary = { x_min = { type = "inlet", velocity = ["4*y*(3-y)/9", 0] }, x_max = "outlet" }
  probe = [{ point = [4, 1.5] }]
)";
const std::string kAtmosphere = "--set boundary.x_max.pressure=101325";

TEST_F(Pressure, ItsLevelChangesNoForceAcrossAGapOrOnTheFloor) {
  for (const std::string bodies : {"{shape='cylinder', center=[2, 1.5], radius=0.5}, "
                                   "{shape='cylinder', center=[3.02, 1.5], radius=0.5}",
                                   "{shape='cylinder', center=[2, 0.54], radius=0.5}",
                                   "{shape='box', center=[2, 0.5], size=[1, 1]}"}) {
    SCOPED_TRACE(bodies);
    const std::string keys = fmt::format("{}body = [{}]", kStream, bodies);
    const json low = run(keys);
    for (const char* start : {"", " --set initial.pressure=101325"}) {
      const json high = run(keys, kAtmosphere + start);
      expect_same_forces(low, high);
      EXPECT_NEAR(high["probes"][0]["pressure"].get<double>() - 101325,
                  low["probes"][0]["pressure"], 1e-5);
    }
  }
}

TEST_F(Pressure, ACubeOnTheFloorHasTheSameLiftAtOneAtmosphereThroughTheChain) {
  const std::string keys = R"(mesh = { base = 3, levels = 2, wall_buffer = 1 }
    boundary = { x_min = { type = "inlet", velocity = [1, 0, 0] }, x_max = "outlet" }
    body = [{ shape = "box", size = [1, 1, 1], center = [2, 1.5, 0.5] }])";
  std::vector<json> reports;
  for (const std::string& level : {std::string(), kAtmosphere}) {
    run(keys, "--set 'domain.size=[5, 3, 2]' --set domain.resolution=4 --set time.end=2 " + level);
    reports.push_back(json::parse(work.must(
        "knmesh-sense out.h5 -o s.h5 | knmesh-map - -o m.h5 | knmesh-refined - --from out.h5 "
        "-o r.h5 --json")));
  }
  expect_same_forces(reports[0], reports[1]);
  EXPECT_GT(std::abs(reports[0]["bodies"][0]["force"][2].get<double>()), 0.1);
}

TEST_F(Pressure, ItAndTheForcesGoWithTheDensity) {
  const std::string keys = kStream + "body = [{shape='cylinder', center=[2, 1.3], radius=0.5}]";
  const json unit = run(keys);
  const json water = run(keys, "--set flow.density=1000");
  expect_same_forces(unit, water, 1000);
  EXPECT_NEAR(water["bodies"][0]["drag_coefficient"], unit["bodies"][0]["drag_coefficient"], 1e-5);
  EXPECT_NEAR(water["ports"][0]["pressure"], 1000 * unit["ports"][0]["pressure"].get<double>(),
              0.01);
}

TEST_F(Pressure, DragFollowsItsFall) {
  const auto drag = [&](const char* high, const char* low, const char* centre, const char* size) {
    const json report = run(fmt::format(R"(boundary.{} = {{ type = "outlet", pressure = 1 }}
      boundary.{} = "outlet"
      body = [{{ shape = "cylinder", radius = 0.5, center = {} }}])",
                                        high, low, centre),
                            fmt::format("--set 'domain.size={}'", size));
    return report["bodies"][0]["drag_coefficient"].get<double>();
  };
  const double along_x = drag("x_min", "x_max", "[2.03, 1.32]", "[6, 3]");
  EXPECT_GT(along_x, 2);
  EXPECT_NEAR(drag("x_max", "x_min", "[3.97, 1.32]", "[6, 3]"), along_x, 1e-3);
  EXPECT_NEAR(drag("y_min", "y_max", "[1.32, 2.03]", "[3, 6]"), along_x, 1e-3);
}

TEST_F(Pressure, APipesWallTakesUpItsWholeFall) {
  const json body =
      run(R"(boundary = { z_min = { type = "outlet", pressure = 3.2 }, z_max = "outlet" }
    body = [{ shape = "cylinder", radius = 0.5, center = [0.625, 0.625, 1], fluid_inside = true }])",
          "--set 'domain.size=[1.25, 1.25, 2]' --set domain.resolution=24 --set time.end=3 "
          "--set flow.viscosity=0.1")["bodies"][0];
  EXPECT_NEAR(body["force"][2], 3.2 * std::numbers::pi / 4, 0.05);
  EXPECT_NEAR(body["drag_coefficient"].get<double>() * body["reference_area"].get<double>() / 2,
              body["force"][2], 1e-3);
}

TEST_F(Pressure, GravityAddsOnlyTheHydrostaticPressureAndTheBuoyancy) {
  const std::string keys =
      kStream + "body = [{ shape = 'cylinder', center = [2, 1.5], radius = 0.5 }]";
  const json level = run(keys);
  for (const std::string outlet : {"'500*(1.5-y)'", "0"}) {
    const json heavy =
        run(keys, "--set 'flow.force=[0,-500]' --set boundary.x_max.pressure=" + outlet);
    const json& force = heavy["bodies"][0]["force"];
    EXPECT_NEAR(force[0], level["bodies"][0]["force"][0], 1e-4);
    EXPECT_NEAR(force[1], 500 * kPi / 4, 1e-3 * 500 * kPi / 4);
    EXPECT_NEAR(heavy["ports"][0]["pressure"], level["ports"][0]["pressure"], 1e-4);
    EXPECT_NEAR(heavy["probes"][0]["ux"], level["probes"][0]["ux"], 1e-5);
  }
}

TEST_F(Pressure, ALevelThatRisesAndFallsAtTheOutletMovesNoFluid) {
  const json level = run(kStream);
  const json wave = run(kStream, "--set 'boundary.x_max.pressure=13332+2666*sin(2*pi*t/24)'");
  EXPECT_NEAR(wave["ports"][1]["flow_rate"], level["ports"][1]["flow_rate"], 1e-5);
  EXPECT_NEAR(wave["ports"][1]["pressure"], 13332 + 2666, 1);
  const auto drop = [](const json& report) {
    return report["ports"][0]["pressure"].get<double>() -
           report["ports"][1]["pressure"].get<double>();
  };
  EXPECT_NEAR(drop(wave), drop(level), 1e-4);
}

TEST_F(Pressure, AWallThatSlidesWithTheStreamLeavesItUniform) {
  const json report = run(R"(
    boundary = { x_min = { type = "inlet", velocity = [1, 0] }, x_max = "outlet" }
    body = [{ shape = "box", center = [3, 1.5], size = [8, 1.24], fluid_inside = true, velocity = [1, 0] }]
    initial.velocity = [1, 0]
    probe = [{ point = [3, 1.5] }])");
  EXPECT_NEAR(report["probes"][0]["ux"], 1, 2e-3);
}

}  // namespace
}  // namespace knmesh::test
