// Other people's programs at work on our exports, and their results in knmesh-import. These are
// short relatives of `make exports` and `make openfoam`.

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "io/reader.h"
#include "support/flows.h"
#include "support/runs.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

class OtherSolvers : public testing::Test {
 protected:
  /// Writes map.h5 from a run of a few steps.
  void make_map(const std::string& case_and_flags, const std::string& map_flags) const {
    work.must(fmt::format(
        "knmesh-coarse {} --steps 60 -o coarse.h5 | knmesh-sense - --steps 5 -o sensors.h5 | "
        "knmesh-map - -o map.h5 {}",
        case_and_flags, map_flags));
  }

  /// Runs OpenFOAM's programs in the folder foam.
  std::string in_openfoam(const std::string& commands) const {
    return work.must("export WM_PROJECT_DIR=${WM_PROJECT_DIR:-/usr/share/openfoam}; cd foam && " +
                     commands);
  }

  void expect_snappy_follows_the_map() const {
    work.must(
        "knmesh-export map.h5 --format snappyhexmesh -o foam && knmesh-export map.h5 -o map.csv");
    in_openfoam("blockMesh && snappyHexMesh -overwrite");
    std::cout << work.must(
        R"(/usr/bin/python3 "$SOURCE/pipelines/exports/snappy_levels.py" foam map.csv)");
  }

  Workspace work;
};

TEST_F(OtherSolvers, SnappyHexMeshFollowsTheMapOfASphere) {
  make_map(R"("$SOURCE/examples/sphere.toml" --set domain.resolution=4)",
           "--base 1 --budget 15000");
  expect_snappy_follows_the_map();
  expect_holds(work.read("foam/constant/polyMesh/boundary"), "sphere");

  // The comparison notices a mesh that lacks the finest level's region.
  in_openfoam("sed -i /Level3/d system/knmeshRegions && blockMesh && snappyHexMesh -overwrite");
  EXPECT_EQ(
      work.run(R"(/usr/bin/python3 "$SOURCE/pipelines/exports/snappy_levels.py" foam map.csv)")
          .code,
      1);
}

TEST_F(OtherSolvers, SnappyHexMeshFillsAVesselAndNamesItsPorts) {
  work.write("case.toml", kVessel);
  make_map("case.toml --set 'domain.origin=[-0.5, 0, 0]'", "");
  expect_snappy_follows_the_map();
  for (const char* patch : {"inlet", "outlet", "cylinder", "sphere"})
    expect_holds(work.read("foam/constant/polyMesh/boundary"), patch);
}

TEST_F(OtherSolvers, AUsersOwnDictionariesAreKept) {
  make_map(R"("$SOURCE/examples/sphere.toml" --set domain.resolution=4)",
           "--base 1 --budget 15000");
  work.must(R"(cp -r "$SOURCE/examples/openfoam-sphere" foam)");
  const Outcome outcome = work.run("knmesh-export map.h5 --format snappyhexmesh -o foam");
  EXPECT_EQ(outcome.code, 0);
  expect_holds(outcome.err, "with 20 x 12 x 12 cells");
  expect_holds(outcome.err, R"(Add #include "knmeshGeometry")");
  EXPECT_EQ(
      work.must(
          R"(diff -r -x "knmesh*" "$SOURCE/examples/openfoam-sphere/system" foam/system; true)"),
      "");
}

