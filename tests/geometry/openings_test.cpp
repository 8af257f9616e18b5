#include "geometry/openings.h"

#include <gtest/gtest.h>

#include <numbers>

#include "geometry/repair.h"
#include "support/triangles.h"

namespace knmesh::test {
namespace {

std::vector<Opening> openings_of(const Corners& corners) {
  return find_openings(close_surface(soup_of(corners), "part"));
}

TEST(Openings, ASlantedPipeHasItsTwoEndsOpenOrCappedAndFacingEitherWay) {
  constexpr Vec kFrom{500000, 5000000, 3};
  constexpr Vec kAlong{2.0 / 7, 3.0 / 7, 6.0 / 7};
  for (const bool caps : {false, true}) {
    const Corners pipe = tube_triangles(kFrom, kFrom + 7 * kAlong, 0.5, caps);
    for (const Corners& corners : {pipe, flipped(pipe)}) {
      const std::vector<Opening> ends = openings_of(corners);
      ASSERT_EQ(ends.size(), 2U);
      EXPECT_NEAR(dot(ends[0].normal, ends[1].normal), -1, 1e-9);
      for (const Opening& end : ends) {
        const double side = dot(end.normal, kAlong);
        EXPECT_NEAR(std::abs(side), 1, 1e-9);
        EXPECT_LT(norm(end.centre - kFrom - 3.5 * (1 + side) * kAlong), 1e-7);
        EXPECT_NEAR(end.area, 4 * std::sin(std::numbers::pi / 16), 1e-7);
        EXPECT_EQ(end.patch >= 0, caps);
      }
    }
  }
}

TEST(Openings, TheLargestComesFirst) {
  Corners nozzle = tube_triangles({0, 0, 0}, {4, 0, 0}, 1, false);
  for (Vec& corner : nozzle)
    corner = {corner[0], corner[1] * (1 + corner[0] / 4), corner[2] * (1 + corner[0] / 4)};
  const std::vector<Opening> ends = openings_of(nozzle);
  ASSERT_EQ(ends.size(), 2U);
  EXPECT_NEAR(ends[0].centre[0], 4, 1e-12);
  EXPECT_NEAR(ends[0].area / ends[1].area, 4, 1e-12);
  EXPECT_EQ(openings_of(box_triangles({}, {4, 1, 2})).size(), 6U);
}

TEST(Openings, APinholeAndTheRimOfASheetAreNone) {
  const Corners ball = sphere_triangles({}, 1, 6);
  EXPECT_TRUE(openings_of(ball).empty());
  EXPECT_TRUE(openings_of({ball.begin() + 3, ball.end()}).empty());
  EXPECT_TRUE(openings_of(sheet_triangles(8, [](double a, double b) {
                return Vec{a, b, 0.1 * a * b};
              })).empty());
}

}  // namespace
}  // namespace knmesh::test
