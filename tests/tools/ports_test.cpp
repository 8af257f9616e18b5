// Flow through vessels, as the tools report it, and flow that cannot be right.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "support/flows.h"
#include "support/pictures.h"
#include "support/reports.h"
#include "support/runs.h"
#include "support/triangles.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

using nlohmann::json;

class Vessels : public testing::Test {
 protected:
  /// A part that the flow enters through x_min and may leave through x_max.
  void write_case(const std::string& size, const Corners& part, const std::string& more = "") {
    work.write("part.stl", binary_stl(part));
    work.write("case.toml", fmt::format(R"(domain = {{ size = {}, resolution = 8 }}
      flow = {{ length = 1, velocity = 1, reynolds = 20 }}
      boundary = {{ x_min = {{ type = "inlet", velocity = [0.5, 0, 0] }}, x_max = "outlet" }}
      time = {{ end = 14, ramp = 2 }}
      body = [{{ file = "part.stl", fluid_inside = true }}]
      {})",
                                        size, more));
  }

  json run(const std::string& flags = "") {
    const Outcome outcome = work.run("knmesh-coarse case.toml -o out.h5 --json " + flags);
    EXPECT_EQ(outcome.code, 0) << outcome.err;
    messages = outcome.err;
    return json::parse(outcome.out);
  }

  void expect_refusal(const std::string& flags, const std::string& part) const {
    const Outcome outcome = work.run("knmesh-coarse case.toml -o refused.h5 " + flags);
    EXPECT_EQ(outcome.code, 2) << flags;
    expect_holds(outcome.err, part);
  }

  [[nodiscard]] bool warned() const { return messages.find("warning") != std::string::npos; }

  Workspace work;
  std::string messages;
};

TEST_F(Vessels, AMapSpendsItsBudgetOnTheThroatAndNotOnEveryWall) {
  work.write("part.stl",
             binary_stl(joined(joined(tube_triangles({-1, 0.5}, {3.75, 0.5}, 0.45, true),
                                      tube_triangles({4.25, 0.5}, {13, 0.5}, 0.45, true)),
                               tube_triangles({3, 0.5}, {5, 0.5}, 0.1, true))));
  work.write("case.toml", R"toml(domain = { size = [12, 1], resolution = 32 }
    flow = { length = 1, velocity = 8, viscosity = 0.2 }
    boundary = { x_min = { type = "inlet", velocity = [1, 0] }, x_max = "outlet" }
    time.end = 40
    body = [{ file = "part.stl", fluid_inside = true }])toml");
  work.must("knmesh-coarse case.toml -o out.h5 | knmesh-sense - -o sensors.h5");
  const std::string map = "knmesh-map sensors.h5 -o map.h5 --base 8 --budget 3000";
  work.must(map);
  const Reader chosen(work.path("map.h5"));
  const Mesh& mesh = chosen.mesh();
  EXPECT_GT(mesh.levels(), 3);
  EXPECT_EQ(mesh.leaf_at({4, 0.41}).level, mesh.levels() - 1);
  EXPECT_LE(mesh.leaf_at({10, 0.07}).level, mesh.levels() - 3);
  EXPECT_LE(mesh.effective_cells(), 3000);

  work.must(map + " --levels 2 --wall-buffer 2");
  const Reader given(work.path("map.h5"));
  EXPECT_EQ(given.mesh().levels(), 2);
  EXPECT_EQ(given.mesh().leaf_at({10, 0.07}).level, 1);
}

TEST_F(Vessels, ABranchThatEndsInsideIsADeadEndUntilItHasAPort) {
  const Vec fork{2, 2, 0.75};
  const Corners part = joined(
      joined(tube_triangles({-0.5, 2, 0.75}, fork, 0.5, true), sphere_triangles(fork, 0.5, 6)),
      joined(tube_triangles(fork, {6, 4, 0.75}, 0.4, true),
             tube_triangles(fork, {4.4, 0.8, 0.75}, 0.4, true)));
  write_case("[5, 4, 1.5]", part);
  run("--steps 1");
  expect_holds(messages, "a dead end at (4.4, 0.8, 0.75)");

  const json ports =
      run("--set \"port=[{name='lower', type='outlet', near=[4.4, 0.8, 0.75]}]\"")["ports"];
  EXPECT_FALSE(warned()) << messages;
  std::map<std::string, double> rates;
  for (const json& port : ports) rates[port["name"]] = port["flow_rate"];
  EXPECT_NEAR(rates["x_min"] + rates["x_max"] + rates["lower"], 0, 0.001 * rates["x_min"]);
  // The branches share the flow about inversely as their lengths, 2.7 and 3.4.
  EXPECT_NEAR(-rates["lower"] / rates["x_min"], 0.56, 0.03);
}

