#include "callbacks/static_loads.h"

#include "sampling/wall_mesh.h"

namespace knmesh {

StaticLoads::StaticLoads(const Solver& solver) : solver_(solver) {
  const Case& setup = solver.setup();
  if (is_zero(setup.gravity) && !solver.has_outlet_offset()) return;
  const Patches& patches = solver.patches();
  unit_loads_.resize(patches.size() - patches.first_wall(0));
  // Buoyancy can far exceed the flow's forces, so a curved primitive needs an accurate volume.
  const double facet = solver.mesh().grid(solver.mesh().finest_used_level()).spacing /
                       (is_zero(setup.gravity) ? 1 : 4);
  for (int number = 0; number < std::ssize(setup.bodies); ++number) {
    const Body& body = setup.bodies[number];
    for (const auto& piece : wall_pieces(setup, solver.mesh(), number, Parts::kAll, facet)) {
      const int patch = body.patch_count() == 1 ? 0 : body.solid.nearest(piece.centre).patch;
      auto& sums = unit_loads_[patches.first_wall(number) + patch - patches.first_wall(0)];
      const Vec force = -piece.area * piece.normal;
      const Load load{force, cross(setup.arm(body, piece.centre), force)};
      for (int axis = 0; axis < 3; ++axis)
        sums[axis] += (piece.centre[axis] - setup.datum_point[axis]) * load;
      sums[3] += load;
    }
  }
}

void StaticLoads::add_to(std::span<Load> loads) const {
  if (unit_loads_.empty()) return;
  const Vec gradient = solver_.reference_pressure(0.5).gradient;
  const double level = -solver_.outlet_offset();
  for (std::size_t k = 0; k < loads.size(); ++k) {
    for (int axis = 0; axis < 3; ++axis) loads[k] += gradient[axis] * unit_loads_[k][axis];
    loads[k] += level * unit_loads_[k][3];
  }
}

}  // namespace knmesh
