// Compressible and two-phase flow through the tools, and the paper's pipeline.

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "io/reader.h"
#include "support/flows.h"
#include "support/pictures.h"
#include "support/runs.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

/// The colours run linearly from the least to the greatest density. The bar has 64 shades, and
/// leaves out the extreme 0.2% of the cells, so three shades are allowed.
void expect_picture_of_density(const Panel& plot, const Reader& file) {
  const Field density = file.field("density");
  const auto range = std::ranges::minmax(density.values);
  const Vec& size = file.setup().size;
  const auto shade = [&](double x, double y) {
    const Index cell = file.mesh().leaf_at({x * size[0], y * size[1], 0}).index;
    return (density.at(cell) - range.min) / (range.max - range.min);
  };
  const auto cells = [&](int axis) {
    return static_cast<int>(std::lround(size[axis] / file.mesh().grid(0).spacing));
  };
  EXPECT_LT(plot.value_error(cells(0), cells(1), shade), 3.0 / 64);
}

TEST(Fluids, TheyGoThroughTheChainAsFarAsTheMap) {
  const Workspace work;
  for (const char* text : {kBlast, kDrop}) {
    work.write("case.toml", text);
    work.must(
        "knmesh-coarse case.toml -o coarse.h5 | knmesh-sense - -o sensors.h5 | knmesh-map - -o "
        "map.h5 | knmesh-plot - -o map.png && "
        "knmesh-plot coarse.h5 -o flow.png && knmesh-plot sensors.h5 -o sensors.svg --normalise "
        "--contour 0.5");
    expect_picture_of_density(read_panels(work.path("flow.png")).at(2),
                              Reader(work.path("coarse.h5")));
    const nlohmann::json scores =
        nlohmann::json::parse(work.must("knmesh-compare sensors.h5 --json"));
    EXPECT_EQ(scores["reference"], "density_gradient");
    EXPECT_GT(scores["rank_correlation"]["knudsen"], 0.2);
    EXPECT_GT(Reader(work.path("map.h5")).mesh().cells_per_level().back(), 0);
    const Outcome refined = work.run("knmesh-refined map.h5 -o refined.h5");
    EXPECT_EQ(refined.code, 2);
    expect_holds(refined.err, "runs on uniform grids only");
  }
}

TEST(Fluids, AGasIsExportedInItsOwnUnits) {
  const Workspace work;
  work.must(
      "knmesh-coarse \"$SOURCE/examples/sod.toml\" -o a.h5 --steps 3 --set initial.pressure=1e5 "
      "--set initial.density=1.2 "
      "--set model.lattice_velocity= | knmesh-export - -o a.csv");
  EXPECT_EQ(work.must(R"(awk -F, 'NR == 1; NR == 2 { printf "%.6g %.6g\n", $6, $7 }' a.csv)"),
            "x,y,dx,ux,uy,pressure,density\n100000 1.2\n");
}

TEST(Paper, AnItemIsMadeOnceAndAgainOnlyIfItsFlagsChange) {
  const Workspace work;
  const std::string make =
      R"(make -s -C "$SOURCE" -o tools paper-cavity BIN="$TOOLS" PAPER="$WORK/paper" )";
  const std::string small = make +
                            "paper_cavity_coarse='examples/paper-cavity.toml --set "
                            "domain.resolution=24 --set flow.reynolds=";
  expect_holds(work.must(small + "100'"), "cavity.png");
  EXPECT_EQ(work.must(small + "100'"), "");
  // Only a checkpoint of the same case is taken up.
  work.must("mv paper/runs/cavity.coarse.h5{,.checkpoint}; rm paper/runs/cavity.sensors.h5");
  expect_holds(work.must(small + "100' 2>&1"), "resuming from");
  work.must("mv paper/runs/cavity.coarse.h5{,.checkpoint}");
  work.must(small + "50'");
  EXPECT_EQ(Reader(work.path("paper/runs/cavity.sensors.h5")).setup().reynolds(), 50);
}

}  // namespace
}  // namespace knmesh::test
