#include "run/blockage.h"

#include <algorithm>

#include "base/algebra.h"
#include "case/drive.h"
#include "case/walls.h"
#include "geometry/shadow.h"

namespace knmesh {
namespace {

/// Confined bodies up to a fifth of the width are common benchmarks.
constexpr double kMostBlockage = 0.205;

bool has_uniform_inlet(const Case& setup, int axis) {
  return std::ranges::any_of(std::span(setup.faces).subspan(2 * axis, 2), [](const Face& face) {
    return face.type == FaceType::kInlet &&
           std::ranges::all_of(face.velocity, &Formula::is_constant);
  });
}

}  // namespace

Warnings high_blockage(const Case& setup) {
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
    const double share =
        frontal_area(body.solid.shape(), setup.domain(), as_vec(along(stream, 1))) / section;
    if (share <= kMostBlockage) continue;
    return {
        {WarningCode::kBlockage,
         "'{}' blocks {:.0f}% of the domain's cross-section, so its forces are well above those in "
         "a free stream; to model a free stream, widen domain.size until the blockage is under 5%",
         body.name, 100 * share}};
  }
  return {};
}

}  // namespace knmesh