TEST_F(Vessels, CapsInsideTheDomainAreRefusedUntilTheyArePorts) {
  const auto pipe = [](double from, double to) {
    return tube_triangles({from, 0.75, 0.75}, {to, 0.75, 0.75}, 0.5, true);
  };
  const std::string probe = "probe = [{ point = [2, 0.75, 0.75] }]";
  write_case("[4, 1.5, 1.5]", pipe(-0.5, 3.7), probe);
  expect_refusal("", "x_max");
  write_case("[4, 1.5, 1.5]", pipe(0.3, 3.7), probe);
  expect_refusal("", "no fluid");
  const json report =
      run("--set boundary.x_min=wall --set boundary.x_max=wall --set \"port=["
          "{type='inlet', near=[0, 0.75, 0.75], velocity=[0.5, 0, 0]}, "
          "{type='outlet', near=[4, 0.75, 0.75]}]\"");
  EXPECT_NEAR(report["probes"][0]["ux"], 1, 0.04);
}

TEST_F(Vessels, ABlockedPipeIsRefused) {
  write_case("[4, 1.5, 1.5]",
             joined(tube_triangles({-0.5, 0.75, 0.75}, {1.9, 0.75, 0.75}, 0.5, true),
                    tube_triangles({2.1, 0.75, 0.75}, {4.5, 0.75, 0.75}, 0.5, true)));
  expect_refusal("", "no path through the fluid");
}

TEST_F(Vessels, VelocitiesThatDoNotBalanceAreWarnedOf) {
  work.write("case.toml", R"(domain = { size = [8, 1], resolution = 12 }
    flow = { length = 1, velocity = 1, reynolds = 20 }
    initial.velocity = [1, 0]
    time.end = 20
    [boundary]
    x_min = { type = "inlet", velocity = [1, 0] }
    x_max = { type = "inlet", velocity = [1.02, 0] }
    y_min = "slip"
    y_max = "slip")");
  run();
  expect_holds(messages, "do not balance");
  run("--set 'boundary.x_max.velocity=[1, 0]'");
  EXPECT_FALSE(warned()) << messages;
}

TEST_F(Vessels, APulseThatIsTooFastForTheLatticesSoundIsWarnedOf) {
  work.write("case.toml", kVessel);
  run("--set time.end=4");
  expect_holds(messages, "halve model.lattice_velocity");
  run("--set time.end=4 --set model.lattice_velocity=0.01");
  EXPECT_EQ(messages.find("halve"), std::string::npos) << messages;
}

TEST_F(Vessels, FaultsInAPortAreNamed) {
  work.write("case.toml", kVessel);
  for (const auto& [port, part] : std::vector<std::pair<std::string, std::string>>{
           {"{type='inlet', near=[0, 0, 0]}", "needs a flow_rate or a velocity"},
           {"{type='outlet'}", "needs near"},
           {"{type='outlet', patch='exit'}", "not a patch of any body"},
           {"{type='outlet', near=[0, 0, 0], flow_rate=1}", "no meaning on an outlet"},
           {"{type='inlet', near=[0, 0, 0], flow_rate='x'}", "flow_rate"},
           {"{type='outlet', near=[0, 0, 0]}, {type='outlet', near=[0, 1, 0]}", "same opening"}})
    expect_refusal(fmt::format("--set \"port=[{}]\"", port), part);
}