TEST_F(OtherSolvers, OpenFoamsTimeZeroIsReadButIsNoPartOfTheAverage) {
  work.write("case.toml", R"(
domain = { origin = [-4, -4, -4], size = [16, 8, 8], resolution = 2 }
flow = { length = 1, velocity = 1, reynolds = 100 }
time.average = 100)");
  work.must(R"(cp -r "$SOURCE/examples/openfoam-sphere" foam)");
  // The sides now have their condition from #includeEtc alone, and p has a directive that VTK
  // lacks.
  in_openfoam(R"(sed -i 's/sides { type patch/sides { type symmetry/' system/blockMeshDict &&
    sed -i /sides/d 0/U 0/p && sed -i 's/uniform (1 0 0)/uniform (0.5 0 0)/' 0/U &&
    echo '#inputMode merge; #remove nothing' >> 0/p && blockMesh)");
  const auto samples = [&](const std::string& flags) {
    return nlohmann::json::parse(
        work.must("knmesh-import foam --case case.toml -o a.h5 --json " + flags))["samples"];
  };
  expect_holds(work.run("knmesh-import foam --case case.toml -o a.h5").err, "has only time 0");
  EXPECT_EQ(samples("--from-time 0"), 1);
  const Reader file(work.path("a.h5"));
  EXPECT_LT(largest_difference(file.field("velocity").values, field_of(file.mesh(), 3,
                                                                       [](const Vec& /*p*/) {
                                                                         return Vec{0.5, 0, 0};
                                                                       })
                                                                  .values),
            1e-6);
  for (const std::string parts : {"processor0", "processors4"}) {
    const Outcome outcome = work.run(fmt::format(
        "mkdir -p foam/{0}/5; knmesh-import foam --case case.toml -o a.h5; rm -r foam/{0}", parts));
    expect_holds(outcome.err, "a decomposed case needs reconstructPar first");
  }
  in_openfoam("mkdir 3 && foamDictionary -expand 0/U > 3/U");
  EXPECT_EQ(samples(""), 1);
  EXPECT_EQ(samples("--from-time 0"), 2);

  work.must("mkdir -p foam/processor0/7");
  const std::string log = work.must("knmesh-import foam --case case.toml -o a.h5 2>&1");
  for (const char* part : {"read the data's time 3", "field is uniform", "folders reach time 7"})
    expect_holds(log, part);
  expect_holds(
      work.run("rm -r foam/constant/polyMesh; knmesh-import foam --case case.toml -o a.h5").err,
      "has no polyMesh folder");
}

TEST_F(OtherSolvers, TheSphereAndTheWingNeedUnderTwiceTheirCellsInBlocks) {
  for (const std::string example :
       {"sphere.toml\" --set domain.resolution=4", "wing.toml\" --set domain.resolution=8"}) {
    make_map("\"$SOURCE/examples/" + example, "");
    for (const std::string format : {"palabos", "walberla", "amrex"}) {
      const auto told = nlohmann::json::parse(
          work.must("knmesh-export map.h5 -o a.txt --json --format " + format));
      EXPECT_LT(told.at("cells").get<double>(), 2 * Reader(work.path("map.h5")).mesh().cells())
          << example << format;
    }
  }
}

TEST_F(OtherSolvers, MeshioReadsTheCells) {
  work.write("read.py", R"(
import meshio, numpy as np
mesh = meshio.read("a.vtu")
(block,) = mesh.cells
corners = mesh.points[block.data]
# The edges from the first corner make a right-handed cell.
edges = corners[:, [1, 3, 4] if block.type == "hexahedron" else [1, 3]] - corners[:, :1]
sizes = np.linalg.det(edges[:, :, :edges.shape[1]])
print(block.type, len(mesh.cell_data["level"][0]), round(sizes.sum(), 9))
)");
  for (const auto& [example, type] : {std::pair("cavity", "quad"), {"cavity3d", "hexahedron"}}) {
    make_map(fmt::format(R"("$SOURCE/examples/{}.toml" --set domain.resolution=16)", example),
             "--base 8 --levels 2 --threshold 0.01 --wall-buffer 1");
    expect_holds(work.must("knmesh-export map.h5 -o a.vtu && /usr/bin/python3 read.py"),
                 fmt::format("{} {} 1.0\n", type, Reader(work.path("map.h5")).mesh().cells()));
  }
}

}  // namespace
}  // namespace knmesh::test
