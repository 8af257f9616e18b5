// Parts as they are downloaded, through the tools.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>
#include <numbers>
#include <random>

#include "io/reader.h"
#include "support/flows.h"
#include "support/pictures.h"
#include "support/runs.h"
#include "support/triangles.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

using nlohmann::json;

constexpr Vec kSite{500000, 5000000, 120};

Corners damaged_sphere(const Vec& centre) {
  std::mt19937 random(3);
  return flipped(
      without(sphere_triangles(centre, 0.5, 14), [&](const Vec&) { return random() % 100 < 3; }),
      10);
}

/// A pipe along x from 0 to 4, as wall.stl, inlet.obj and outlet.stl.gz.
void write_pipe(const Workspace& work) {
  const Corners pipe = tube_triangles({0, 0, 0}, {4, 0, 0}, 0.5, true);
  work.write("wall.stl", binary_stl(tube_triangles({0, 0, 0}, {4, 0, 0}, 0.5, false)));
  work.write("inlet.obj", obj_text(without(pipe, [](const Vec& p) { return p[0] > 0; })));
  work.write("outlet.stl", ascii_stl(without(pipe, [](const Vec& p) { return p[0] < 4; })));
  work.must("gzip outlet.stl");
  work.write("pipe.toml", R"(
    domain.resolution = 8
    flow = { length = 1, velocity = 1, reynolds = 20 }
    boundary = { x_min = { type = "inlet", velocity = [0.5, 0, 0] }, x_max = "outlet" }
    time = { end = 12, ramp = 2 }
    mesh.levels = 2
    probe = [{ point = [2.5, 0, 0] }]
    [[body]]
    fluid_inside = true
    file = ["wall.stl",  # file = "none.stl"
            'inlet.obj', "outlet.stl.gz"])");
}

TEST(Downloads, ADamagedSphereFarFromTheOriginHasTheClosedOnesDrag) {
  const Workspace work;
  work.write("closed.stl", binary_stl(sphere_triangles({}, 0.5, 14)));
  work.write("damaged.obj", obj_text(damaged_sphere(kSite)));
  work.must("gzip damaged.obj");
  const auto drag = [&](const std::string& part) {
    const json run = json::parse(work.must(
        "knmesh-coarse " + part +
        " --reynolds 50 -o c.h5 --set domain.resolution=4 --steps 300 | "
        "knmesh-sense - -o s.h5 --steps 1 | knmesh-map - -o m.h5 --base 2 --threshold 1 | "
        "knmesh-refined - -o r.h5 --from c.h5 --steps 100 --json"));
    return run.at("bodies").at(0).at("drag_coefficient").get<double>();
  };
  const double closed = drag("closed.stl");
  // Clift, Grace and Weber give 1.57, with no walls.
  EXPECT_NEAR(closed, 1.57, 0.15);
  EXPECT_NEAR(drag("damaged.obj.gz --up z") / closed, 1, 0.002);
}

TEST(Downloads, RanksAgreeOnARepairedPartWithASheet) {
  const Workspace work;
  const Corners fin = sheet_triangles(2, [](double a, double b) {
    return kSite + Vec{0.3 + a, 0.1 * a * b, b - 0.5};
  });
  work.write("part.obj", obj_text(joined(damaged_sphere(kSite), fin)));
  const Outcome first = work.run(
      "knmesh-coarse part.obj --reynolds 50 --up z --ground -o c.h5 --set domain.resolution=4 "
      "--steps 9 | "
      "knmesh-sense - -o s.h5 --steps 1 | knmesh-map - -o m.h5 --base 2 --threshold 1");
  expect_holds(first.err, "knmesh-coarse: repaired 'part': turned ");
  expect_holds(first.err, " holes, kept 1 thin sheet\n");
  for (const int ranks : {1, 3})
    work.must(
        fmt::format("{}knmesh-refined m.h5 --from c.h5 --steps 5 -o {}.h5", on(ranks), ranks));
  expect_same_run(work.path("1.h5"), work.path("3.h5"));
}