TEST_F(Vessels, ANamedPatchIsAPortAndTheOthersHaveTheirOwnLoads) {
  const Corners box = box_triangles({0, 0, 0}, {2, 1, 1});
  const auto solid = [&](const std::string& name, const std::function<bool(const Vec&)>& kept) {
    const std::string text = ascii_stl(without(box, std::not_fn(kept)));
    return "solid " + name + text.substr(text.find('\n'));
  };
  work.write("duct.stl",
             solid("in", [](const Vec& p) { return p[0] == 0; }) +
                 solid("out", [](const Vec& p) { return p[0] > 1.9; }) +
                 solid("floor", [](const Vec& p) { return p[2] == 0; }) +
                 solid("rest", [](const Vec& p) { return p[0] > 0 && p[0] < 1.9 && p[2] > 0; }));
  work.write("case.toml", R"(domain.resolution = 10
    flow = { length = 1, velocity = 1, reynolds = 5 }
    time = { end = 4, ramp = 1 }
    model.lattice_velocity = 0.02
    body = [{ file = "duct.stl", fluid_inside = true }]
    port = [{ type = "inlet", patch = "in", flow_rate = 1 }, { type = "outlet", patch = "out" }])");
  const json report = run();
  EXPECT_EQ(report["ports"][1]["name"], "out");
  EXPECT_NEAR(report["ports"][1]["area"], 1, 1e-9);
  // A square duct has a friction factor of 56.91 / Re.
  const double drop = 56.91 / 5;
  EXPECT_NEAR(report["ports"][0]["pressure"], drop, 0.04 * drop);
  std::map<std::string, double> drags;
  for (const json& patch : report["bodies"][0]["patches"]) drags[patch["name"]] = patch["force"][0];
  EXPECT_NEAR(drags["floor"] + drags["rest"], report["bodies"][0]["force"][0], 1e-6);
  EXPECT_NEAR(drags["floor"], drop / 4, 0.03 * drop);
}

/// How much higher on its colour bar the pressure of `kVessel` is drawn near the inlet than near
/// the outlet, in the view from the front and in that from behind.
std::array<double, 2> drawn_pressure_drops(const std::filesystem::path& picture,
                                           std::size_t fields) {
  const std::vector<Panel> views = read_panels(picture);
  EXPECT_EQ(views.size(), 2 * fields);
  return {views.at(0).value_at(0.2, 0.3) - views.at(0).value_at(0.75, 0.65),
          views.at(1).value_at(0.8, 0.3) - views.at(1).value_at(0.25, 0.65)};
}

TEST_F(Vessels, TheSurfaceAndThePortsAreExportedAndDrawn) {
  work.write("case.toml", kVessel);
  const json timings = run("--timings")["timings"];
  EXPECT_GT(timings["boundaries"], 0);
  EXPECT_GT(timings["collide_and_stream"], 0);
  work.must("knmesh-export out.h5 -o wall.vtp");
  for (const char* name : {"pressure", "pressure_coefficient", "wall_shear_stress", "y_plus"}) {
    expect_holds(work.read("wall.vtp"), fmt::format("Name=\"{}\"", name));
    expect_holds(work.read("wall.vtp"), fmt::format("Name=\"mean_{}\"", name));
  }
  work.must("knmesh-export out.h5 -o wall.csv --show surface");
  expect_holds(work.read("wall.csv"), "body,x,y,z,nx,ny,nz,area,pressure,");
  work.must("knmesh-export out.h5 -o ports.csv --show ports");
  expect_holds(work.read("ports.csv"), "port,time,flow_rate,pressure\n");
  work.must("knmesh-plot out.h5 -o last.png --show surface");
  work.must("knmesh-plot out.h5 -o mean.png --show surface --statistics");
  // Inertia sets the pressure. The flow rate 0.3 + sin(4 t) rises at the end, but it falls over the
  // window of the mean. The places compared are more than half of the pipe apart.
  for (const double drop : drawn_pressure_drops(work.path("last.png"), 4)) EXPECT_GT(drop, 0.25);
  for (const double drop : drawn_pressure_drops(work.path("mean.png"), 6)) EXPECT_LT(drop, -0.25);

  work.write("case.toml", kCavity);
  run();
  work.must("knmesh-plot out.h5 -o curves.png --show surface");
  work.must("knmesh-export out.h5 -o all.csv --show surface && grep -q ^y_max, all.csv");
  work.must("grep -v '^[xy]_m' all.csv > wall.csv");
  const std::vector<Panel> plots = read_panels(work.path("curves.png"));
  ASSERT_EQ(plots.size(), 4U);
  const std::string wall = work.read("wall.csv");
  // Three pixels allow for the width of the line and for rounding.
  EXPECT_LE(plots[0].curve_error(is_blue, csv_column(wall, "x"), csv_column(wall, "pressure")), 3);
  EXPECT_LE(plots[3].curve_error(is_blue, csv_column(wall, "x"), csv_column(wall, "y_plus")), 3);
  run("--set 'body=[]'");
  work.must("knmesh-plot out.h5 -o faces.png --show surface");
  work.must(
      "knmesh-coarse $SOURCE/examples/exact/taylor-green.toml --set domain.resolution=8 --steps 1 "
      "-o free.h5");
  expect_holds(work.run("knmesh-export free.h5 -o wall.vtp").err, "has no wall in the fluid");
}

}  // namespace
}  // namespace knmesh::test
