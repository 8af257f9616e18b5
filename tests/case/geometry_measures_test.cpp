// What a case's bodies mean for a grid: their volume, their sharp edges and their wires.

#include <gtest/gtest.h>

#include "case/sharp_edges.h"
#include "case/wires.h"
#include "support/flows.h"
#include "support/triangles.h"

namespace knmesh::test {
namespace {

Case with_body(const std::string& lattice, const std::string& keys, const Corners& corners = {}) {
  return box_case(lattice, "x", {"body=[{" + keys + "}]"},
                  corners.empty() ? SurfaceLoader() : loader_of(corners));
}

bool has_sharp_edges(const Case& setup) { return !sharp_edges(setup).empty(); }

Corners half_sheet() {
  return sheet_triangles(1, [](double a, double b) { return Vec{0.41, a - 0.5, 3 * b - 1}; });
}

TEST(FluidFraction, IsThatOfTheGeometryAndNotOfTheCells) {
  EXPECT_NEAR(fluid_fraction(with_body("D3Q27", "shape='sphere', center=[0.1,0.5,0.5], radius=0.3"),
                             kRowsForExactVolume),
              1 - 4 * kPi * 0.027 / 3, 1e-4);
  EXPECT_NEAR(
      fluid_fraction(
          with_body("D2Q9", "shape='box', center=[0.5,0.48], size=[2,0.71], fluid_inside=true"),
          kRowsForExactVolume),
      0.71, 1e-4);
}

TEST(SharpEdges, AreThoseThatTheFluidFlowsAround) {
  for (const std::string lattice : {"D2Q9", "D3Q27"}) {
    SCOPED_TRACE(lattice);
    const Corners box = box_triangles(kLow, kHigh);
    EXPECT_TRUE(has_sharp_edges(with_body(lattice, "file='a.stl'", box)));
    EXPECT_FALSE(has_sharp_edges(with_body(lattice, "file='a.stl', fluid_inside=true", box)));
    EXPECT_TRUE(has_sharp_edges(with_body(lattice, "file='a.stl'", half_sheet())));
    EXPECT_FALSE(
        has_sharp_edges(with_body(lattice, "file='a.stl'", sphere_triangles(kMiddle, 0.3, 5))));
    EXPECT_FALSE(
        has_sharp_edges(with_body(lattice, "shape='cylinder', center=[0.5,0.5], radius=0.2")));
  }
  EXPECT_TRUE(has_sharp_edges(with_body("D2Q9", "shape='box', center=[0.5,0], size=[0.3,0.4]")));
  // The corners of this floor lie outside the domain.
  EXPECT_FALSE(has_sharp_edges(with_body("D2Q9", "shape='box', center=[0.5,0], size=[3,0.4]")));
}

TEST(SharpEdges, AreNotTheRimsOfPorts) {
  const Case vessel =
      box_case("D3Q27", "",
               {"body=[{file='a.stl', fluid_inside=true}]",
                "port=[{type='inlet', near=[0.2,0.3,0.4], flow_rate=0.01}, {type='outlet', "
                "near=[0.8,0.7,0.6]}]"},
               loader_of(tube_triangles({0.2, 0.3, 0.4}, {0.8, 0.7, 0.6}, 0.1, false)));
  EXPECT_FALSE(has_sharp_edges(vessel));
}

TEST(LongTriangles, BoundTheSameSolidAsShortOnes) {
  const Vec from{0.1, 0.15, 0.2};
  const Vec to{0.9, 0.8, 0.85};
  const Case setup = with_body("D3Q27", "file='a.stl'", tube_triangles(from, to, 0.05, true, 400));
  EXPECT_NEAR(1 - fluid_fraction(setup, kRowsForExactVolume), kPi * 0.0025 * norm(to - from), 2e-5);
  const Vec across = normalised(cross(to - from, Vec{1, 0, 0}));
  for (int k = 1; k < 50; ++k) {
    const Vec point = from + k / 50.0 * (to - from) + 0.08 * across;
    EXPECT_NEAR(setup.bodies.distance(point, {0, 1}), 0.03, 1e-5);
    EXPECT_NEAR(setup.bodies[0].solid.first_hit(point, -0.06 * across), 0.5, 1e-4);
  }
}

TEST(MovedDomain, KeepsABodyInItsPlace) {
  const Case setup = with_body("D3Q27", "file='a.stl'", box_triangles(kLow, kHigh));
  const Case moved = with_overrides(setup, {"domain.origin=[0.01,-0.02,0.03]"});
  const Vec step{0.01, -0.02, 0.03};
  EXPECT_EQ(&with_overrides(setup, {"flow.reynolds=3"}).bodies[0].solid.shape(),
            &setup.bodies[0].solid.shape());
  for (const Vec& point : {kMiddle, Vec{0.1, 0.1, 0.5}, Vec{0.5, 0.9, 0.95}}) {
    EXPECT_EQ(moved.bodies[0].solid.contains(point - step), setup.bodies[0].solid.contains(point));
    EXPECT_NEAR(moved.bodies.distance(point - step, {0, 1}), setup.bodies.distance(point, {0, 1}),
                1e-12);
  }
}

TEST(Wires, AreUnseenUntilTheyAreACellThickButSheetsAreSeen) {
  for (const std::string lattice : {"D2Q9", "D3Q27"}) {
    SCOPED_TRACE(lattice);
    const Case wire = with_body(lattice, "shape='cylinder', center=[0.43,0.52], radius=0.015");
    EXPECT_EQ(wire_fraction(wire, make_grid(wire, 16)), 1);
    EXPECT_EQ(wire_fraction(wire, make_grid(wire, 40)), 0);
    const Case sheet = with_body(lattice, "file='a.stl'", half_sheet());
    EXPECT_EQ(wire_fraction(sheet, make_grid(sheet, 16)), 0);
  }
}

}  // namespace
}  // namespace knmesh::test
