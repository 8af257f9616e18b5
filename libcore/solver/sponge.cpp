#include "solver/sponge.h"

namespace knmesh {

double sponge_viscosity(const Case& flow, const Vec& point) {
  double added = 0;
  for (int number = 0; number < 6; ++number) {
    const Face& face = flow.faces[number];
    const int axis = number / 2;
    const double distance = number % 2 == 0 ? point[axis] : flow.size[axis] - point[axis];
    if (face.sponge == 0) continue;
    const double most =
        std::max(flow.velocity * flow.length / face.sponge_reynolds - flow.viscosity, 0.0);
    added = std::max(added, most * (1 - distance / face.sponge));
  }
  return added;
}

bool has_sponge(const Case& flow) {
  return std::any_of(flow.faces.begin(), flow.faces.end(),
                     [](const Face& face) { return face.sponge > 0; });
}

}  // namespace knmesh
