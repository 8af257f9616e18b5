#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "base/text.h"
#include "support/flows.h"
#include "support/triangles.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

using nlohmann::json;

json run_example(const Workspace& work, const std::string& name) {
  return json::parse(work.must("knmesh-coarse \"$SOURCE/examples/" + name +
                               ".toml\" -o c.h5"
                               " | knmesh-sense - -o s.h5 | knmesh-map - -o m.h5"
                               " | knmesh-refined - -o r.h5 --from c.h5 --json"));
}

std::vector<std::vector<double>> csv_numbers(const std::string& text) {
  std::vector<std::vector<double>> rows;
  for (const std::string_view line : split(trimmed(text), '\n')) {
    std::vector<double>& row = rows.emplace_back();
    for (const std::string_view cell : split(line, ','))
      row.push_back(parse_number(cell).value_or(NAN));
  }
  return rows;
}

// The references are Nabh's (1998), and the bounds of Schäfer and Turek for the wake's length.
TEST(Geometry, SchaeferTurek1HasItsPublishedDragLiftPressureAndWake) {
  const Workspace work;
  const json run = run_example(work, "schaefer-turek-1");
  EXPECT_LE(run.at("effective_cells"), 30000);
  const json& body = run.at("bodies").at(0);
  EXPECT_EQ(body.at("name"), "cylinder");
  EXPECT_NEAR(body.at("drag_coefficient"), 5.57953, 0.005 * 5.57953);
  EXPECT_NEAR(body.at("lift_coefficient"), 0.010619, 3e-4);
  EXPECT_EQ(body.at("strouhal"), 0);
  const json& probes = run.at("probes");
  EXPECT_NEAR(probes.at(0).at("pressure").get<double>() - probes.at(1).at("pressure").get<double>(),
              0.11752, 5e-4);

  work.must("knmesh-export r.h5 -o wake.csv --show lines");
  ASSERT_TRUE(work.read("wake.csv").starts_with("probe,distance,x,y,ux,uy,pressure\nwake,0,"));
  double reversed_to = 0;
  for (const std::vector<double>& row : csv_numbers(work.read("wake.csv"))) {
    if (row[4] < 0) reversed_to = row[1];
  }
  EXPECT_NEAR(reversed_to, 0.084, 1e-9);
}

// The references are those of the FeatFlow benchmark.
TEST(Geometry, SchaeferTurek2HasItsPublishedStrouhalNumberDragAndLift) {
  const Workspace work;
  const json run = run_example(work, "schaefer-turek-2");
  const json& body = run.at("bodies").at(0);
  EXPECT_EQ(run.at("warnings"), json::array());
  EXPECT_LT(run.at("mass_correction"), 1e-3);
  EXPECT_LT(run.at("body_leak"), 5e-4);
  EXPECT_NEAR(body.at("strouhal"), 0.30184, 0.003 * 0.30184);
  EXPECT_NEAR(body.at("drag_max"), 3.22739, 0.003 * 3.22739);
  EXPECT_NEAR(body.at("lift_max"), 0.98657, 0.01 * 0.98657);
  EXPECT_NEAR(body.at("lift_min"), -1.02129, 0.01 * 1.02129);

  work.must(
      "knmesh-export r.h5 -o forces.csv --show forces; knmesh-plot r.h5 -o forces.png --show "
      "forces");
  ASSERT_TRUE(
      work.read("forces.csv").starts_with("body,time,drag_coefficient,lift_coefficient,fx,fy\n"));
  const std::vector<double> last = csv_numbers(work.read("forces.csv")).back();
  EXPECT_NEAR(last[1], 50, 1e-9);
  EXPECT_NEAR(last[4], 0.05 * last[2], 1e-9);
  EXPECT_GT(work.read("forces.png").size(), 10'000U);
}

TEST(Geometry, AnStlFileAndAReynoldsNumberAreEnough) {
  const Workspace work;
  work.write("ball.STL", binary_stl(sphere_triangles({100, 200, 300}, 20, 8), "solid ball"));
  const json run =
      json::parse(work.must("knmesh-coarse ball.STL --reynolds 20 -o c.h5 --set "
                            "domain.resolution=4 --steps 300 && rm ball.STL && "
                            "knmesh-sense c.h5 -o s.h5 --steps 1 | knmesh-map - -o m.h5 --base 2 "
                            "--levels 3 --budget 12000"
                            " | knmesh-refined - -o r.h5 --from c.h5 --steps 100 --json")
                      .substr(5));
  // Clift, Grace and Weber give 2.73, with no walls.
  EXPECT_NEAR(run.at("bodies").at(0).at("drag_coefficient"), 2.73, 0.3);
  for (const std::string view : {"flow", "levels", "forces"})
    EXPECT_EQ(work.must("knmesh-plot r.h5 -o p.png --show " + view), "p.png\n");
}

TEST(Geometry, EveryExampleStartsWithoutAWarning) {
  const Workspace work;
  const std::string started = work.must(R"(for case in "$SOURCE"/examples/*.toml; do
    case $case in *paper-sphere*) small='--set domain.resolution=14' ;; *paper-cavity3d*) small='--set domain.resolution=64' ;; *) small= ;; esac
    knmesh-coarse "$case" -o c.h5 --steps 1 $small --json > report.json || exit
    jq -c '.warnings | map(select(.message | contains("no time averages") | not))' report.json
  done)");
  EXPECT_GE(split(trimmed(started), '\n').size(), 10U);
  for (const std::string_view warnings : split(trimmed(started), '\n')) EXPECT_EQ(warnings, "[]");
}

TEST(Geometry, TheExamplePartsAreWhatTheirScriptsMake) {
  const Workspace work;
  for (const std::string part : {"wing.stl", "branch.obj"})
    work.must("part=$SOURCE/examples/" + part + R"(; "${part%.*}.sh" | cmp - "$part")");
}

}  // namespace
}  // namespace knmesh::test
