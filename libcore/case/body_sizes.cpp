#include "case/body_sizes.h"

#include <algorithm>
#include <cmath>

#include "case/drive.h"

namespace knmesh {

Bounds bounds_in_domain(const Case& setup, const Body& body) {
  Bounds box = body.solid.shape().bounds();
  for (int axis = 0; axis < 3; ++axis) {
    box.low[axis] = std::clamp(box.low[axis], 0.0, setup.size[axis]);
    box.high[axis] = std::clamp(box.high[axis], 0.0, setup.size[axis]);
  }
  return box;
}

Bounds whole_bounds(const Case& setup, const Body& body) {
  Bounds box = bounds_in_domain(setup, body);
  for (int face = 0; face < 6; ++face) {
    if (!body.mirrors[face]) continue;
    for (const Vec& corner : std::array{box.low, box.high})
      box.add(2 * setup.on_face(corner, face) - corner);
  }
  return box;
}

double flow_scale(const Case& setup, const Body& body) {
  const Vec extent = whole_bounds(setup, body).extent();
  double least = kInfinity;
  double most = 0;
  for (int axis = 0; axis < setup.dimension; ++axis) {
    if (bounds_in_domain(setup, body).extent()[axis] > 0.999 * setup.size[axis]) continue;
    least = std::min(least, extent[axis]);
    most = std::max(most, extent[axis]);
  }
  // For a long, thin body the reference length, such as a wing's chord, is the relevant scale.
  most = std::min(most, std::max(4 * least, setup.length));
  return most > 0 ? std::max(std::sqrt(least * most), most / 2) : setup.length;
}

bool has_body_in_stream(const Case& setup) {
  return has_stream(setup) && std::ranges::any_of(setup.bodies, [](const Body& body) {
           return !body.solid.fluid_inside();
         });
}

}  // namespace knmesh
