// The domain's origin, and the domains that are made for a part.

#include <gtest/gtest.h>

#include "checks/checks.h"
#include "geometry/repair.h"
#include "io/case/tunnel_source.h"
#include "support/flows.h"
#include "support/triangles.h"

namespace knmesh::test {
namespace {

Case fitted(const Overrides& overrides) {
  return parse_case(R"(domain.resolution = 8
                       flow = { length = 1, velocity = 1, reynolds = 10 }
                       body = [{ file = "pipe.stl", fluid_inside = true }])",
                    "pipe", overrides,
                    loader_of(tube_triangles({10, -3, 7}, {14.1, -3, 7}, 0.55, false)));
}

Case tunnel(const Corners& corners, const std::string& up = "y", bool ground = false) {
  const auto part = std::make_shared<Surface>(close_surface(soup_of(corners), "part"));
  return tunnel_source("part.obj.gz", part, ground, {"flow.reynolds=50", "flow.up=" + up}, {})
      .parse();
}

void expect_near(const Vec& found, const Vec& wanted) {
  for (int axis = 0; axis < 3; ++axis) EXPECT_NEAR(found[axis], wanted[axis], 1e-8) << axis;
}

TEST(Domain, ItIsFittedAroundAVesselInWholeCells) {
  const Case closed = fitted({});
  expect_near(closed.size, {4.25, 1.25, 1.25});
  expect_near(closed.origin, {9.925, -3.625, 6.375});
  expect_near(fitted({"mesh.base=3"}).size, {5, 2, 2});
  const Case stored =
      parse_case(closed.text, "stored", {},
                 [&](int, const std::vector<std::string>&) { return closed.bodies[0].surface; });
  EXPECT_EQ(stored.origin, closed.origin);
  EXPECT_EQ(stored.size, closed.size);
}

TEST(Domain, AFittedVesselReachesItsInletAndOutlet) {
  const Case setup =
      fitted({"boundary.x_min={type='inlet', velocity=[1,0,0]}", "boundary.x_max=outlet"});
  expect_near(setup.size, {4, 1.25, 1.25});
  expect_near(setup.origin, {10.05, -3.625, 6.375});
  const Mesh mesh = uniform_mesh(setup);
  for (const Span& span : mesh.leaves(0).cells().spans()) ASSERT_EQ(span.end - span.begin, 32);
}

TEST(Domain, AnEndThatLiesOnAFaceIsNoThinPart) {
  const Case setup = fitted({"boundary.x_min=outlet"});
  EXPECT_NEAR(setup.origin[0], 10, 1e-12);
  EXPECT_TRUE(check_thin_parts(setup, make_grid(setup, 32)).empty());
}

TEST(Domain, AChannelThatFillsItsDomainIsNoThinPart) {
  const Case setup = box_case(
      "D2Q9", "", {R"(body=[{shape="box", center=[0.5,0.5], size=[1,1], fluid_inside=true}])"});
  EXPECT_TRUE(check_thin_parts(setup, make_grid(setup, 32)).empty());
}

TEST(Domain, ErrorsGiveTheUsersCoordinates) {
  const auto error = [](const std::string& change) {
    return input_error([&] { box_case("D2Q9", "", {"domain.origin=[500000, 5000000]", change}); });
  };
  expect_holds(
      error("probe.a.point=[500001.25, 5000000.5]"),
      "(500001.25, 5000000.5) is outside the domain, which extends from (500000, 5000000) to "
      "(500001, 5000001)");
  expect_holds(error("body=[{shape='cylinder', center=[0.5, 0.5], radius=0.1}]"),
               "lies outside the domain");
  expect_holds(error("domain.size="), "domain.size is missing");
  expect_holds(error("flow.up=z"), "flow.up cannot be 'z'");
}

TEST(WindTunnel, IsBuiltAroundThePart) {
  const Corners part = box_triangles({100, 200, 300}, {104, 201, 302});
  const Case plain = tunnel(part);
  EXPECT_EQ(plain.name, "part");
  expect_near(plain.origin, {92, 192.5, 293});
  expect_near(plain.bodies[0].solid.shape().bounds().middle(), {10, 8, 8});

  const Case road = tunnel(part, "z", true);
  expect_near(road.origin, {92, 192.5, 300});
  expect_near(road.bodies[0].solid.shape().bounds().low + road.origin, {100, 200, 300});
  EXPECT_EQ(road.faces[4].type, FaceType::kWall);
  EXPECT_EQ(road.faces[5].type, FaceType::kSlip);

  const Case hanging = tunnel(part, "-y", true);
  EXPECT_NEAR(hanging.origin[1] + hanging.size[1], 201, 1e-9);
  EXPECT_EQ(hanging.faces[3].type, FaceType::kWall);
  expect_holds(input_error([&] { tunnel(part, "x"); }), "--up cannot be along x");
}

TEST(WindTunnel, ATerrainIsTheGround) {
  const Case setup = tunnel(sheet_triangles(10,
                                            [](double a, double b) {
                                              return Vec{1000 * a, 900 * b, 50 + 100 * a * b};
                                            }),
                            "z", true);
  expect_near(setup.size, {1000, 900, 600});
  EXPECT_NE(setup.body_around(Vec{900, 800, 100} - setup.origin), nullptr);
  EXPECT_EQ(setup.body_around(Vec{100, 100, 100} - setup.origin), nullptr);
}

}  // namespace
}  // namespace knmesh::test
