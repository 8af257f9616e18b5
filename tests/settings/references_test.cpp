// The reference lengths and areas of parts, their angles, and half models.

#include "settings/references.h"

#include <gtest/gtest.h>

#include "case/body_sizes.h"
#include "geometry/repair.h"
#include "io/case/tunnel_source.h"
#include "support/flows.h"
#include "support/triangles.h"

namespace knmesh::test {
namespace {

Case in_tunnel(const Corners& corners, Overrides overrides = {}, bool ground = false) {
  const auto part = std::make_shared<Surface>(close_surface(soup_of(corners), "part"));
  overrides.insert(overrides.begin(), "flow.reynolds=50");
  return tunnel_source("part.stl", part, ground, overrides, {}).parse();
}

/// The point of a body that is furthest upstream, from its pivot.
Vec nose_of(const Case& setup) {
  const Body& body = setup.bodies[0];
  return std::ranges::min(placed_vertices(body.form, *body.surface, setup.domain())) - body.centre;
}

TEST(References, AWingGoesByItsChordAndPlanformAtEveryAngle) {
  const Corners wing = box_triangles({1, 0, -3}, {3, 0.2, 3});
  for (const char* change :
       {"flow.angle=0", "flow.angle=4", "flow.angle=-80", "flow.yaw=30", "body.rotate=[0,0,-12]"}) {
    const Case setup = in_tunnel(wing, {change});
    EXPECT_NEAR(setup.length, 2, 1e-9) << change;
    EXPECT_NEAR(reference_areas(setup)[0], 12, 1e-9) << change;
    EXPECT_EQ(area_kind(setup, setup.bodies[0]), AreaKind::kPlanform);
  }
  const Case setup = in_tunnel(wing, {"flow.angle=4"});
  EXPECT_LT(norm(setup.origin + setup.bodies[0].centre - Vec{1.5, 0.1, 0}), 1e-9);
  EXPECT_EQ(in_tunnel(box_triangles({1, -3, 0}, {3, 3, 0.2})).up, along(2, 1));
}

TEST(References, ABluffBodyGoesByItsWidthAndItsFrontalAreaAtZeroAngle) {
  for (const Vec& size : {Vec{4, 1, 1.5}, Vec{0.01, 1, 1.5}}) {
    for (const char* change : {"flow.angle=0", "flow.angle=25", "flow.yaw=-40"}) {
      const Case setup = in_tunnel(box_triangles({}, size), {change});
      EXPECT_EQ(setup.length, 1.5);
      EXPECT_NEAR(reference_areas(setup)[0], 1.5, 1e-9) << change;
      EXPECT_EQ(area_kind(setup, setup.bodies[0]), AreaKind::kFrontal);
    }
  }
  const Case shed = in_tunnel(box_triangles({}, {10, 1, 6}), {"flow.up=y"}, true);
  EXPECT_NEAR(reference_areas(shed)[0], 6, 1e-9);
}

TEST(References, BothCanBeGivenAndAUnitScalesThem) {
  const Corners part = box_triangles({}, {2, 2, 2});
  const Case given = in_tunnel(part, {"flow.length=0.3", "body.reference_area=7"});
  EXPECT_NEAR(given.viscosity, 0.3 / 50, 1e-15);
  EXPECT_EQ(reference_areas(given)[0], 7);
  EXPECT_GT(given.size[1], 12);
  const Case small = in_tunnel(part, {"body.unit=mm", "flow.fluid=water"});
  EXPECT_EQ(small.length, 0.002);
  EXPECT_NEAR(small.velocity, 50 * 1.004e-6 / 0.002, 1e-15);
  EXPECT_NEAR(reference_areas(small)[0], 4e-6, 1e-15);
}

TEST(References, TheAngleRaisesTheNoseAndTheYawTurnsItToTheLeft) {
  const Corners part = octahedron_triangles({5, 6, 7}, 1);
  const double sine = std::sin(kPi / 9);
  const double cosine = std::cos(kPi / 9);
  for (const auto& [changes, nose] : std::vector<std::pair<Overrides, Vec>>{
           {{"flow.angle=20"}, {-cosine, sine, 0}},
           {{"flow.angle=20", "flow.up=z"}, {-cosine, 0, sine}},
           {{"flow.angle=20", "flow.up=-y"}, {-cosine, -sine, 0}},
           {{"flow.yaw=20", "flow.up=z"}, {-cosine, -sine, 0}},
           {{"flow.angle=20", "flow.yaw=20", "flow.up=z", "body.rotate=[0,90,0]"},
            {-cosine * cosine, -cosine * sine, sine}}})
    EXPECT_LT(norm(nose_of(in_tunnel(part, changes)) - nose), 1e-9) << changes[0];
}

TEST(References, AllBodiesInTheStreamTurnAboutTheFirstOnesPivot) {
  const Case setup = box_case(
      "D2Q9", "",
      {R"(boundary={x_min={type="inlet",velocity=[1,0]},x_max="outlet"})",
       R"(body=[{shape="box",center=[0.4,0.5],size=[0.2,0.02]},{shape="cylinder",center=[0.7,0.5],radius=0.05}])",
       "flow.angle=30"});
  const Vec behind{0.4 + 0.3 * std::cos(kPi / 6), 0.35, 0};
  EXPECT_LT(norm(setup.bodies[1].centre - behind), 1e-12);
  EXPECT_TRUE(setup.bodies[1].solid.contains(behind));
  EXPECT_NEAR(reference_areas(setup)[0], 0.2, 1e-9);
  expect_holds(input_error([] { box_case("D2Q9", "", {"flow.angle=3"}); }),
               "flow.angle needs a [[body]]");
}

TEST(References, AHalfModelHasThoseOfTheWholePart) {
  const Overrides half{"boundary.z_min=symmetry", "flow.angle=5"};
  for (const double from : {0, -3}) {
    const Case setup = in_tunnel(box_triangles({1, 0, from}, {3, 0.2, 3}), half);
    EXPECT_NEAR(setup.origin[2], 0, 1e-12);
    EXPECT_NEAR(setup.length, 2, 1e-9);
    EXPECT_NEAR(reference_areas(setup)[0], 12, 1e-9);
    EXPECT_NEAR(whole_bounds(setup, setup.bodies[0]).extent()[2], 6, 1e-9);
  }
  expect_holds(input_error([&] {
                 in_tunnel(octahedron_triangles({5, 6, 7}, 1), half);
               }),
               "has no plane of symmetry at z_min");
  expect_holds(input_error([] {
                 in_tunnel(box_triangles({}, {1, 1, 1}), {"boundary.z_min=symmetry", "flow.yaw=5"});
               }),
               "flow.yaw would turn the bodies out of the plane of symmetry");
}

}  // namespace
}  // namespace knmesh::test
