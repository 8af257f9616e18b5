// Other solvers' flows into knmesh-import, and our files into h5py.

#include <gtest/gtest.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "io/reader.h"
#include "support/flows.h"
#include "support/pictures.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

constexpr const char* kBox = R"(
domain = { size = [2, 1], resolution = 20 }
flow = { length = 1, velocity = 4, reynolds = 100 }
model = { precision = "double", collision = "bgk" }
mesh = { base = 10, levels = 3, wall_buffer = 2 }
)";

/// Debian's own Python, which has its h5py.
constexpr const char* kPython = "/usr/bin/python3 ";

class Import : public testing::Test {
 protected:
  Import() { work.write("case.toml", kBox); }

  /// A legacy file of the shear flow u = `rate` y, on the points or the cells of a stretched grid
  /// that begins at (5, 7).
  void write_shear(const std::string& name, double rate, bool on_cells) const {
    const std::vector<double> rows{0, 0.05, 0.15, 0.4, 0.7, 1};
    std::string text =
        "# vtk DataFile Version 3.0\nshear\nASCII\nDATASET RECTILINEAR_GRID\nDIMENSIONS 3 6 1\n"
        "X_COORDINATES 3 double\n5 5.5 7\nY_COORDINATES 6 double\n7 7.05 7.15 7.4 7.7 "
        "8\nZ_COORDINATES 1 double\n3\n";
    text += on_cells ? "CELL_DATA 10\n" : "POINT_DATA 18\n";
    std::string heights = "SCALARS height double\nLOOKUP_TABLE default\n";
    text += "VECTORS wind double\n";
    for (int k = 0; k < (on_cells ? 10 : 18); ++k) {
      const double y = on_cells ? (rows[k / 2] + rows[k / 2 + 1]) / 2 : rows[k / 3];
      text += fmt::format("{} 0 0\n", rate * y);
      heights += fmt::format("{}\n", -y);
    }
    work.write(name, text + heights);
  }

  [[nodiscard]] Reader imported(const std::string& arguments) const {
    work.must("knmesh-import --case case.toml -o sensors.h5 " + arguments);
    return Reader(work.path("sensors.h5"));
  }

  static void expect_uniform(const Field& field, double value, double share) {
    const auto [least, most] = std::ranges::minmax(field.values);
    EXPECT_NEAR(least, value, share * value) << field.name;
    EXPECT_NEAR(most, value, share * value) << field.name;
  }

  Workspace work;
};

TEST_F(Import, AShearOnPointsOrCellsGivesItsExactSensors) {
  for (const bool on_cells : {false, true}) {
    write_shear("shear.vtk", 0.5, on_cells);
    const Reader file = imported("shear.vtk");
    expect_uniform(file.field("vorticity"), 0.5, 1e-9);
    // 3 tau gamma, on the 4 of 9 velocities that are diagonal.
    const LatticeUnits units(file.setup(), 0.05);
    expect_uniform(file.field("knudsen"), 3 * units.relaxation_time * 0.5 * units.time_step * 4 / 9,
                   1e-3);
  }
}

TEST_F(Import, ASeriesIsAveragedAndAnyFieldCanBeTheSensor) {
  for (const int rate : {1, 2, 6}) write_shear(fmt::format("é {}.vtk", rate), rate, false);
  work.write("all.pvd",
             R"(<VTKFile type="Collection"><Collection><DataSet timestep="2" file="é 6.vtk"/>
    <DataSet timestep="0" file="é 1.vtk"/><DataSet timestep="1" file="é 2.vtk"/></Collection></VTKFile>)");
  expect_uniform(imported("all.pvd --from-time 0").field("vorticity"), 3, 1e-9);
  expect_uniform(imported("all.pvd --field wind").field("vorticity"), 4, 1e-9);
  const Reader file = imported("all.pvd --sensor-field height");
  EXPECT_LT(
      largest_difference(file.field("user").values,
                         field_of(file.mesh(), 1, [](const Vec& p) { return Vec{p[1]}; }).values),
      1e-9);
  work.must(
      "knmesh-plot sensors.h5 -o a.png && knmesh-map sensors.h5 -o map.h5 --wall-buffer 0 "
      "--threshold 0.2 --scale 1");
  // The imported sensor is the height, and has the plot after the four of the flow.
  const Panel height = read_panels(work.path("a.png")).at(4);
  EXPECT_GT(height.value_at(0.5, 0.98), 0.9);
  EXPECT_LT(height.value_at(0.5, 0.02), 0.1);
  const Reader map(work.path("map.h5"));
  EXPECT_EQ(map.mesh().leaf_at({1, 0.95, 0}).level, 2);
  EXPECT_EQ(map.mesh().leaf_at({1, 0.02, 0}).level, 0);
}

TEST_F(Import, OurOwnExportGivesTheSensorOfItsPopulations) {
  for (const std::string example :
       {"cavity.toml\" --set flow.reynolds=400",
        "cavity3d.toml\" --set domain.resolution=32 --set flow.reynolds=50 --set time.end=4"}) {
    work.must("knmesh-coarse \"$SOURCE/examples/" + example +
              " -o a.h5 | knmesh-sense - -o own.h5 --set time.average=0 | knmesh-info - --case > "
              "case.toml");
    const Field own = Reader(work.path("own.h5")).field("knudsen");
    for (const std::string name : {"a.vtu", "a.vti"}) {
      work.must("knmesh-export own.h5 -o " + name);
      const Reader file = imported(name);
      const Field found = file.field("knudsen");
      std::vector<double> errors;
      file.mesh().for_each_leaf(0, file.mesh().cells(), [&](const Mesh::Leaf& leaf) {
        const Vec p = file.mesh().centre(leaf);
        if (std::all_of(p.begin(), p.begin() + file.setup().dimension,
                        [](double x) { return std::abs(x - 0.5) < 0.4; }))
          errors.push_back(std::abs(found.at(leaf.index) / own.at(leaf.index) - 1));
      });
      std::ranges::sort(errors);
      std::cout << fmt::format(
          "off by {:.4f} at the median, {:.4f} at the 95th percentile, {:.4f} at most\n",
          errors[errors.size() / 2], errors[errors.size() * 95 / 100], errors.back());
      EXPECT_LT(errors[errors.size() * 95 / 100], 0.1);
    }
  }
}

