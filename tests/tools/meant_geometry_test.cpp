// Parts as people draw them: pipes with their walls, slanted cuts, specks, buildings and vehicles.

#include <gtest/gtest.h>

#include "io/reader.h"
#include "support/flows.h"
#include "support/reports.h"
#include "support/triangles.h"

namespace knmesh::test {
namespace {

/// Turns an outline of points (x, radius) about the x axis.
Corners revolved(const std::vector<std::array<double, 2>>& outline) {
  constexpr int kSides = 48;
  Corners corners;
  for (std::size_t k = 0; k + 1 < outline.size(); ++k) {
    for (int side = 0; side < kSides; ++side) {
      for (const int corner : {0, 3, 1, 0, 2, 3}) {
        const auto [x, radius] = outline[k + corner % 2];
        const double angle = 2 * kPi * ((side + corner / 2) % kSides) / kSides;
        corners.push_back({x, radius * std::cos(angle), radius * std::sin(angle)});
      }
    }
  }
  return corners;
}

class MeantGeometry : public testing::Test {
 protected:
  /// A vessel of diameter 1 and length 3 along x, at Re = 20.
  void write_vessel(const Corners& corners, const std::string& ends = kPorts) const {
    work.write("pipe.obj", obj_text(corners));
    work.write("case.toml", R"(domain.resolution = 16
      flow = { length = 1, velocity = 2, viscosity = 0.05 }
      time.end = 8
      body = [{ file = "pipe.obj", fluid_inside = true }]
      )" + ends);
  }

  [[nodiscard]] double pressure_drop(const std::string& flags = "") const {
    return report_of(work, "knmesh-coarse case.toml -o r.h5 " + flags)["ports"][0]["pressure"];
  }

  /// The case of a part in the wind tunnel.
  [[nodiscard]] Case tunnel_of(const Corners& corners, const std::string& flags = "") const {
    work.write("part.obj", obj_text(corners));
    work.must("knmesh-coarse part.obj --reynolds 50 --steps 0 --set domain.resolution=2 -o r.h5 " +
              flags);
    return Reader(work.path("r.h5")).setup();
  }

