#include "mesh/narrow_gaps.h"

#include <fmt/format.h>

namespace knmesh {
namespace {

/// Surfaces that come closer than this share of a cell are taken to touch.
constexpr double kTouching = 0.02;

struct Gap {
  double width;
  Vec place;
};

/// By projecting a point onto each surface in turn. Each round takes one from `budget`.
Gap gap_between(const Solid& first, const Solid& second, const Grid& grid, int& budget) {
  Vec point{};
  const Bounds a = first.shape().bounds();
  const Bounds b = second.shape().bounds();
  for (int axis = 0; axis < grid.dimension; ++axis) {
    const double middle =
        (std::max(a.low[axis], b.low[axis]) + std::min(a.high[axis], b.high[axis])) / 2;
    point[axis] = std::clamp(middle, 0.0, grid.cells[axis] * grid.spacing);
  }
  for (double last = kInfinity; budget-- > 0;) {
    const Vec other = first.nearest(point).point;
    point = second.nearest(other).point;
    const double width = norm(point - other);
    if (width < kTouching * grid.spacing || width > (1 - 1e-5) * last)
      return {width, 0.5 * (point + other)};
    last = width;
  }
  return {0, point};
}

Warning warning(const Case& setup, const Grid& grid, const Body& body, const std::string& other,
                const Gap& gap) {
  return {WarningCode::kNarrowGap,
          "the gap between '{}' and {} near {} is only {:.2g} cells wide, so it is not resolved, "
          "and the forces omit the pressure in it. Use a cell size of about {:.2g}, or close the "
          "gap by letting the bodies overlap",
          body.name,
          other,
          setup.place(gap.place),
          gap.width / grid.spacing,
          gap.width / 2};
}

}  // namespace

Warnings narrow_gaps(const Case& setup, const Grid& grid) {
  const auto is_narrow = [&](double width, double most) {
    return width >= kTouching * grid.spacing && width < most;
  };
  int budget = 200'000;
  for (int number = 0; number < std::ssize(setup.bodies); ++number) {
    const Body& body = setup.bodies[number];
    const Bounds bounds = body.solid.shape().bounds();
    for (int face = 0; face < 2 * setup.dimension && !body.solid.fluid_inside(); ++face) {
      const FaceType type = setup.faces[face].type;
      const double width =
          face % 2 == 0 ? bounds.low[face / 2] : setup.size[face / 2] - bounds.high[face / 2];
      if ((type != FaceType::kWall && type != FaceType::kSlip) ||
          !is_narrow(width, grid.spacing / 2))
        continue;
      const Vec place = body.solid.nearest(setup.on_face(body.centre, face)).point;
      return {warning(setup, grid, body, std::string(kFaceNames[face]), {width, place})};
    }
    for (const int other : setup.bodies.that_may_meet(bounds.grown(grid.diagonal()))) {
      if (other <= number) continue;
      const Gap gap = gap_between(body.solid, setup.bodies[other].solid, grid, budget);
      if (is_narrow(gap.width, grid.diagonal()) &&
          setup.domain().box.grown(grid.spacing).squared_distance(gap.place) == 0 &&
          !body.solid.contains(gap.place) && !setup.bodies[other].solid.contains(gap.place))
        return {warning(setup, grid, body, fmt::format("'{}'", setup.bodies[other].name), gap)};
    }
  }
  return {};
}

}  // namespace knmesh
