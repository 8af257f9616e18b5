// knmesh-auto: its answers against known ones, its limits, and its files.

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "io/reader.h"
#include "support/flows.h"
#include "support/reports.h"
#include "support/runs.h"
#include "support/triangles.h"

namespace knmesh::test {
namespace {

using Json = nlohmann::json;

constexpr const char* kCylinder = "$SOURCE/examples/schaefer-turek-1.toml";

class Auto : public testing::Test {
 protected:
  [[nodiscard]] Json solve(const std::string& arguments, int code = 0) const {
    const Outcome outcome = work.run("knmesh-auto -o result.h5 --json " + arguments);
    EXPECT_EQ(outcome.code, code) << outcome.err;
    Json report = Json::parse(outcome.out);
    EXPECT_EQ(report.at("passed"), code == 0);
    return report;
  }

  void expect_refusal(const std::string& arguments, const std::string& part) const {
    const std::set<std::string> before = work.files();
    const Outcome outcome = work.run("knmesh-auto -o result.h5 " + arguments);
    EXPECT_EQ(outcome.code, 2) << outcome.err;
    expect_holds(outcome.err, part);
    EXPECT_EQ(work.files(), before);
  }

  static void expect_covers(const Json& report, double known, double tolerance) {
    const Json& goal = report.at("goal");
    EXPECT_NEAR(goal.at("value"), known, goal.at("error"));
    EXPECT_LE(goal.at("error").get<double>(), tolerance * std::abs(goal.at("value").get<double>()));
  }

  static std::vector<double> values_of(const Json& report) {
    std::vector<double> values;
    for (const Json& mesh : report.at("meshes")) values.push_back(mesh.at("value"));
    return values;
  }

