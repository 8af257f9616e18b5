// What the exports for snappyHexMesh and Seeder say of bodies, names and regions.

#include <gtest/gtest.h>

#include <map>

#include "support/flows.h"
#include "support/reports.h"
#include "support/triangles.h"

namespace knmesh::test {
namespace {

class ExportedCases : public testing::Test {
 protected:
  /// Exports a box of 6 x 4 x 4 with these bodies to the folder foam.
  nlohmann::json export_bodies(const std::string& bodies, const std::string& flags = "") const {
    work.write("case.toml", R"(domain = { size = [6, 4, 4], resolution = 4 }
      flow = { length = 1, velocity = 1, reynolds = 20 }
      body = [)" + bodies + "]");
    return report_of(work, "knmesh-coarse case.toml --steps 2 -o r.h5 " + flags +
                               " | knmesh-export - --format snappyhexmesh -o foam");
  }

  /// Meshes the case, and returns what checkMesh says of it.
  [[nodiscard]] std::string meshed() const {
    return work.must(
        "export WM_PROJECT_DIR=${WM_PROJECT_DIR:-/usr/share/openfoam}; cd foam && blockMesh && "
        "snappyHexMesh -overwrite > log && checkMesh");
  }

  Workspace work;
  const std::string plate =
      R"({ name = "plate", shape = "box", size = [1, 0.5, 1], center = [2, 2, 2] })";
};

TEST_F(ExportedCases, EntriesHaveTheKeywordsOfBothOpenFoams) {
  export_bodies(plate);
  expect_holds(work.read("foam/system/knmeshBodies"), R"(file "knmesh_plate.obj";)");
  work.must(
      "mkdir foam/constant/geometry && knmesh-sense r.h5 --steps 1 -o s.h5 | knmesh-map - -o m.h5 "
      "--levels 2 --threshold 1 --wall-buffer 1 | knmesh-export - --format snappyhexmesh -o foam");
  expect_holds(work.read("foam/system/knmeshGeometry"), R"(file "knmeshLevel1_0.obj";)");
  expect_holds(work.read("foam/system/knmeshRegions"), "mode inside; level 1; levels ((1 1));");
  work.must("diff -r foam/constant/geometry foam/constant/triSurface");
}

TEST_F(ExportedCases, EditsAreKeptAndNoBodyGoesStale) {
  export_bodies(plate);
  work.must(R"(cd foam; sed -i 's/addLayers false/addLayers true/' system/snappyHexMeshDict
    echo '// mine' >> system/knmeshRegions; cp constant/triSurface/{knmesh_plate,copy}.obj)");
  EXPECT_EQ(codes_of(export_bodies(plate, "--set body.rotate=90")), Codes{});
  EXPECT_EQ(
      report_of(work, "knmesh-info foam/constant/triSurface/knmesh_plate.obj")["bounds"][0][0],
      1.75);
  export_bodies(plate, "--set body.name=wing");
  EXPECT_EQ(work.must("ls foam/constant/triSurface"), "copy.obj\nknmesh_wing.obj\n");
  expect_holds(work.read("foam/system/snappyHexMeshDict"), "addLayers true");
  expect_holds(work.read("foam/system/knmeshRegions"), "// mine");
  expect_holds(meshed(), "wing");

  work.must("echo 'scale 0.001;' >> foam/system/blockMeshDict");
  expect_holds(message_of(export_bodies(plate), "own-file-kept"), "scales the block");
}

TEST_F(ExportedCases, APartsPatchesAndEveryRegionOfTheFluidAreMeshed) {
  const Corners wall = box_triangles({2.9, -1, -1}, {3.6, 5, 5});
  work.write("wall.stl", ascii_stl(without(wall, [](const Vec& p) { return p[0] > 3; })));
  work.write("rest.stl", ascii_stl(without(wall, [](const Vec& p) { return p[0] <= 3; })));
  export_bodies(R"({ name = "dam", file = ["wall.stl", "rest.stl"] })");
  const std::string log = meshed();
  for (const char* part : {"dam_wall", "dam_rest", "Number of regions: 2"}) expect_holds(log, part);
  expect_holds(work.read("foam/system/knmeshFluid"), "insidePoints");
  work.must("knmesh-export r.h5 --format seeder -o m.lua");
  EXPECT_EQ(work.must("grep -c \"kind = 'seed'\" m.lua"), "2\n");
}

TEST_F(ExportedCases, NamesInAnyScriptStayApartAndAreListed) {
  std::string bodies;
  const std::map<std::string, std::string> names{
      {"Krylo", "Крыло"}, {"Korma", "Корма"}, {"ru_kou", "入口"}, {"x__1_1", "x;=1+1"}};
  for (double x = 0; const auto& [plain, given] : names) {
    bodies +=
        fmt::format(R"({{ name = "{}", shape = "sphere", center = [{}, 2, 2], radius = 0.4 }},)",
                    given, x += 1.2);
  }
  EXPECT_EQ(export_bodies(bodies)["renamed"], nlohmann::json(names));
  expect_holds(work.read("foam/system/knmeshBodies"), "// ru_kou is '入口'");
  expect_holds(meshed(), "Korma");
  work.must("knmesh-export r.h5 -o f.csv --show forces");
  expect_holds(work.read("f.csv"), "\n\"x;'=1+1\",");
}

TEST_F(ExportedCases, SeedersSurfacesKeepTheirPrecisionFarFromTheOrigin) {
  export_bodies(R"({ shape = "box", size = [1, 0.3, 1], center = [500002, 5000002, 2] })",
                "--set 'domain.origin=[500000,5000000,0]'");
  work.must("knmesh-export r.h5 --format seeder -o far.lua");
  expect_holds(work.read("far.lua"), "filename = 'far_surfaces/box.stl', format = 'ascii'");
  EXPECT_NEAR(report_of(work, "knmesh-info far_surfaces/box.stl")["bounds"][0][1], 5000001.85,
              1e-8);
}

TEST_F(ExportedCases, AnImportedSeriesLeavesOutItsInitialCondition) {
  work.write("case.toml", R"(domain = { size = [1, 1], resolution = 8 }
    flow = { length = 1, velocity = 1, reynolds = 10 })");
  work.must(
      R"(for k in 0 1; do knmesh-coarse case.toml --steps 0 --set "initial.velocity=['$k*y',0]" -o r.h5 |
    knmesh-export - -o $k.vti || exit; done)");
  work.write("a.series",
             R"({"files": [{"name": "0.vti", "time": 0}, {"name": "1.vti", "time": 5}]})");
  work.must("knmesh-import a.series --case case.toml -o s.h5 | knmesh-export - -o s.csv");
  EXPECT_NEAR(csv_column(work.read("s.csv"), "vorticity").at(3 * 8 + 3), 1, 1e-5);
}

}  // namespace
}  // namespace knmesh::test
