// time.accelerate: steady flows end sooner in the same state, and other flows are left alone.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "io/reader.h"
#include "support/flows.h"
#include "support/reports.h"
#include "support/runs.h"

namespace knmesh::test {
namespace {

using Json = nlohmann::json;

/// Plane Poiseuille flow at Re = 300, whose mean velocity is 1.
constexpr const char* kSlowChannel = R"(
  domain = { size = [0.25, 1], resolution = 32 }
  flow = { length = 1, velocity = 1.5, viscosity = 0.005, force = [0.06, 0] }
  boundary = { x_min = "periodic", x_max = "periodic" }
  model = { precision = "double", lattice_velocity = 0.1 }
  time = { end = 1000, steady = 1e-6 })";

class Accelerate : public testing::Test {
 protected:
  [[nodiscard]] Json run(const std::string& arguments, bool accelerate) const {
    return report_of(work, fmt::format("knmesh-coarse {0} -o {1}.h5 --set time.accelerate={1}",
                                       arguments, accelerate));
  }

  Workspace work;
};

TEST_F(Accelerate, ASlowChannelReachesPoiseuillesFlowInAFractionOfTheSteps) {
  work.write("case.toml", kSlowChannel);
  const Json plain = run("case.toml", false);
  const Json fast = run("case.toml", true);
  EXPECT_EQ(fast.at("converged"), true);
  EXPECT_NEAR(fast.at("mean_velocity")[0], 1, 2e-3);
  EXPECT_NEAR(fast.at("mean_velocity")[0], plain.at("mean_velocity")[0], 1e-4);
  EXPECT_LT(5 * fast.at("steps").get<int>(), plain.at("steps"));
  EXPECT_LT(std::filesystem::file_size(work.path("true.h5")),
            1.2 * static_cast<double>(std::filesystem::file_size(work.path("false.h5"))));
}

TEST_F(Accelerate, AWakeThatShedsIsNeverTakenForItsSteadyState) {
  const Json report = run(
      "$SOURCE/examples/schaefer-turek-2.toml --set time.steady=1e-2 --set domain.resolution=10",
      true);
  EXPECT_EQ(report.at("converged"), false);
  // Schäfer and Turek give a lift amplitude of 1.
  EXPECT_GT(report.at("bodies")[0].at("lift_max"), 0.5);
}

TEST_F(Accelerate, AnUnstableFlowWithoutAWakeIsNotEither) {
  // Couette's flow is a steady solution at any speed, with a torque of 0.2094 here. At this radius
  // ratio it gives way to Taylor vortices above Re = 68, which raise the torque.
  work.write("case.toml", R"toml(domain = { size = [4.25, 4.25, 2], resolution = 8 }
    flow = { length = 1, velocity = 1, reynolds = 160 }
    boundary = { z_min = "periodic", z_max = "periodic" }
    body = [{ shape = "cylinder", center = [2.125, 2.125, 1], radius = 1, spin = [0, 0, 1] },
            { shape = "cylinder", center = [2.125, 2.125, 1], radius = 2, fluid_inside = true }]
    initial.velocity = [0, 0, "1e-3*sin(pi*z)*((x - 2.125)^2 + (y - 2.125)^2)"]
    model.lattice_velocity = 0.1
    time = { end = 400, steady = 1e-4 })toml");
  const Json report = run("case.toml", true);
  EXPECT_EQ(report.at("converged"), true);
  EXPECT_LT(report.at("bodies")[0].at("torque")[2], -1.3 * 0.2094);
}

TEST_F(Accelerate, AFlowWhoseDriveChangesKeepsEveryStep) {
  work.write("case.toml", kSlowChannel);
  const std::string pulse = R"(case.toml --set time.end=30 --set 'flow.force=["1e-3*t",0]')";
  EXPECT_EQ(run(pulse, true).at("mean_velocity"), run(pulse, false).at("mean_velocity"));
}

TEST_F(Accelerate, RestartsAndRanksDoNotChangeTheFlow) {
  work.write("ports.toml", R"(domain.resolution = 16
    flow = { length = 1, velocity = 1, reynolds = 20 }
    body = [{ shape = "box", center = [0, 0], size = [2, 1], rotate = 20, fluid_inside = true }]
    port = [{ type = "inlet", near = [-0.94, -0.34], flow_rate = 0.6 },
            { type = "outlet", near = [0.94, 0.34] }]
    model.lattice_velocity = 0.02)");
  work.write("bulk.toml", R"(domain = { size = [1, 1], resolution = 24 }
    flow = { length = 1, velocity = 1, reynolds = 50, bulk_velocity = [0.2, 0] }
    boundary = { x_min = "periodic", x_max = "periodic", y_min = "periodic", y_max = "periodic" }
    body = [{ shape = "cylinder", center = [0.5, 0.5], radius = 0.2 }]
    model.lattice_velocity = 0.02)");
  for (const std::string name : {"ports.toml", "bulk.toml"}) {
    SCOPED_TRACE(name);
    EXPECT_NE(run(name + " --steps 3000", true).at("bodies"),
              run(name + " --steps 3000", false).at("bodies"));
    const std::string command = "knmesh-coarse -o parts.h5 --set time.accelerate=true " + name;
    work.must(on(2) + command + " --steps 501");
    work.must(command + " --steps 1234 --resume");
    work.must(on(3) + command + " --steps 3000 --resume");
    expect_same_run(work.path("true.h5"), work.path("parts.h5"));
  }
}

TEST_F(Accelerate, LocalStepsWarnOfAWakeThatCouldShed) {
  const auto warnings = [&](int reynolds) {
    return work.must(fmt::format(
        "knmesh-coarse $SOURCE/examples/schaefer-turek-1.toml -o coarse.h5 --set flow.reynolds={} "
        "--set time.end=10 --set time.final_sensor=true | knmesh-map - -o map.h5 --budget 9000 | "
        "knmesh-refined - --from coarse.h5 -o run.h5 --set time.local_steps=3 --json",
        reynolds));
  };
  EXPECT_EQ(warnings(20).find("the wake may be unstable"), std::string::npos);
  expect_holds(warnings(100), "the wake may be unstable");
}

TEST_F(Accelerate, ARunsFinalSensorGivesTheMapOfAnInstantaneousSensorsFile) {
  work.must(R"(knmesh-coarse $SOURCE/examples/cavity.toml -o run.h5 --steps 500 \
      --set time.final_sensor=true --set time.average=0
    knmesh-map run.h5 -o direct.h5 --budget 10000
    knmesh-sense run.h5 -o sensors.h5 | knmesh-map - -o sensed.h5 --budget 10000)");
  const Reader direct(work.path("direct.h5"));
  EXPECT_GT(direct.mesh().finest_used_level(), 0);
  EXPECT_TRUE(direct.mesh().splits() == Reader(work.path("sensed.h5")).mesh().splits());
}

TEST_F(Accelerate, LocalStepsDependOnNeitherRestartsNorRanks) {
  work.write("case.toml", R"(domain.resolution = 8
    flow = { length = 1, velocity = 1, reynolds = 10 }
    body = [{ shape = "cylinder", center = [0, 0, 0], radius = 0.5, length = 3, rotate = [0, 80, 10], fluid_inside = true, wall_buffer = 0 },
            { shape = "sphere", center = [0, 0.1, 0], radius = 0.15 }]
    port = [{ type = "inlet", near = [-1.45, -0.26, -0.26], flow_rate = 0.4 },
            { type = "outlet", near = [1.45, 0.26, 0.26] }]
    time = { end = 2, final_sensor = true }
    mesh = { base = 8, levels = 3, threshold = 1e30 })");
  work.must("knmesh-coarse case.toml -o coarse.h5 && knmesh-map coarse.h5 -o map.h5");
  for (const int together : {2, 3}) {
    const std::string command = fmt::format(
        "knmesh-refined map.h5 --from coarse.h5 --set time.local_steps={} -o ", together);
    work.must("rm -f parts.h5 && " + command + "whole.h5 --steps 60 --threads 1");
    work.must(on(2) + command + "parts.h5 --steps 21");
    work.must(command + "parts.h5 --steps 40 --resume --threads 2");
    work.must(on(3) + command + "parts.h5 --steps 60 --resume");
    expect_same_run(work.path("whole.h5"), work.path("parts.h5"));
  }
}

}  // namespace
}  // namespace knmesh::test