TEST(Downloads, AThinWallAtMapCoordinatesHasItsCells) {
  const Workspace work;
  for (const Vec& origin : {Vec{}, kSite}) {
    work.write("wall", ascii_stl(box_triangles(origin + Vec{0, 0.3, 0}, origin + Vec{2, 0.7, 2})));
    EXPECT_EQ(json::parse(work.must("knmesh-coarse wall --reynolds 200 --dry-run --json"))
                  .at("solid_cells"),
              200);
  }
  work.write("wall", binary_stl(box_triangles(kSite, kSite + Vec{20, 4, 20})));
  expect_holds(work.must("knmesh-coarse wall --reynolds 200 --dry-run 2>&1"),
               "single precision has rounded its vertices");
}

TEST(Downloads, AVesselRunsFromItsPatchesOrFromItsWallAlone) {
  const Workspace work;
  write_pipe(work);
  const auto speed = [&](const std::string& flags) {
    return json::parse(work.must("knmesh-coarse pipe.toml -o c.h5 --json " + flags))
        .at("probes")
        .at(0)
        .at("ux")
        .get<double>();
  };
  // Poiseuille's speed on the axis is twice the mean.
  const double whole = speed("");
  EXPECT_NEAR(whole, 1, 0.05);
  EXPECT_EQ(Reader(work.path("c.h5")).setup().bodies[0].surface->patches,
            (std::vector<std::string>{"wall", "inlet", "outlet"}));
  work.must("mkdir parts; cp wall.stl parts");
  EXPECT_NEAR(speed(R"(--set 'body.file=parts\wall.stl')"), whole, 1e-5);
  // Its open end stops a sixth of a cell short of the inlet.
  EXPECT_NEAR(speed("--set body.file=wall.stl --set 'domain.origin=[-0.02, -0.5, -0.5]' --set "
                    "'domain.size=[4, 1, 1]'"),
              1, 0.05);
  expect_holds(work.run("knmesh-coarse pipe.toml -o inlet.obj").err, "is also an input");
  EXPECT_EQ(work.must(R"("$SOURCE/pipelines/case-parts.sh" pipe.toml)"),
            "./wall.stl\n./inlet.obj\n./outlet.stl.gz\n");
}

/// From the side and from above the pipe is a rectangle of 4 by 1, and from +x its open end is a
/// red disc. Each outline may be off by a pixel.
void expect_picture_of_pipe(const std::vector<Panel>& views, double section) {
  ASSERT_EQ(views.size(), 4U);
  for (const Panel& side : {views[0], views[2]}) {
    const PixelBox wall = side.bounds([](const Rgb& c) { return c[2] > c[0] + 20; });
    EXPECT_NEAR(wall.width(), 4 * wall.height(), 2 * 4);
    EXPECT_GT(wall.width(), side.width / 2);
  }
  const PixelBox end = views[1].bounds(is_red);
  EXPECT_NEAR(end.width(), end.height(), 2);
  EXPECT_NEAR(views[1].count(is_red), section * square(end.width()), kPi * end.width());
  // From -x, -y and +z, the inlet is the end at the lower left.
  const PixelBox inlet = views[3].bounds(is_red);
  EXPECT_GT(inlet.width(), 0);
  EXPECT_LT(inlet.right, views[3].width / 2);
  EXPECT_LT(inlet.top, views[3].height / 2);
}

