// The user's own coordinates, through every tool.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "base/text.h"
#include "io/reader.h"
#include "support/flows.h"
#include "support/triangles.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

using nlohmann::json;

constexpr Vec kFar{500000, 5000000, -64};

class Origin : public testing::Test {
 protected:
  /// The same flow at any origin, to NAME-coarse.h5, NAME-map.h5 and NAME.h5.
  json run_chain(const std::string& name, const Vec& origin) const {
    const auto at = [&](const Vec& point) {
      const auto [x, y, z] = origin + point;
      return fmt::format("[{}, {}, {}]", x, y, z);
    };
    work.write(name + ".obj", obj_text(octahedron_triangles(origin + Vec{1.5, 1, 1}, 0.4375)));
    work.write(name + ".toml",
               fmt::format(R"toml(
      domain = {{ origin = {0}, size = [4, 2, 2], resolution = 8 }}
      flow = {{ length = 1, velocity = 1, reynolds = 20 }}
      boundary = {{ x_min = {{ type = "inlet", velocity = ["(y - ({1})) * (2 - (y - ({1})))", 0, 0] }}, x_max = "outlet" }}
      initial.velocity = ["0.25 * (z - ({2}))", 0, 0]
      body = [{{ file = "{3}.obj" }}, {{ shape = "cylinder", center = [{4}, {5}], radius = 0.2, length = 1 }}]
      probe = [{{ point = {6} }}, {{ from = {7}, to = {8}, points = 3 }}]
      time = {{ end = 0.5, average = 0.05 }}
      mesh = {{ base = 4, levels = 3, threshold = 10, wall_buffer = 0, box = [{{ from = {9}, to = {10}, min_level = 2 }}] }}
      )toml",
                           at({}), origin[1], origin[2], name, origin[0] + 3, origin[1] + 0.5,
                           at({2.5, 1.25, 1}), at({0, 0.25, 0.25}), at({4, 0.25, 0.25}),
                           at({1, 0.5, 0.5}), at({2, 1.5, 1.5})));
    return json::parse(
        work.must(fmt::format("knmesh-coarse {0}.toml -o {0}-coarse.h5 | knmesh-sense - -o s.h5 | "
                              "knmesh-map - -o {0}-map.h5 "
                              "| knmesh-refined - -o {0}.h5 --from {0}-coarse.h5 --json",
                              name)));
  }

  Workspace work;
};

TEST_F(Origin, AFlowAtMapCoordinatesIsTheSameAndIsReportedThere) {
  const json near = run_chain("near", {});
  const json far = run_chain("far", kFar);
  EXPECT_EQ(far.at("cells_per_level"), near.at("cells_per_level"));
  EXPECT_EQ(far.at("solid_cells"), near.at("solid_cells"));
  EXPECT_GT(far.at("solid_cells"), 100);
  EXPECT_LT(largest_difference(Reader(work.path("far.h5")).field("velocity").values,
                               Reader(work.path("near.h5")).field("velocity").values),
            1e-5);
  EXPECT_NEAR(far.at("probes")[0].at("ux"), near.at("probes")[0].at("ux"), 1e-5);
  EXPECT_EQ(json::parse(work.must("knmesh-info far.h5 --json")).at("origin"), json(kFar));

  const auto exported = [&](const std::string& output, const std::string& flags = "") {
    const std::string printed = work.must("knmesh-export far.h5 --json -o " + output + " " + flags);
    return printed + work.read(output);
  };
  expect_holds(exported("a.csv"), "\n500000.125,5000000.125,-63.875,0.25,");
  expect_holds(exported("a.csv", "--show lines"), ",2,500002,5000000.25,-63.75,");
  expect_holds(exported("a.vti"), "Origin=\"500000 5000000 -64\"");
  expect_holds(exported("a.vthb"), "origin=\"500000 5000000 -64\"");
  expect_holds(exported("a.prm", "--format walberla"),
               "[ <500000,5000000,-64>, <500004,5000002,-62> ]");
  expect_holds(work.read("a.prm"), "AABB [ <500000.");
  expect_holds(exported("a.txt", "--format amrex"), R"("geometry.prob_hi":"500004 5000002 -62")");
  expect_holds(exported("a.dat", "--format palabos"), "\n500000 500004 5000000 5000002 -64 -62\n");

  work.must(
      "knmesh-plot far.h5 -o a.svg --slice y=5000001 --zoom 500001,500002,-63.5,-62.5 --show "
      "levels");
  work.must("knmesh-plot near.h5 -o b.svg --slice y=1 --zoom 1,2,0.5,1.5 --show levels");
  // The solid has a colour of its own.
  for (const char* picture : {"a.svg", "b.svg"}) expect_holds(work.read(picture), "58.823529%");
  expect_holds(work.run("knmesh-plot far.h5 -o a.png --slice y=1").err,
               "a number from 5000000 to 5000002");

  work.write("near.csv", "ux(y),0.25,0\n");
  work.write("far.csv", "ux(y),5000000.25,0\n");
  const auto error = [&](const std::string& name) {
    return json::parse(work.must(
        fmt::format("knmesh-validate {0}.h5 --reference {0}.csv --json", name)))["rmse"]["ux(y)"]
        .get<double>();
  };
  EXPECT_GT(error("near"), 0.1);
  EXPECT_NEAR(error("far"), error("near"), 1e-5);
  expect_holds(work.run("knmesh-refined far-map.h5 -o x.h5 --from near.h5").err,
               "has a domain that begins at (0, 0, 0)");
  expect_holds(
      work.run("knmesh-sense far.h5 -o x.h5 --set 'domain.origin=[500000, 5000000, -64.125]'").err,
      "cannot change the domain");
}

TEST_F(Origin, AnExportedFlowIsImportedInItsPlace) {
  run_chain("far", kFar);
  const std::string import =
      "knmesh-export far-coarse.h5 -o flow.vtu | knmesh-import - --case far.toml -o in.h5 ";
  work.must(import + "--set 'body=[]'");
  const Reader imported(work.path("in.h5"));
  const Reader original(work.path("far-coarse.h5"));
  ASSERT_EQ(imported.mesh().solids(0).cells(), original.mesh().solids(0).cells());
  EXPECT_LT(
      largest_difference(imported.field("velocity").values, original.field("velocity").values),
      1e-4);
  expect_holds(work.run(import + "--set 'body=[]' --set 'probe=[]' --set 'mesh.box=[]' --set "
                                 "'domain.origin=[1, 2, 3]'")
                   .err,
               "but the case's domain from (1, 2, 3) to (5, 4, 5)");
}

}  // namespace
}  // namespace knmesh::test
