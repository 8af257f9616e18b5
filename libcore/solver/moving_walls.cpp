#include "solver/moving_walls.h"

#include "case/units.h"
#include "case/walls.h"
#include "lattice/velocity_set.h"
#include "mesh/balance.h"

namespace knmesh {
namespace {

FaceSet crossed_faces(const Grid& grid, const Cell& cell, const Cell& step) {
  return grid.faces_beyond(grid.wrapped(shifted(cell, step)));
}

}  // namespace

MovingWalls::MovingWalls(const Case& flow, const Grid& grid, const CellIndex& stored)
    : flow_(flow), grid_(grid) {
  const FaceSet moving = moving_walls(flow);
  const bool timed = walls_depend_on_time(flow);
  const std::span<const Cell> steps = velocities(flow.model.lattice);
  const int count = population_count(flow.model.lattice);
  (face_layer(grid, moving, 1) & stored.cells()).for_each([&](const Cell& cell) {
    for (int q = 0; q < count; ++q) {
      if ((crossed_faces(grid, cell, steps[q]) & moving).none()) continue;
      const WallLink link{cell, q};
      const double push = timed ? 0 : amount(link, 0);
      if (!timed && push == 0) continue;
      pushes_.push_back({static_cast<std::uint32_t>(stored.find(cell)),
                         static_cast<std::uint32_t>(count - 1 - q), push});
      if (timed) links_.push_back(link);
    }
  });
}

const std::vector<MovingWalls::Push>& MovingWalls::pushes(double time) {
  for (std::size_t k = 0; k < links_.size(); ++k) pushes_[k].amount = amount(links_[k], time);
  return pushes_;
}

double MovingWalls::amount(const WallLink& link, double time) const {
  const Cell& step = velocities(flow_.model.lattice)[link.direction];
  Vec point{};
  for (int axis = 0; axis < grid_.dimension; ++axis) {
    // From the domain's size, so that rounding cannot take a formula beyond the wall.
    point[axis] = (link.cell[axis] + 0.5 * (1 + step[axis])) / grid_.cells[axis] * flow_.size[axis];
  }
  const Vec velocity = wall_velocity(flow_, crossed_faces(grid_, link.cell, step), point, time);
  const double along_link = step[0] * velocity[0] + step[1] * velocity[1] + step[2] * velocity[2];
  const double weight = weights(flow_.model.lattice)[link.direction];
  return -2 * weight * along_link /
         (kSoundSpeedSquared * LatticeUnits(flow_, grid_.spacing).velocity);
}

}  // namespace knmesh