TEST(Downloads, InfoDescribesAndDrawsAPart) {
  const Workspace work;
  write_pipe(work);
  const json part = json::parse(work.must("knmesh-info wall.stl inlet.obj --json -o part.png"));
  const double section = 4 * std::sin(std::numbers::pi / 16);
  EXPECT_EQ(part.at("triangles"), 96);
  EXPECT_EQ(part.at("bounds"), json::parse("[[0, -0.5, -0.5], [4, 0.5, 0.5]]"));
  EXPECT_EQ(part.at("patches").at(1).at("name"), "inlet");
  EXPECT_NEAR(part.at("patches").at(1).at("area"), section, 1e-6);
  ASSERT_EQ(part.at("openings").size(), 2U);
  for (const json& opening : part.at("openings")) {
    const double side = opening.contains("name") ? -1 : 1;
    EXPECT_NEAR(opening.at("center").at(0), 2 + 2 * side, 1e-6);
    EXPECT_NEAR(opening.at("normal").at(0), side, 1e-6);
    EXPECT_NEAR(opening.at("area"), section, 1e-6);
  }
  expect_picture_of_pipe(read_panels(work.path("part.png")), section);
  expect_holds(work.must("knmesh-info wall.stl"),
               "open end at (4, 0, 0), normal (1, 0, 0), area 0.7804");
}

TEST(Downloads, LiftIsUpwardsWhicheverAxisThatIs) {
  const Workspace work;
  const auto forces = [&](const Vec& size, const std::string& flags) {
    work.write("block.stl", ascii_stl(box_triangles({}, size)));
    return json::parse(work.must("knmesh-coarse block.stl --reynolds 20 --ground -o c.h5 --json "
                                 "--set domain.resolution=4 --steps 200 " +
                                 flags))
        .at("bodies")
        .at(0);
  };
  const json on_y = forces({1, 0.5, 1}, "--up y");
  const json on_z = forces({1, 1, 0.5}, "--up z");
  EXPECT_GT(std::abs(on_y.at("lift_coefficient").get<double>()), 0.1);
  EXPECT_NEAR(on_z.at("lift_coefficient"), on_y.at("lift_coefficient"), 1e-3);
  EXPECT_NEAR(on_z.at("side_coefficient"), 0, 1e-3);
  const json relabelled =
      json::parse(work.must("knmesh-info c.h5 --json --set flow.up=y")).at("bodies").at(0);
  EXPECT_EQ(relabelled.at("side_coefficient"), on_z.at("lift_coefficient"));
}

TEST(Downloads, APlateAlongTheStreamHasCoefficientsOnItsPlanArea) {
  const Workspace work;
  work.write("plate.obj", "v 0 0 0\nv 2 0 0\nv 2 0 1\nv 0 0 1\nf 1 2 3 4\n");
  const json body = json::parse(work.must("knmesh-coarse plate.obj --reynolds 40 -o c.h5 --json "
                                          "--set domain.resolution=8 --steps 200"))
                        .at("bodies")
                        .at(0);
  EXPECT_NEAR(body.at("reference_area"), 2, 1e-3);
  // Blasius has 0.42 for both sides, and the edges add to it.
  EXPECT_GT(body.at("drag_coefficient"), 0.42);
  EXPECT_LT(body.at("drag_coefficient").get<double>(), 1.3);
}

TEST(Downloads, MemoryFollowsTheFluidOfASparseVessel) {
  const Workspace work;
  work.write("pipe.stl", binary_stl(tube_triangles({0, 0, 0}, {60, 6, 6}, 0.5, false)));
  // The whole box would take 400 GB.
  work.write("case.toml", R"(
    domain = { size = [600, 24, 24], resolution = 22 }
    flow = { length = 1, velocity = 1, reynolds = 10 }
    body = [{ file = "pipe.stl", fluid_inside = true }])");
  const json told = json::parse(work.must("knmesh-coarse case.toml --dry-run --json"));
  const json found = json::parse(work.must("knmesh-coarse case.toml --steps 1 -o c.h5 --json"));
  EXPECT_NEAR(found.at("cells").get<double>() / (60.6 * 0.78 * std::pow(22, 3)), 1, 0.05);
  EXPECT_EQ(found.at("cells").get<Index>() + found.at("solid_cells").get<Index>(),
            Index{13200} * 528 * 528);
  EXPECT_LT(found.at("peak_memory_bytes").get<double>(), 4e8);
  EXPECT_NEAR(told.at("memory_bytes").get<double>() / found.at("peak_memory_bytes").get<double>(),
              1, 0.25);
}

}  // namespace
}  // namespace knmesh::test
