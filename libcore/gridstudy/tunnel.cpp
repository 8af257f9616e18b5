#include "gridstudy/tunnel.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace knmesh {
namespace {

/// The part's largest extent, in reference lengths.
double largest_extent(const Case& setup) {
  return std::ranges::max(setup.bodies[0].solid.shape().bounds().extent()) / setup.length;
}

bool has_far_field(const Case& setup) {
  return needs_far_field(setup.reynolds(), faces_of(setup, FaceType::kWall).any());
}

}  // namespace

double tunnel_width(const Case& setup, double tolerance) {
  // The effect is measured and corrected, which leaves a third of it in the error bar. So it may be
  // nearly as large as the tolerance.
  constexpr double kShare = 0.8;
  // Oseen's far field leaves only the effect of inertia near the part, which is in proportion to Re
  // while that is small.
  const double strength = has_far_field(setup) ? std::min(setup.reynolds(), 1.0) : kBlockageEffect;
  // The far field is that of a point, so its faces must also be far from a long part.
  const double least = (has_far_field(setup) ? 8 : 4) * largest_extent(setup);
  const double width = std::max(std::sqrt(strength / (kShare * tolerance)), least);
  return std::exp2(std::ceil(std::log2(width) - 0.1));
}

/// A step of the coarsest level, at which forces are recorded, must be short enough to follow
/// vortex shedding. So its cells are as large as the part, with 8 to 16 of them across the tunnel.
double tunnel_base(double width) { return std::clamp(width, 8.0, 16.0) / width; }

Overrides tunnel_settings(const Case& setup, double width) {
  const double across = width * setup.length;
  Vec size{1.5 * across, across, across};
  Vec origin = setup.origin + setup.bodies[0].solid.shape().bounds().middle() -
               0.5 * Vec{across, across, across};
  Overrides changes{fmt::format("boundary.x_max.sponge={}", across / 4)};
  for (int face = 2; face < 6; ++face) {
    if (setup.faces[face].type != FaceType::kWall) continue;
    const int up = face / 2;
    size[up] = across / 2;
    origin[up] = setup.origin[up] + (face % 2 == 0 ? 0 : setup.size[up] - size[up]);
  }
  for (int face = 0; face < 6 && has_far_field(setup); ++face) {
    if (setup.faces[face].type == FaceType::kOutlet) continue;
    changes.push_back(fmt::format(
        R"(boundary.{}={{type="inlet",velocity=["U",0,0],far_field=true}})", kFaceNames[face]));
  }
  changes.push_back(fmt::format("domain.size=[{}]", fmt::join(size, ",")));
  changes.push_back(fmt::format("domain.origin=[{}]", fmt::join(origin, ",")));
  return changes;
}

}  // namespace knmesh
