// The file layouts of other solvers. Each holds a linear flow, which resampling must keep exactly.

#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <cmath>

#include "io/reader.h"
#include "support/flows.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

constexpr double kSpacing = 0.125;
constexpr Vec kStale{0, 0, 0};

Vec flow_at(const Vec& p) { return {0.1 + 0.1 * p[0] + 0.2 * p[1], 0.3 * p[0] - 0.1 * p[1], 0}; }

using Values = std::function<Vec(const Vec&)>;

/// A box of a uniform grid, with values on its cells or its points.
struct Block {
  Vec low;
  Cell cells;
  double spacing = kSpacing;
  bool on_cells = true;

  [[nodiscard]] std::string array(const std::string& name, const std::vector<int>& components,
                                  const Values& values, const char* type = "Float64") const {
    Cell counts = cells;
    for (int& count : counts) count = on_cells ? std::max(count, 1) : count + 1;
    std::string text;
    CellSet::box({}, counts).for_each([&](const Cell& cell) {
      const double half = on_cells ? 0.5 : 0;
      const Vec value = values(low + spacing * (as_vec(cell) + Vec{half, half, half}));
      for (const int component : components) text += fmt::format("{} ", value[component]);
    });
    return fmt::format(
        R"(<DataArray type="{}" Name="{}" NumberOfComponents="{}" format="ascii">{}</DataArray>)",
        type, name, components.size(), text);
  }

  [[nodiscard]] std::string velocity(const Values& values = flow_at) const {
    return array("physVelocity", {0, 1, 2}, values);
  }

  [[nodiscard]] std::string marks(int mark, const std::function<bool(const Vec&)>& where) const {
    return array(
        "vtkGhostType", {0}, [&](const Vec& p) { return Vec{where(p) ? mark : 0.0}; }, "UInt8");
  }

  [[nodiscard]] std::string vti(const std::string& arrays) const {
    return fmt::format(
        R"(<VTKFile type="ImageData" version="1.0"><ImageData WholeExtent="0 {0}" Origin="{1}"
        Spacing="{2} {2} {2}"><Piece Extent="0 {0}"><{3}>{4}</{3}></Piece></ImageData></VTKFile>)",
        fmt::format("{} 0 {} 0 {}", cells[0], cells[1], cells[2]),
        fmt::format("{}", fmt::join(low, " ")), spacing, on_cells ? "CellData" : "PointData",
        arrays);
  }
};

std::string integers(const std::string& name, const std::string& text) {
  return fmt::format(R"(<DataArray type="Int64" Name="{}" format="ascii">{}</DataArray>)", name,
                     text);
}

class ImportLayouts : public testing::Test {
 protected:
  void use_case(int dimension) const {
    work.write("case.toml", fmt::format("domain = {{ size = [2, 1{}], resolution = 8 }}\n"
                                        "flow = {{ length = 1, velocity = 1, reynolds = 100 }}\n"
                                        "model.precision = 'double'\n",
                                        dimension == 3 ? ", 1" : ""));
  }

  void expect_flow(const std::string& arguments, Index solids = 0,
                   const Values& exact = flow_at) const {
    SCOPED_TRACE(arguments);
    work.must("knmesh-import --case case.toml -o sensors.h5 " + arguments);
    const Reader file(work.path("sensors.h5"));
    const int dimension = file.setup().dimension;
    EXPECT_EQ(file.mesh().cells(), (dimension == 3 ? 1024 : 128) - solids);
    EXPECT_LT(largest_difference(file.field("velocity").values,
                                 field_of(file.mesh(), dimension, exact).values),
              1e-6);
  }

  void expect_error(const std::string& arguments, const std::string& message) const {
    const Outcome outcome = work.run("knmesh-import --case case.toml -o out.h5 " + arguments);
    EXPECT_EQ(outcome.code, 2) << arguments;
    expect_holds(outcome.err, message);
  }

  void write_list(const std::string& name, const std::string& type,
                  const std::string& entries) const {
    work.write(name, fmt::format(R"(<VTKFile type="{0}"><{0}>{1}</{0}></VTKFile>)", type, entries));
  }

  /// The 3D domain as one polyhedron, whose `faces` are given in some form.
  void write_polyhedron(const std::string& faces) const {
    const Block corners{{}, {1, 1, 1}, 1, false};
    const Values place = [](const Vec& p) { return Vec{2 * p[0], p[1], p[2]}; };
    work.write("poly.vtu", fmt::format(
                               R"(<VTKFile type="UnstructuredGrid" version="{}"><UnstructuredGrid>
        <Piece NumberOfPoints="8" NumberOfCells="1"><PointData>{}</PointData><Points>{}</Points>
        <Cells>{}{}{}{}</Cells></Piece></UnstructuredGrid></VTKFile>)",
                               faces.find("face_offsets") == std::string::npos ? "1.0" : "2.3",
                               corners.velocity([&](const Vec& p) { return flow_at(place(p)); }),
                               corners.array("Points", {0, 1, 2}, place),
                               integers("connectivity", "0 1 2 3 4 5 6 7"),
                               integers("offsets", "8"), integers("types", "42"), faces));
  }

  Workspace work;
};

