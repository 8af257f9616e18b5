#include "gridstudy/tunnel.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "case/body_sizes.h"
#include "settings/wind_tunnel.h"

namespace knmesh {
namespace {

/// The extents of the whole part, in reference lengths.
Vec part_extent(const Case& setup) {
  const Body& body = setup.bodies[0];
  Vec extent = body.solid.shape().bounds().extent();
  for (int face = 0; face < 6; ++face) {
    if (body.mirrors[face]) extent[face / 2] = whole_bounds(setup, body).extent()[face / 2];
  }
  if (setup.dimension == 2) extent[2] = 0;
  return 1 / setup.length * extent;
}

bool has_far_field(const Problem& problem) {
  const Case& setup = problem.setup;
  return needs_far_field(problem.part_size * setup.reynolds(),
                         faces_of(setup, FaceType::kWall).any(), setup.dimension);
}

/// The effect of a tunnel is this over its width in 2D, and over the square of its width in 3D.
double tunnel_strength(const Problem& problem) {
  const double size = problem.part_size;
  const double reynolds = size * problem.setup.reynolds();
  // The wake of a section raises its forces by its drag coefficient over the width (Maskell 1963).
  // That is at most about the pressure drag of a plate of its height, plus the friction on one.
  if (problem.setup.dimension == 2) {
    const double height = part_extent(problem.setup)[1] / size;
    return size * (3 * square(height) + 4 / std::sqrt(reynolds) + 3 / reynolds);
  }
  // Oseen's far field leaves only the effect of inertia near the part, which is in proportion to Re
  // while that is small. Free-slip walls raise the drag by about twice the blockage ratio (Maskell
  // 1963).
  return square(size) * (has_far_field(problem) ? std::min(reynolds, 1.0) : 2);
}

}  // namespace

double tunnel_width(const Problem& problem) {
  const Case& setup = problem.setup;
  const double strength = tunnel_strength(problem) / problem.tolerance;
  // In 3D the effect is measured and corrected, which leaves a third of it in the error bar. So it
  // may be nearly as large as the tolerance. In 2D half of its bound is in the bar.
  const double wanted = setup.dimension == 2 ? strength / 0.3 : std::sqrt(strength / 0.8);
  // A far field is that of a point, so its faces must also be far from a long part. In 2D, the
  // flow that a lift induces reaches further still.
  const double lengths = setup.dimension == 2 ? 16 : has_far_field(problem) ? 8 : 4;
  const double width = std::max(wanted, lengths * std::ranges::max(part_extent(setup)));
  return std::exp2(std::ceil(std::log2(width) - 0.1));
}

TunnelEffect tunnel_effect(const Problem& problem) {
  if (problem.tunnel == 0) return {};
  if (problem.setup.dimension == 3) return {0, tunnel_strength(problem) / square(problem.tunnel)};
  const double most = tunnel_strength(problem) / problem.tunnel;
  return {most / 2, most / 2};
}

/// A step of the coarsest level, at which forces are recorded, must be short enough to follow
/// vortex shedding. So its cells are as large as the part, with 8 to 16 of them across the tunnel.
/// An airfoil sheds at the pace of its thickness, and 2D cells are cheap.
double tunnel_base(const Problem& problem) {
  const double sizes = problem.tunnel / problem.part_size;
  const double cells =
      problem.setup.dimension == 2 ? std::min(sizes, 128.0) : std::clamp(sizes, 8.0, 16.0);
  return cells / problem.tunnel;
}

Overrides tunnel_settings(const Problem& problem, double width) {
  const Case& setup = problem.setup;
  const Body& body = setup.bodies[0];
  const double across = width * setup.length;
  Vec size{1.5 * across, across, across};
  // The part's middle before it is turned gives every angle the same tunnel.
  Vec origin = bounds_of(body.unturned_form, body.surface.get()).middle() -
               0.5 * Vec{across, across, across};
  Overrides changes{fmt::format("boundary.x_max.sponge={}", across / 4)};
  for (int face = 0; face < 2 * setup.dimension; ++face) {
    const int axis = face / 2;
    if (setup.faces[face].type == FaceType::kWall || setup.faces[face].is_symmetry) {
      size[axis] = across / 2;
      origin[axis] = setup.origin[axis] + (face % 2 == 0 ? 0 : setup.size[axis] - size[axis]);
    } else if (has_far_field(problem) && setup.faces[face].type != FaceType::kOutlet) {
      changes.push_back(fmt::format(
          R"(boundary.{}={{type="inlet",velocity=["U",0,0],far_field=true}})", kFaceNames[face]));
    }
  }
  for (const auto& [key, point] : {std::pair{"size", size}, {"origin", origin}}) {
    changes.push_back(fmt::format("domain.{}=[{}]", key,
                                  fmt::join(std::span(point).first(setup.dimension), ",")));
  }
  return changes;
}

}  // namespace knmesh