  static constexpr const char* kPorts = R"(
    port = [{ type = "inlet", near = [0, 0, 0], flow_rate = 0.785398 }, { type = "outlet", near = [3, 0, 0] }])";
  static constexpr double kPoiseuille = 32 * 0.05 * 3;
  Workspace work;
};

TEST_F(MeantGeometry, TheFluidOfAPipeWithItsWallIsInTheBore) {
  write_vessel(revolved({{3, 0.5}, {0, 0.5}}));
  const double bore = pressure_drop();
  EXPECT_NEAR(bore, kPoiseuille, 0.04 * kPoiseuille);
  const Corners plain = revolved({{0, 0.5}, {0, 0.75}, {3, 0.75}, {3, 0.5}, {0, 0.5}});
  const Corners flanged =
      revolved({{0, 0.5}, {0, 1}, {0.2, 1}, {0.2, 0.51}, {3, 0.51}, {3, 0.5}, {0, 0.5}});
  for (const Corners& pipe : {plain, flanged}) {
    write_vessel(pipe);
    EXPECT_NEAR(pressure_drop(), bore, 0.01 * bore);
    EXPECT_NEAR(pressure_drop("--set 'domain.fluid_at=[1,0,0]'"), bore, 0.01 * bore);
  }
  work.must("knmesh-sense r.h5 --steps 2 -o s.h5");

  // A point in the wall makes it an annulus, and ends on faces could mean either.
  write_vessel(plain);
  EXPECT_GT(pressure_drop("--set 'domain.fluid_at=[1,0.6,0]'"), 4 * bore);
  write_vessel(
      plain,
      R"(boundary = { x_min = { type = "inlet", velocity = [1, 0, 0] }, x_max = "outlet" })");
  expect_holds(work.run("knmesh-coarse case.toml -o r.h5").err, "or the fluid in an annulus");
  write_vessel(revolved({{0, 0.5}, {0, 0.75}, {2.8, 0.75}, {3, 0.5}, {0, 0.5}}));
  expect_holds(work.run("knmesh-coarse case.toml -o r.h5").err,
               "not every end of the pipe is flat");
}

TEST_F(MeantGeometry, InflowAtASlantedCutRunsAlongTheVessel) {
  for (const bool caps : {false, true}) {
    Corners tube = tube_triangles({}, {3, 0, 0}, 0.5, caps, 48);
    write_vessel(tube);
    const double square_cut = pressure_drop();
    for (Vec& point : tube) point[0] += point[0] == 0 ? 0.5 * point[1] - 0.3 * point[2] : 0;
    write_vessel(tube);
    EXPECT_NEAR(pressure_drop(), square_cut, 0.02 * square_cut);
    EXPECT_NEAR(Reader(work.path("r.h5")).setup().ports[0].section->axis()[0], 1, 1e-6);
  }
  Corners duct = box_triangles({0, -0.5, -0.5}, {3, 0.5, 0.5});
  for (Vec& point : duct) point[0] += point[0] == 0 ? 1.2 * point[1] : 0;
  write_vessel(duct);
  EXPECT_EQ(codes_of(report_of(work, "knmesh-coarse case.toml -o r.h5 --steps 0")), Codes{});
  EXPECT_NEAR(Reader(work.path("r.h5")).setup().ports[0].section->flow_area(), 1, 1e-6);
  // A cone that is cut square keeps its normal.
  write_vessel(revolved({{3, 0.3}, {0, 0.7}}));
  work.must("knmesh-coarse case.toml -o r.h5 --steps 0");
  EXPECT_NEAR(Reader(work.path("r.h5")).setup().ports[0].section->axis()[0], 1, 1e-9);
}

TEST_F(MeantGeometry, AnOutlineWithoutLidsHasItsEndsAtAnyDepth) {
  const std::vector<Vec> tee{{0, 0},   {6, 0},   {6, 1},   {3.5, 1},
                             {3.5, 3}, {2.5, 3}, {2.5, 1}, {0, 1}};
  work.write("case.toml", R"(domain.resolution = 8
    flow = { length = 1, velocity = 1.5, viscosity = 0.1 }
    body = [{ file = "tee.obj", fluid_inside = true }]
    port = [{ type = "inlet", near = [0, 0.5], flow_rate = 1 }, { type = "outlet", near = [6, 0.5] }])");
  for (const double depth : {1.0, 0.05, 0.001}) {
    Corners walls;
    for (std::size_t k = 0; k < tee.size(); ++k) {
      walls = joined(walls, sheet_triangles(1, [&](double along, double up) {
                       return tee[(k + std::lround(along)) % tee.size()] + Vec{0, 0, up * depth};
                     }));
    }
    work.write("tee.obj", obj_text(walls));
    const nlohmann::json report = report_of(work, "knmesh-coarse case.toml --steps 1 -o r.h5");
    EXPECT_EQ(report["cells"], 8 * 64);
    EXPECT_EQ(codes_of(report), Codes{"dead-end"}) << depth;
    expect_holds(message_of(report, "dead-end"), "a dead end at (3, 3)");
  }
}

TEST_F(MeantGeometry, APartKeepsItsCoordinatesAndASpeckSetsNoLength) {
  const Corners box = box_triangles({100, -7, 3}, {102, -6, 4});
  const Corners speck{{100, 20, 3}, {100.01, 20, 3}, {100, 20.01, 3}};
  for (const Corners& part :
       {box, joined(box, speck),
        joined(joined(speck, box), octahedron_triangles({90, -7, -9}, 0.01))}) {
    const Case setup = tunnel_of(part);
    EXPECT_EQ(setup.length, 1);
    const Bounds placed = setup.bodies[0].solid.shape().bounds().moved(setup.origin);
    EXPECT_LT(norm(placed.low - Vec{100, -7, 3}) + norm(placed.high - Vec{102, -6, 4}), 1e-12);
  }
  EXPECT_EQ(tunnel_of(joined(box, box_triangles({100, -4, 3}, {100.3, -3, 3.3}))).length, 4);
}

TEST_F(MeantGeometry, APartsFileMayHaveANameThatIsNotUtf8) {
  work.write("caf\xE9.stl", ascii_stl(box_triangles({}, {1, 1, 1})));
  work.must("knmesh-coarse caf*.stl --reynolds 30 --steps 0 -o r.h5 | knmesh-info - --json");
}

TEST_F(MeantGeometry, UpIsFoundFromThePartOrAskedFor) {
  const auto up_of = [&](const Corners& part) { return tunnel_of(part, "--ground").up; };
  EXPECT_EQ(up_of(sheet_triangles(8,
                                  [](double a, double b) {
                                    return Vec{6 * a, 6 * b, 5 + 16 * a * (1 - a) * b * (1 - b)};
                                  })),
            along(2, 1));
  EXPECT_EQ(up_of(box_triangles({0, -1, 0}, {1, 1, 3})), along(2, 1));
  EXPECT_EQ(up_of(box_triangles({0, 0, -1}, {1, 3, 1})), along(1, 1));
  EXPECT_EQ(
      up_of(joined(box_triangles({0, 1, 1}, {3, 3, 2}), box_triangles({1, 1.5, 2}, {2, 2.5, 3}))),
      along(2, 1));
  for (const double lowest : {0.0, -0.02, 1.5}) {
    work.write("part.obj", obj_text(box_triangles({0, 0, lowest}, {1, 2, 3})));
    const Outcome outcome = work.run("knmesh-coarse part.obj --reynolds 50 --ground -o r.h5");
    EXPECT_EQ(outcome.code, 2);
    expect_holds(outcome.err, "add --up y or --up z");
  }
}

TEST_F(MeantGeometry, TheGroundRestsUnderABuildingAndUnderAVehiclesWheels) {
  EXPECT_TRUE(is_zero(tunnel_of(box_triangles({}, {1, 1, 1}), "--ground").faces[2].velocity));
  const Corners towers = joined(box_triangles({}, {1, 2, 1}), box_triangles({4, 0, 4}, {5, 2, 5}));
  EXPECT_TRUE(is_zero(tunnel_of(towers, "--ground --up y --set time.end=1").faces[2].velocity));
  Corners car = box_triangles({0, 0.2, -0.5}, {2.5, 0.8, 0.5});
  for (const double x : {0.5, 2.0}) {
    for (const double z : {-0.5, 0.35})
      car = joined(car, tube_triangles({x, 0.2, z}, {x, 0.2, z + 0.15}, 0.2, true));
  }
  const Case setup = tunnel_of(car, "--ground --set flow.velocity=3");
  const auto speed = [&](double x, double z) {
    return setup.faces[2].velocity[0](Vec{x, 0, z} - setup.origin);
  };
  EXPECT_NEAR(speed(0.5, -0.4), 0, 1e-9);
  EXPECT_NEAR(speed(2, 0.5), 0, 1e-9);
  for (const auto& [x, z] : {std::pair(-2.0, 0.0), {1.25, 0.4}, {0.5, 0.0}, {2.0, 0.7}})
    EXPECT_DOUBLE_EQ(speed(x, z), 3);
}

TEST_F(MeantGeometry, ASealedRecessInABaseAddsNoForce) {
  const auto forces = [&](const Corners& part) {
    work.write("part.obj", obj_text(part));
    work.must(
        "knmesh-coarse part.obj --reynolds 50 --ground --up y --set domain.resolution=4 --steps 40 "
        "-o "
        "c.h5 | knmesh-sense - --steps 2 -o s.h5 | knmesh-map - -o m.h5 --base 2 --levels 3 "
        "--threshold 1");
    return report_of(work, "knmesh-refined m.h5 --steps 100 -o r.h5")["bodies"][0]["force"];
  };
  // A square cup, upside down.
  Corners cup = box_triangles({0, 0.5, 0}, {1, 1, 1});
  for (const double side : {0.0, 0.75}) {
    cup = joined(cup, box_triangles({side, 0, 0}, {side + 0.25, 0.6, 1}));
    cup = joined(cup, box_triangles({0.1, 0, side}, {0.9, 0.7, side + 0.25}));
  }
  const nlohmann::json solid = forces(box_triangles({}, {1, 1, 1}));
  const nlohmann::json hollow = forces(cup);
  for (const int axis : {0, 1}) EXPECT_NEAR(hollow[axis], solid[axis], 1e-5);
}

}  // namespace
}  // namespace knmesh::test