TEST_F(ImportLayouts, ASeriesOfOverlappingBlocksFillsTheDomain) {
  // OpenLB's: values on nodes, and each block has a layer of its neighbours' nodes around it.
  for (const int dimension : {2, 3}) {
    use_case(dimension);
    work.must("mkdir -p data");
    for (const int part : {0, 1}) {
      const Block block{{part - kSpacing, -kSpacing, dimension == 3 ? -kSpacing : 0},
                        {9 + part, 10, dimension == 3 ? 10 : 0},
                        kSpacing,
                        false};
      work.write(fmt::format("data/{}.vti", part), block.vti(block.velocity()));
    }
    write_list("data/step.vtm", "vtkMultiBlockDataSet",
               R"(<Block index="0"><DataSet index="0" file="0.vti"/></Block>
                  <Block index="1"><DataSet index="0" file="1.vti"/><DataSet index="1"/></Block>)");
    write_list("run.pvd", "Collection",
               R"(<DataSet timestep="1" file="data/step.vtm"/>
                  <DataSet timestep="5" part="" file="data/step.vtm"/>)");
    work.write("run.vtm.series", R"({"files": [{"name": "data/step.vtm", "time": 1}]})");
    for (const char* name : {"data/step.vtm", "run.vtm.series", "run.pvd"}) expect_flow(name);
    EXPECT_EQ(Reader(work.path("sensors.h5")).summary().samples, 2);
  }
}

TEST_F(ImportLayouts, UnmarkedOverlapsGiveWayToTheBlockThatOwnsTheCell) {
  use_case(2);
  for (const int part : {0, 1}) {
    const Block block{{part - kSpacing, -kSpacing, 0}, {10, 10, 0}};
    work.write(fmt::format("{}.vti", part), block.vti(block.velocity([&](const Vec& p) {
      return std::floor(p[0]) == part ? flow_at(p) : kStale;
    })));
  }
  write_list("a.vtm", "vtkMultiBlockDataSet", R"(<DataSet file="0.vti"/><DataSet file="1.vti"/>)");
  expect_flow("a.vtm");
}

TEST_F(ImportLayouts, BlocksOfNodesWithoutOverlapLeaveNoWallBetweenThem) {
  use_case(2);
  for (const int part : {0, 1}) {
    const Block block{{part * (1 + kSpacing), 0, 0}, {8 - part, 8, 0}, kSpacing, false};
    work.write(fmt::format("{}.vti", part), block.vti(block.velocity()));
  }
  write_list("a.vtm", "vtkMultiBlockDataSet", R"(<DataSet file="0.vti"/><DataSet file="1.vti"/>)");
  expect_flow("a.vtm");
}

TEST_F(ImportLayouts, TheFinestLevelCounts) {
  use_case(3);
  const Block fine{{1, 0, 0}, {16, 16, 16}, kSpacing / 2};
  work.write("fine block [1].vti", fine.vti(fine.velocity()));
  // waLBerla's levels lie side by side, and AMReX's on top of each other.
  for (const bool overlapping : {false, true}) {
    const Block coarse{{}, {overlapping ? 16 : 8, 8, 8}};
    work.write(
        "coarse.vti",
        coarse.vti(coarse.velocity([](const Vec& p) { return p[0] < 1 ? flow_at(p) : kStale; })));
    write_list("a.vthb", overlapping ? "vtkOverlappingAMR" : "vtkNonOverlappingAMR",
               R"(<Block level="0"><DataSet index="0" file="coarse.vti"/></Block>
                  <Block level="1"><DataSet index="0" file="fine block [1].vti"/></Block>)");
    expect_flow("a.vthb");
  }
  work.must("knmesh-export sensors.h5 -o own.vthb");
  expect_flow("own.vthb");
}

TEST_F(ImportLayouts, ComponentsAreJoined) {
  use_case(2);
  const Block block{{}, {16, 8, 0}};
  const auto write = [&](const std::string& x, const std::string& y) {
    work.write("a.vti", block.vti(block.array("rho", {2}, flow_at) + block.array(y, {1}, flow_at) +
                                  block.array(x, {0}, flow_at)));
  };
  for (const auto& [x, y] : {std::pair("u_x", "u_y"), {"ux", "uy"}, {"x_velocity", "y_velocity"}}) {
    write(x, y);
    expect_flow("a.vti");
  }
  write("east", "north");
  expect_flow("a.vti --field east,north");
  expect_error("a.vti", "--field u_x,u_y");
  expect_error("a.vti --field east,south", "no field 'south'; its fields are: rho, north, east");
}

TEST_F(ImportLayouts, CellIndicesTakeASpacing) {
  // lettuce's: a point for each cell, at that cell's indices.
  use_case(2);
  const Block block{{}, {15, 7, 0}, 1, false};
  const Values values = [](const Vec& p) { return flow_at(kSpacing * (p + Vec{0.5, 0.5, 0})); };
  work.write("a.vti", block.vti(block.array("ux", {0}, values) + block.array("uy", {1}, values)));
  expect_error("a.vti", "--spacing 0.125");
  expect_flow("a.vti --spacing 0.125");
  expect_error("a.vti --spacing 0", "must be positive");
}

