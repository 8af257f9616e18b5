// knmesh-auto --sweep: its answers, its files, and resuming.

#include <gtest/gtest.h>

#include "support/flows.h"
#include "support/reports.h"

namespace knmesh::test {
namespace {

using Json = nlohmann::json;

constexpr const char* kPipe = "knmesh-auto $SOURCE/examples/exact/pipe.toml --tolerance 0.15 ";

TEST(Sweep, ThePolarOfAnAirfoilHasThePublishedDragAndOppositeLifts) {
  const Workspace work;
  const Json report =
      report_of(work,
                "knmesh-auto $SOURCE/examples/naca0012.dat --reynolds 1000 "
                "--goal lift,drag --sweep angle=-4,0,4 --tolerance 0.04 -o polar.h5");
  const Json& points = report.at("sweep");
  ASSERT_EQ(points.size(), 3);
  const auto goal = [&](int point, int number) { return points[point].at("goals")[number]; };
  // Di Ilio, Chiappini, Ubertini, Bella and Succi (2020).
  EXPECT_NEAR(goal(1, 1)["value"], 0.119, goal(1, 1)["error"]);
  EXPECT_NEAR(goal(1, 1)["value"], 0.119, 0.03 * 0.119);
  EXPECT_NEAR(goal(1, 0)["value"], 0, goal(1, 0)["error"]);
  EXPECT_NEAR(goal(2, 0)["value"], -goal(0, 0)["value"].get<double>(), goal(2, 0)["error"]);
  EXPECT_NEAR(goal(2, 0)["value"], 0.2, 0.02);
  EXPECT_EQ(work.files(),
            (std::set<std::string>{"polar.csv", "polar.h5", "polar.html", "polar.points"}));
  const std::string table = work.read("polar.csv");
  EXPECT_EQ(csv_column(table, "angle (deg)"), (std::vector<double>{-4, 0, 4}));
  EXPECT_NEAR(csv_column(table, "drag_error")[1], goal(1, 1)["error"], 1e-9);
  expect_holds(work.read("polar.html"), "The drag polar");
  expect_holds(work.must("knmesh-info " + points[2].at("output").get<std::string>()),
               "--from polar.points/angle=0.h5");
}

TEST(Sweep, GoesOnAfterAKillAndWithMoreValuesAndKeepsOtherFiles) {
  const Workspace work;
  work.write("pipe-sweep.csv", "mine");
  const std::string command = std::string(kPipe) + "--sweep reynolds=25,50";
  work.must(command +
            " 2>log & until grep -q 'point 2' log; do sleep 0.01; done; kill -9 $!; wait; true");
  const Outcome again = work.run(command + " --json");
  expect_holds(again.err, "resuming from pipe-sweep.points/reynolds=25.h5");
  const Json first = Json::parse(again.out);
  const Json second = report_of(work, command + ",100 --resume");
  for (const int k : {0, 1, 2}) {
    const Json& goal = second.at("sweep")[k].at("goals")[0];
    EXPECT_NEAR(goal["value"], 128 / second["sweep"][k].at("value").get<double>(), goal["error"]);
    EXPECT_TRUE(k == 2 || goal == first["sweep"][k]["goals"][0]);
  }
  EXPECT_EQ(work.read("pipe-sweep.csv"), "mine");
  EXPECT_EQ(work.files(),
            (std::set<std::string>{"log", "pipe-sweep.csv", "pipe-sweep-2.csv", "pipe-sweep.h5",
                                   "pipe-sweep.html", "pipe-sweep.points"}));
}

TEST(Sweep, AnyKeyMayChangeTheGeometryAndOneUnitServesAllValues) {
  const Workspace work;
  const Json report = report_of(
      work, std::string(kPipe) + "--set flow.density=1 --sweep 'body.radius=50,40 cm' -o r.h5");
  for (const Json& point : report.at("sweep")) {
    const double radius = point.at("value");
    EXPECT_NEAR(point["goals"][0]["value"], 2.56 * std::pow(0.5 / radius, 4),
                point["goals"][0]["error"]);
  }
  EXPECT_EQ(csv_column(work.read("r.csv"), "body.radius (m)"), (std::vector{0.5, 0.4}));
}

TEST(Sweep, ABadValueIsRefusedBeforeAnyRun) {
  const Workspace work;
  for (const auto& [sweep, cause] : std::vector<std::array<std::string, 2>>{
           {"reynolds", "expected a key and its values"},
           {"reynolds=1,,2", "expected a key and its values"},
           {"angel=1,2", "expected one of angle, yaw"},
           {"reynolds=10,-1", "must be positive"},
           {"reynolds=10,10", "the same case as an earlier value"},
           {"flow.nothing=1,2", "unknown key"},
           {"'speed=1 cm/s,2'", "give a unit with every value"}}) {
    const Outcome outcome = work.run(std::string(kPipe) + "--sweep " + sweep);
    EXPECT_EQ(outcome.code, 2);
    expect_holds(outcome.err, cause);
  }
  EXPECT_TRUE(work.files().empty());
}

}  // namespace
}  // namespace knmesh::test
