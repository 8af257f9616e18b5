#include "checks/checks.h"

#include <fmt/format.h>

#include "base/algebra.h"
#include "case/drive.h"
#include "geometry/shadow.h"
#include "mesh/balance.h"
#include "mesh/voxels.h"

namespace knmesh {
namespace {

/// Surfaces closer than this fraction of a cell are taken to touch.
constexpr double kTouching = 0.02;

struct Gap {
  double width;
  Vec place;
};

/// Finds the gap by alternating projection onto the two surfaces. Each round decrements `budget`.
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

Warning narrow_gap(const Case& setup, const Grid& grid, const Body& body, const std::string& other,
                   const Gap& gap) {
  return {codes::kNarrowGap,
          "the gap between '{}' and {} near {} is only {:.2g} cells wide, so it is not resolved, "
          "and the forces omit the pressure in it. Use a cell size of about {:.2g}, or close the "
          "gap by letting the bodies overlap",
          body.name,
          other,
          setup.place(gap.place),
          gap.width / grid.spacing,
          gap.width / 2};
}

/// Confined bodies up to a fifth of the width are common benchmarks.
constexpr double kMostBlockage = 0.205;

bool has_uniform_inlet(const Case& setup, int axis) {
  return std::ranges::any_of(std::span(setup.faces).subspan(2 * axis, 2), [](const Face& face) {
    return face.type == FaceType::kInlet &&
           std::ranges::all_of(face.velocity, &Formula::is_constant);
  });
}

}  // namespace

Warnings check_surfaces(const Bodies& bodies) {
  Warnings warnings;
  for (const Body& body : bodies) {
    for (const std::string& ambiguity : body.findings.ambiguities)
      warn(warnings, {codes::kAmbiguousSurface, "the body '{}' {}", body.name, ambiguity});
  }
  return warnings;
}

Warnings check_thin_parts(const Case& setup, const Grid& grid) {
  Warnings warnings;
  for (const Body& body : setup.bodies) {
    // Lattice links locate a thin sheet exactly, as long as it is wider than a cell.
    if (body.findings.only_sheets && body.wall != WallMethod::kStaircase &&
        norm(body.solid.shape().bounds().extent()) > 2 * grid.diagonal())
      continue;
    const CellSet surface = cells_near(std::array{Reach{&body.solid, grid.spacing / 2}}, grid);
    const CellSet solid = solid_cells(body.solid, grid, dilated(surface, grid, 2));
    // A vessel's end or the ground may lie on a domain face, with its solid outside the domain.
    const CellIndex bare(surface - dilated(solid, grid, 2) -
                         face_layer(grid, ~faces_of(setup, FaceType::kPeriodic), 1));
    std::string what;
    if (least_extent(body, setup.dimension) < grid.spacing * (1 - 1e-6) ||
        (solid.empty() && !body.solid.fluid_inside())) {
      what = "is";
    } else if (100 * bare.size() > surface.size()) {  // Sharp corners give a few.
      what = fmt::format("has a part near {} that is",
                         setup.place(grid.centre(bare.cell(bare.size() / 2))));
    } else {
      continue;
    }
    warn(warnings, {codes::kThinPart,
                    "the body '{}' {} thinner than a cell ({:.4g}), so its shape is not resolved{}",
                    body.name, what, grid.spacing,
                    body.wall == WallMethod::kStaircase
                        ? ", and with wall = \"staircase\" the fluid may pass through it"
                        : "; it acts as a thin wall on the lattice links that cross it"});
  }
  return warnings;
}

Warnings check_narrow_gaps(const Case& setup, const Grid& grid) {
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
      return {narrow_gap(setup, grid, body, std::string(kFaceNames[face]), {width, place})};
    }
    for (const int other : setup.bodies.that_may_meet(bounds.grown(grid.diagonal()))) {
      if (other <= number) continue;
      const Gap gap = gap_between(body.solid, setup.bodies[other].solid, grid, budget);
      if (is_narrow(gap.width, grid.diagonal()) &&
          setup.domain().box.grown(grid.spacing).squared_distance(gap.place) == 0 &&
          !body.solid.contains(gap.place) && !setup.bodies[other].solid.contains(gap.place))
        return {narrow_gap(setup, grid, body, fmt::format("'{}'", setup.bodies[other].name), gap)};
    }
  }
  return {};
}

Warnings check_blockage(const Case& setup) {
  if (faces_of(setup, FaceType::kInlet).none() ||
      std::ranges::any_of(setup.bodies, [](const Body& body) { return body.solid.fluid_inside(); }))
    return {};
  const int stream = greatest_axis(stream_direction(setup));
  const bool has_free_sides = faces_of(setup, FaceType::kSlip).any();
  if (!has_free_sides && !(has_uniform_inlet(setup, stream) && setup.bodies.size() == 1)) return {};
  for (const Body& body : setup.bodies) {
    const Bounds bounds = body.solid.shape().bounds();
    double section = 1;
    double box = 1;
    bool is_on_wall = false;
    for (int axis = 0; axis < setup.dimension; ++axis) {
      if (axis == stream) continue;
      section *= setup.size[axis];
      box *= std::min(bounds.extent()[axis], setup.size[axis]);
      is_on_wall = is_on_wall || (setup.faces[2 * axis].type == FaceType::kWall &&
                                  (bounds.low[axis] <= 0 || bounds.high[axis] >= setup.size[axis]));
    }
    // A step or a rib is a part of its channel.
    if (box <= kMostBlockage * section || (is_on_wall && !has_free_sides)) continue;
    const double fraction =
        frontal_area(body.solid.shape(), setup.domain(), as_vec(along(stream, 1))) / section;
    if (fraction <= kMostBlockage) continue;
    return {
        {codes::kBlockage,
         "'{}' blocks {:.0f}% of the domain's cross-section, so its forces are well above those in "
         "a free stream; to model a free stream, widen domain.size until the blockage is under 5%",
         body.name, 100 * fraction}};
  }
  return {};
}

Warning unit_assumed(std::string_view file) {
  return {codes::kUnitAssumed,
          "{} states no unit, so its coordinates are taken for metres; give --unit, or --chord for "
          "an airfoil",
          file};
}

Warnings check_wall_values(double unresolved) {
  if (unresolved <= 0.01) return {};
  return {{codes::kNarrowGap,
           "{:.0f}% of the wall area lies in gaps that contain no fluid cell, so no wall shear "
           "stress is computed there; refine the mesh if the flow in those gaps matters",
           100 * unresolved}};
}

}  // namespace knmesh