  Workspace work;
};

TEST_F(Auto, ASteadyDragIsCoveredAndTheResultIsAnOrdinaryRun) {
  const Json report = solve(std::string(kCylinder) + " --tolerance 0.005");
  EXPECT_EQ(report["goal"]["name"], "drag");
  expect_covers(report, 5.57953523384, 0.005);
  double sum = 0;
  for (const char* part :
       {"discretisation", "averaging", "unfinished", "compressibility", "domain"})
    sum += report["errors"].at(part).get<double>();
  EXPECT_NEAR(report["goal"]["error"], sum, 1e-12);
  ASSERT_GE(report["meshes"].size(), 3);

  const Json stored = report_of(work, "knmesh-info result.h5");
  EXPECT_EQ(stored["kind"], "refined");
  EXPECT_EQ(stored.at("bodies")[0].at("drag_coefficient"), report.at("goal").at("finest"));
  EXPECT_EQ(stored.at("effective_cells"), report.at("meshes").back().at("effective_cells"));
  EXPECT_GT(stored["saving"], 3);
  EXPECT_EQ(report["errors"]["domain"], 0);
  EXPECT_EQ(codes_of(report), Codes{});
  work.must("knmesh-sense result.h5 -o sensors.h5 --steps 2");
  EXPECT_EQ(work.files(), (std::set<std::string>{"result.h5", "sensors.h5"}));
}

TEST_F(Auto, SheddingGetsItsStrouhalNumberAndWholePeriods) {
  const Json report =
      solve("$SOURCE/examples/schaefer-turek-2.toml --goal strouhal:cylinder --tolerance 0.04");
  expect_covers(report, 0.30184, 0.04);
  EXPECT_EQ(report["meshes"].back()["regime"], "periodic");
  const Reader run(work.path("result.h5"));
  const TimeSettings& time = run.setup().time;
  EXPECT_NEAR((time.end - time.average_from.value_or(0)) * report["goal"]["finest"].get<double>(),
              3, 0.02);
  EXPECT_TRUE(run.has_field("mean_velocity"));
}

TEST_F(Auto, APipeNeedsNoResolutionAndGetsAUniformGrid) {
  const Json report = solve("$SOURCE/examples/exact/pipe.toml --tolerance 0.05");
  EXPECT_EQ(report["goal"]["name"], "pressure-drop");
  expect_covers(report, 2.56, 0.05);
  EXPECT_EQ(report["meshes"].back()["levels"], 1);
}

TEST_F(Auto, TorquesFlowRatesAndDecayingFlowsAreCovered) {
  expect_covers(solve("$SOURCE/examples/exact/taylor-couette.toml --goal torque"), -0.837758, 0.02);
  expect_covers(solve("$SOURCE/examples/exact/sphere-array.toml --goal flow-rate"), 0.0398503,
                0.02);
  const Json decay = solve("$SOURCE/examples/exact/taylor-green.toml --tolerance 0.002");
  EXPECT_EQ(decay["goal"]["name"], "velocity");
  expect_covers(decay, std::exp(-0.08 * square(std::numbers::pi)) / std::numbers::sqrt2, 0.007);
}

TEST_F(Auto, TheBarOfAClosedBoxCoversItsDistanceFromAFarFinerRun) {
  const std::string cavity = "$SOURCE/examples/cavity.toml --reynolds 100";
  const Json report = solve(cavity + " --tolerance 0.01");
  work.must("knmesh-coarse -o fine.h5 --set domain.resolution=200 --set time.steady=1e-4 " +
            cavity);
  const double error = report_of(work, "knmesh-validate result.h5 --against fine.h5")["field_rmse"];
  EXPECT_GT(report["goal"]["error"], error);
  EXPECT_LT(report.at("goal").at("error").get<double>(), 8 * error);
}

TEST_F(Auto, ACavityOfAbout64CellsHasItsPublishedProfilesToAHundredth) {
  const Json report =
      solve("$SOURCE/examples/cavity.toml --mesh uniform --tolerance 0.01 --max-cells 4096", 1);
  EXPECT_LE(report["meshes"].back()["resolution"], 64);
  work.must(
      "knmesh-validate result.h5 --max-rmse 0.01 --reference "
      "$SOURCE/examples/reference/botella1998_2d_re1000.csv");
}

TEST_F(Auto, AnySensorCanLeadToAFamilyOfUniformGrids) {
  for (const std::string sensor : {"knudsen", "vorticity", "q", "fakhari"}) {
    work.must("rm -f result.h5");
    const Json report = solve(
        "$SOURCE/examples/cavity.toml --tolerance 0.001 --max-cells 4096 --mesh " + sensor, 1);
    EXPECT_GE(report["meshes"].size(), 4) << sensor;
  }
}

TEST_F(Auto, ALimitGivesTheBestResultItsCostAndAWayToGoOn) {
  const std::string strict = std::string(kCylinder) + " --tolerance 0.001";
  const Json first = solve(strict + " --max-cells 45000", 1);
  for (const Json& mesh : first["meshes"]) EXPECT_LE(mesh.at("cells").get<double>(), 45000);
  EXPECT_NEAR(first["goal"]["value"], 5.57953523384, first["goal"]["error"]);
  expect_holds(message_of(first, "tolerance-missed"), "Meeting the tolerance would take about");

  const Json second = solve(strict + " --resume");
  expect_covers(second, 5.57953523384, 0.001);
  ASSERT_GT(second["meshes"].size(), first["meshes"].size());
  for (std::size_t k = 0; k < first["meshes"].size(); ++k)
    EXPECT_EQ(second.at("meshes")[k].at("seconds"), first.at("meshes")[k].at("seconds"));
  EXPECT_EQ(values_of(solve(strict + " --resume")), values_of(second));
}

TEST_F(Auto, NoTimeAtAllGivesNoEstimateAndLeavesNoTraceInAResumedStudy) {
  const Json report = solve(std::string(kCylinder) + " --max-seconds 0.001", 1);
  EXPECT_TRUE(report["goal"]["error"].is_null());
  expect_holds(message_of(report, "tolerance-missed"), "there is no error bar");
  work.must("knmesh-report result.h5 -o report.html");
  const std::vector<double> resumed = values_of(solve(std::string(kCylinder) + " --resume"));
  work.must("rm result.h5");
  EXPECT_EQ(resumed, values_of(solve(kCylinder)));
}

TEST_F(Auto, AGoalThatIsZeroIsNamedAtOnce) {
  work.write("case.toml", R"(domain.size = [4, 2]
    flow = { length = 0.5, velocity = 1, reynolds = 5 }
    boundary = { x_min = { type = "inlet", velocity = [1, 0] }, x_max = "outlet" }
    body = [{ shape = "cylinder", center = [1.5, 1], radius = 0.25 }])");
  for (const std::string goal : {"lift", "torque", "strouhal"}) {
    const Json report = solve("case.toml --goal " + goal, goal == "lift" ? 0 : 1);
    EXPECT_EQ(report["goal"]["value"], 0) << goal;
    EXPECT_LE(report["meshes"].size(), 2) << goal;
    EXPECT_TRUE(codes_of(report).contains("zero-goal")) << goal;
  }
}

TEST_F(Auto, ASealedSampleIsRefusedWithoutARun) {
  work.write("case.toml", R"(domain.size = [1, 1]
    flow = { length = 1, velocity = 1, viscosity = 1, force = [1, 0] }
    boundary = { x_min = "periodic", x_max = "periodic" }
    body = [{ shape = "cylinder", center = [0.1, 0.5], radius = 0.4, fluid_inside = true }])");
  expect_refusal("case.toml --goal flow-rate", "no path through the fluid crosses");
}

TEST_F(Auto, ASlowStartUpIsNotHiddenByTheWarmStarts) {
  work.write("case.toml", R"(domain.size = [0.25, 1]
    flow = { length = 1, velocity = 1.5, viscosity = 0.0015, force = [0.018, 0] }
    boundary = { x_min = "periodic", x_max = "periodic" })");
  expect_covers(solve("case.toml --goal flow-rate"), 1, 0.02);
}

TEST_F(Auto, AChannelThatCoastsBackwardsIsNotTakenForAWake) {
  work.write("case.toml", R"toml(domain.size = [1, 1]
    flow = { length = 1, velocity = 1, reynolds = 85 }
    boundary = { x_min = "outlet", x_max = "outlet" }
    initial.velocity = ["-sin(pi*y)", 0]
    time.end = 6)toml");
  expect_covers(solve("case.toml --goal flow-rate --tolerance 0.002"),
                2 / kPi * std::exp(-6 * square(kPi) / 85), 0.002);
}

TEST_F(Auto, AnAcceleratedMeshIsRepeatedByItsCommands) {
  const Json report = solve(
      "$SOURCE/examples/exact/taylor-couette.toml --set flow.reynolds=100 --goal torque --keep "
      "kept");
  expect_covers(report, -0.837758 / 5, 0.02);
  expect_holds(work.must("knmesh-info result.h5 --json | jq -r '.history[]' | tee repeat.sh"),
               "time.accelerate=true");
  work.must(
      R"sh(rm kept/* && bash -e repeat.sh > written && cp "$(tail -n 1 written)" again.h5)sh");
  EXPECT_EQ(Reader(work.path("again.h5")).field("velocity").values,
            Reader(work.path("result.h5")).field("velocity").values);
}

TEST_F(Auto, ANarrowedTubeGetsFineCellsOnlyAtItsThroat) {
  work.write("tube.obj", obj_text(sheet_triangles(48, [](double a, double b) {
               const double radius = 0.15 + 0.35 * std::abs(2 * a - 1);
               return Vec{12 * a, radius * std::cos(2 * kPi * b), radius * std::sin(2 * kPi * b)};
             })));
  work.write("case.toml", R"(flow = { length = 1, velocity = 30, viscosity = 1 }
    body = [{ file = "tube.obj", fluid_inside = true }]
    port = [{ near = [0, 0, 0], type = "inlet", flow_rate = 1 },
            { near = [12, 0, 0], type = "outlet" }])");
  const Json report = solve("case.toml --tolerance 0.05");
  // Poiseuille's law at each diameter. The slope of the wall adds less than 1%.
  expect_covers(report, 128 / kPi * 12 * (1 / std::pow(0.3, 3) - 1) / (3 * 0.7), 0.05);
  const Json& finest = report.at("meshes").back();
  EXPECT_LT(finest.at("first_order_error"), 0.01);
  EXPECT_EQ(report.at("formal_order"), 2);
  const Reader run(work.path("result.h5"));
  const auto level_at = [&](const Vec& point) {
    return run.mesh().leaf_at(point - run.setup().origin).level;
  };
  EXPECT_EQ(level_at({6, 0, 0}), run.mesh().levels() - 1);
  EXPECT_LT(level_at({1, 0.35, 0}), level_at({6, 0, 0}));
}

TEST_F(Auto, AWakeJustAboveTheOnsetOfSheddingIsNotReportedAsSteady) {
  work.write("case.toml", R"(domain.size = [20, 12]
    flow = { length = 1, velocity = 1, reynolds = 60 }
    boundary = { x_min = { type = "inlet", velocity = [1, 0] }, x_max = "outlet", y_min = "slip", y_max = "slip" }
    body = [{ shape = "cylinder", center = [6, 6], radius = 0.5 }])");
  EXPECT_EQ(solve("case.toml --tolerance 0.1").at("meshes").back().at("regime"), "periodic");
}

TEST_F(Auto, EdgesThatSnapToTheGridDoNotAgreeByChance) {
  work.write("plate.obj", obj_text(sheet_triangles(1, [](double a, double b) {
               return Vec{0, 0.55 * a - 0.275, b};
             })));
  work.write("case.toml", R"(domain = { origin = [-1.5, -0.5], size = [3, 1] }
    flow = { length = 1, velocity = 5, viscosity = 20 }
    boundary = { x_min = { type = "inlet", velocity = [1, 0] }, x_max = "outlet", y_min = "slip", y_max = "slip" }
    body = [{ file = "plate.obj" }])");
  // Hasimoto (1958), for a row of slits of width 0.45.
  expect_covers(solve("case.toml --goal pressure-drop --tolerance 0.15"),
                -80 * kPi / std::log(std::cos(0.225 * kPi)), 0.15);
}

TEST_F(Auto, WiresThatNoMeshSeesKeepTheToleranceFromBeingMet) {
  work.write("case.toml", R"toml(domain.size = [2, 1]
    flow = { length = 1, velocity = 1.5, reynolds = 15 }
    boundary = { x_min = { type = "inlet", velocity = ["6*y*(1-y)", 0] }, x_max = "outlet" }
    body = [{ file = "wire.obj" }])toml");
  work.write("wire.obj", obj_text(joined(tube_triangles({1, 0.13, -1}, {1, 0.13, 1}, 1e-3, true),
                                         tube_triangles({1, 0.91, -1}, {1, 0.91, 1}, 1e-3, true))));
  const Json report = solve("case.toml --goal pressure-drop --tolerance 0.1 --max-cells 8000", 1);
  EXPECT_GT(report["goal"]["error"], report["goal"]["value"]);
  expect_holds(message_of(report, "tolerance-missed"), "too thin for the mesh to see");
}

TEST_F(Auto, APartInASlowStreamGetsTheDragOfTheUnboundedFlow) {
  work.write("ball.stl", binary_stl(sphere_triangles({3, 0, -1}, 2, 24)));
  const Json report = solve("ball.stl --reynolds 0.1 --tolerance 0.05");
  // The series of Chester and Breach (1969).
  expect_covers(report, 244.2, 0.05);
  EXPECT_GT(report["errors"]["domain"], 0);
}

TEST_F(Auto, ATunnelThatTheUserSizesIsLeftAlone) {
  const Json report = solve(
      "$SOURCE/examples/wing.stl --reynolds 20 --max-seconds 0.001 --set "
      "boundary.y_min=wall",
      1);
  expect_holds(report["left_out"][0], "The size of the domain");
  const Case setup = Reader(work.path("result.h5")).setup();
  // The part's size is two chords.
  EXPECT_NEAR(setup.size[1], 16 * setup.length, 1e-9);
}

TEST_F(Auto, ThePercentageIsOfTheValueEvenUnderALargeOscillation) {
  work.write("case.toml", R"toml(domain.size = [0.25, 1]
    flow = { length = 1, velocity = 1, viscosity = 0.5, force = ["0.3 + 6*cos(2*pi*t)", 0] }
    boundary = { x_min = "periodic", x_max = "periodic" }
    time = { end = 4, average_from = 3 })toml");
  expect_covers(solve("case.toml --goal flow-rate --tolerance 0.01"), 0.3 / (12 * 0.5), 0.01);
}

TEST_F(Auto, ItsHistoryRepeatsEveryMeshWithTheSeparateTools) {
  const Json report = solve(std::string(kCylinder) + " --keep 'my meshes'");
  const Json again = Json::parse(work.must(R"sh(
    knmesh-info result.h5 --json | jq -r '.history[]' > repeat.sh
    rm 'my meshes'/* && bash -e repeat.sh > written
    knmesh-info "$(tail -n 1 written)" --json)sh"));
  EXPECT_EQ(again.at("bodies")[0].at("drag_coefficient"), report.at("goal").at("finest"));
}

TEST_F(Auto, GoesOnAfterAKillToTheSameAnswer) {
  const std::string arguments = "$SOURCE/examples/schaefer-turek-2.toml --tolerance 0.05";
  const std::vector<double> unbroken = values_of(solve(arguments));
  work.must("mv result.h5 unbroken.h5");
  for (const auto& [signal, mesh] : {std::pair("KILL", 1), {"TERM", 2}, {"KILL", 3}}) {
    const Outcome outcome = work.run(fmt::format(R"(set -m
      knmesh-auto {} -o result.h5 --resume --checkpoint 0.02 &
      while [[ ! -e result.h5.rungs/{}-run.h5.checkpoint ]] && kill -0 $!; do sleep 0.002; done
      kill -{} $!; wait $!)",
                                                 arguments, mesh, signal));
    ASSERT_GT(outcome.code, 128) << outcome.err;
  }
  expect_refusal(arguments + " --resume --goal lift", "another case, geometry file, goal");
  const Outcome last = work.run("knmesh-auto -o result.h5 --json --resume " + arguments);
  expect_holds(last.err, "resuming from result.h5.rungs/3-run.h5.checkpoint");
  EXPECT_EQ(values_of(Json::parse(last.out)), unbroken);
  EXPECT_EQ(work.files(), (std::set<std::string>{"result.h5", "unbroken.h5"}));
}

TEST_F(Auto, ACheckpointWithOtherSettingsDoesNotStopAStudy) {
  const Outcome killed = work.run(fmt::format(R"(set -m
    knmesh-auto {} -o result.h5 --checkpoint 0 &
    while [[ ! -e result.h5.rungs/2-run.h5.checkpoint ]] && kill -0 $!; do sleep 0.002; done
    kill -KILL $!; wait $!)",
                                              kCylinder));
  ASSERT_GT(killed.code, 128) << killed.err;
  // This tolerance needs double precision.
  const Json report =
      solve(std::string(kCylinder) + " --resume --tolerance 5e-4 --max-cells 20000", 1);
  EXPECT_GE(report["meshes"].size(), 2);
  EXPECT_NEAR(report["goal"]["value"], 5.58, 0.1);
}

TEST_F(Auto, TwoRanksGiveTheSameAnswer) {
  for (const std::string arguments : {kCylinder, "$SOURCE/examples/cavity.toml --reynolds 100"}) {
    const Json alone = solve(arguments);
    const Json shared = report_of(work, on(2) + "knmesh-auto -o shared.h5 " + arguments);
    EXPECT_EQ(values_of(shared), values_of(alone));
    EXPECT_NEAR(shared["goal"]["error"], alone["goal"]["error"], 1e-9);
  }
}

TEST_F(Auto, APartAloneGetsATunnelATurbulenceModelAndAReport) {
  const Outcome outcome =
      work.run("knmesh-auto $SOURCE/examples/wing.stl --reynolds 50000 --max-seconds 3");
  EXPECT_EQ(outcome.code, 1) << outcome.err;
  EXPECT_EQ(work.files(), (std::set<std::string>{"wing.h5", "wing.html"}));
  EXPECT_EQ(Reader(work.path("wing.h5")).setup().model.turbulence, Turbulence::kLes);
  expect_holds(outcome.err, "there is no estimate with an error bar");
}

TEST_F(Auto, BadRequestsAreRefusedAndLeaveNothing) {
  const std::string cylinder = std::string(kCylinder) + " ";
  expect_refusal(cylinder + "--tolerance 2", "such as 0.02 for 2%");
  expect_refusal(cylinder + "--tolerance 0", "such as 0.02 for 2%");
  expect_refusal(cylinder + "--goal darg", "expected one of drag, lift");
  expect_refusal(cylinder + "--goal drag:cylindre", "did you mean 'cylinder'?");
  expect_refusal(cylinder + "--max-cells 100", "the coarsest useful mesh");
  expect_refusal(cylinder + "--mesh boxes", "[[mesh.box]]");
  expect_refusal(cylinder + "--report page.pdf", "page.pdf must end in .html");
  expect_refusal("$SOURCE/examples/cavity.toml --goal drag", "needs a case with a [[body]]");
  expect_refusal("$SOURCE/examples/cavity.toml --goal pressure-drop", "an inlet and an outlet");
  expect_refusal("$SOURCE/examples/sod.toml", "compressible");
  expect_refusal(
      "$SOURCE/examples/schaefer-turek-2.toml --set body.1.radius=0.3 --set "
      "'body.1.center=[1,0.2]'",
      "no path through the fluid");
}

TEST_F(Auto, KeepsTheUsersOwnFilesInTheFolderOfTheMeshes) {
  work.must("mkdir kept && echo mine > kept/notes.txt");
  EXPECT_EQ(solve("$SOURCE/examples/exact/taylor-green.toml --keep kept")["warnings"].size(), 0);
  EXPECT_EQ(work.read("kept/notes.txt"), "mine\n");
  work.must("knmesh-info kept/3-map.h5");
}

}  // namespace
}  // namespace knmesh::test