TEST_F(Import, WhatLiesOutsideTheFluidBecomesABody) {
  work.must(
      "knmesh-coarse case.toml -o a.h5 --steps 50 --set 'flow.force=[9, 0]' --set "
      "'body=[{shape=\"box\", center=[0.5, 0], size=[0.4, 0.6]}, {shape=\"box\", center=[1.4, "
      "0.6], size=[0.2, 0.2]}]'");
  const Reader original(work.path("a.h5"));
  for (const std::string name : {"a.vtu", "a.vti"}) {
    work.must("knmesh-export a.h5 -o " + name);
    EXPECT_TRUE(imported(name).mesh().solids(0).cells() == original.mesh().solids(0).cells());
  }
  work.must(
      "knmesh-map sensors.h5 -o map.h5 --threshold 1 | knmesh-refined - -o run.h5 --steps 2 --from "
      "sensors.h5");
  const Reader map(work.path("map.h5"));
  EXPECT_EQ(map.mesh().leaf_at({1.4, 0.6, 0}).index, kAbsent);
  EXPECT_EQ(map.mesh().leaf_at({1.52, 0.6, 0}).level, 2);
}

TEST_F(Import, RawPopulationsGiveTheSensorOfTheirOwnEquilibrium) {
  // Each population is 0.1% off a dense, moving equilibrium, in a way that keeps mass and momentum.
  work.write("write.py", R"(
import h5py, numpy as np
c = np.array([[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1], [1, 1], [-1, 1], [-1, -1], [1, -1]])
w = np.array([16, 4, 4, 4, 4, 1, 1, 1, 1]) / 36
cu = c @ [0.06, -0.03]
rest = 1.1 * w * (1 + 3 * cu + 4.5 * cu**2 - 1.5 * 0.0045)
departure = 1e-3 * w * c[:, 0] * c[:, 1]
with h5py.File("raw.h5", "w") as f:
    f["velocities"] = c
    f["populations"] = [np.tile(rest + k * departure, (20, 40, 1)) for k in (1, 3)]
    f["solid"] = np.pad(np.ones((4, 6), bool), ((8, 8), (10, 24)))
with h5py.File("one.h5", "w") as f:
    f["velocities"] = c
    f["populations"] = np.tile(rest + 2 * departure, (20, 40, 1))
print(np.mean(abs(2 * departure / rest)))
)");
  const double expected = std::stod(work.must(kPython + std::string("write.py")));
  expect_uniform(imported("one.h5").field("knudsen"), expected, 1e-3);
  const Reader file = imported("raw.h5");
  expect_uniform(file.field("knudsen"), expected, 1e-3);
  EXPECT_EQ(file.mesh().solids(0).size(), 24);
  expect_holds(
      work.run("knmesh-import raw.h5 --case case.toml -o a.h5 --set domain.resolution=10").err,
      "has the shape (20, 40), but the case's grid needs (10, 20)");
}

TEST_F(Import, FaultsAreNamed) {
  write_shear("shear.vtk", 1, true);
  work.must(
      "knmesh-coarse case.toml -o a.h5 --steps 0 | knmesh-export - -o a.vtu && head -c 2500 a.vtu "
      "> cut.vtu && head -n 14 shear.vtk > cut.vtk && mkdir empty && echo '<a' > bad.pvd");
  const std::vector<std::pair<std::string, std::string>> faults{
      {"shear.vtk --field U", "has no field 'U'; its fields are: wind, height"},
      {"shear.vtk --field height", "is not a velocity"},
      {"shear.vtk --set 'domain.size=[0.2, 0.1]'", "runs from (5, 7, 3) to (7, 8, 3)"},
      {"shear.vtk --origin 50,0", "no cell of the case's grid lies in the data's fluid"},
      {"shear.vtk --set flow.velocity=0.01", "raise flow.velocity"},
      {"cut.vtu", "cannot read cut.vtu"},
      {"cut.vtk", "cannot read cut.vtk"},
      {"bad.pvd", "bad.pvd"},
      {"none.vtu", "No such file"},
      {"empty", "not an OpenFOAM case"},
      {"case.toml", "cannot tell the format"},
      {"a.h5", "one of knmesh's own"}};
  for (const auto& [arguments, message] : faults) {
    const Outcome outcome = work.run("knmesh-import --case case.toml -o out.h5 " + arguments);
    EXPECT_EQ(outcome.code, 2) << arguments;
    EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
    expect_holds(outcome.err, message);
  }
}

TEST_F(Import, TheManualsPythonReadsARun) {
  work.run_small_chain();
  work.must("sed -n '/^```python/,/^```$/p' \"$SOURCE/docs/files.md\" | grep -v '```' > read.py");
  work.write("check.py", R"(
exec(open("read.py").read())
table = np.loadtxt("cells.csv", delimiter=",", skiprows=1)
print(len(table), abs(table[:, :2] - centres[:, :2]).max() < 1e-12, (table[:, 3:5] == velocity).all())
)");
  expect_holds(
      work.must("knmesh-export refined.h5 -o cells.csv && " + std::string(kPython) + "check.py"),
      fmt::format("{} True True", Reader(work.path("refined.h5")).mesh().cells()));
}

}  // namespace
}  // namespace knmesh::test