TEST_F(ImportLayouts, GhostCellsAreIgnoredAndHiddenCellsAreSolid) {
  use_case(2);
  for (const int part : {0, 1}) {
    // The ghost cells of the first reach so far that they would otherwise count.
    const Block block{{part * (1 - kSpacing), 0, 0}, {part == 0 ? 14 : 9, 8, 0}};
    const auto is_ghost = [&](const Vec& p) { return std::floor(p[0]) != part; };
    work.write(fmt::format("{}.vti", part), block.vti(block.velocity([&](const Vec& p) {
      return is_ghost(p) ? kStale : flow_at(p);
    }) + block.marks(1, is_ghost)));
  }
  write_list("a.pvti", "PImageData", R"(<Piece Source="0.vti"/><Piece Source="1.vti"/>)");
  expect_flow("a.pvti");

  const Block block{{}, {16, 8, 0}};
  work.write("hidden.vti", block.vti(block.velocity() + block.marks(32, [](const Vec& p) {
    return std::abs(p[0] - 1) < 0.25 && std::abs(p[1] - 0.5) < 0.125;
  })));
  expect_flow("hidden.vti", 8);

  const auto log_with_body_at = [&](double x) {
    return work.must(fmt::format(
        R"(knmesh-import hidden.vti --case case.toml -o a.h5 --set 'body=[{{shape="box", center=[{}, 0.5], size=[0.5, 0.25]}}]' 2>&1)",
        x));
  };
  EXPECT_EQ(log_with_body_at(1).find("bodies"), std::string::npos);
  for (const char* part : {"moving fluid in 8 of the 8 cells", "a body named 'outside'"})
    expect_holds(log_with_body_at(1.5), part);
}

TEST_F(ImportLayouts, PolyhedraAreReadInBothForms) {
  use_case(3);
  write_polyhedron(
      integers("faces", "6  4 0 2 3 1  4 4 5 7 6  4 0 1 5 4  4 2 6 7 3  4 0 4 6 2  4 1 3 7 5") +
      integers("faceoffsets", "31"));
  expect_flow("poly.vtu");
  const auto tables = [](const std::string& last) {
    return integers("face_connectivity", "0 2 3 1 4 5 7 6 0 1 5 4 2 6 7 3 0 4 6 2 1 3 7 " + last) +
           integers("face_offsets", "4 8 12 16 20 24") +
           integers("polyhedron_to_faces", "0 1 2 3 4 5") + integers("polyhedron_offsets", "6");
  };
  write_polyhedron(tables("5"));
  expect_flow("poly.vtu");
  write_polyhedron(tables("500"));
  expect_error("poly.vtu", "cell 0 has a point that does not exist");
  write_polyhedron("");
  expect_error("poly.vtu", "cell 0 is a polyhedron without faces");
}

TEST_F(ImportLayouts, TheDatasCoordinatesReachTheExport) {
  // FluidX3D's: a point at each cell's centre, in a box around zero.
  use_case(3);
  const Vec corner{-1, -0.5, -0.5};
  const Block block{corner + 0.5 * Vec{kSpacing, kSpacing, kSpacing}, {15, 7, 7}, kSpacing, false};
  work.write("a.vti", block.vti(block.velocity([&](const Vec& p) { return flow_at(p - corner); })));
  for (const std::string flags : {"", " --set 'domain.origin=[-1, -0.5, -0.5]'"}) {
    expect_flow("a.vti" + flags);
    expect_holds(work.must("knmesh-map sensors.h5 -o map.h5 | knmesh-export - --format walberla "
                           "-o mesh.prm 2>&1"),
                 "domain = [ <-1,-0.5,-0.5>, <1,0.5,0.5> ]");
    expect_holds(work.must("knmesh-export sensors.h5 -o a.csv && sed -n 2p a.csv"),
                 "-0.9375,-0.4375,-0.4375,");
  }
  expect_holds(work.must("knmesh-export map.h5 --format amrex -o boxes --origin 3,4,5 2>&1"),
               "geometry.prob_hi = 5 5 6");
}

TEST_F(ImportLayouts, AListThatCannotBeFollowedIsNamed) {
  use_case(2);
  write_list("self.vtm", "vtkMultiBlockDataSet", R"(<DataSet file="self.vtm"/>)");
  expect_error("self.vtm", "lists itself");
  write_list("lost.vtm", "vtkMultiBlockDataSet", R"(<DataSet file="gone.vti"/>)");
  expect_error("lost.vtm", "gone.vti");
  write_list("none.vthb", "vtkOverlappingAMR", "");
  expect_error("none.vthb", "holds no grid with cells");
  work.write("a.series", "{}");
  expect_error("a.series", R"(expected JSON with "files")");
}

}  // namespace
}  // namespace knmesh::test
