#include "solver/moving_walls.h"

#include <algorithm>
#include <bit>

#include "base/flush_to_zero.h"
#include "base/parallel.h"
#include "lattice/velocity_set.h"
#include "mesh/balance.h"

namespace knmesh {
namespace {

/// Fewer links than this are not worth a thread.
constexpr Index kLinksPerThread = 8'000;

FaceSet crossed_faces(const Grid& grid, const Cell& cell, const Cell& step) {
  return grid.faces_beyond(grid.wrapped(shifted(cell, step)));
}

}  // namespace

template <typename Real>
MovingWalls<Real>::MovingWalls(const Case& flow, const Grid& grid, const CellIndex& stored,
                               const CellSet& leaves)
    : flow_(flow),
      grid_(grid),
      velocities_(velocities(flow.model.lattice)),
      units_(flow, grid.spacing),
      timed_(walls_depend_on_time(flow)) {
  const CellSet layer = face_layer(grid, moving_walls(flow), kWallMemoryReach) &
                        face_layer(grid, walls(flow), 1) & stored.cells();
  // Cells that other levels fill have no past. BGK gets no memory either: where it would matter, it
  // turns a run that diverges into one that is finite and wrong.
  const CellSet damped = flow.model.collision == Collision::kBgk ? CellSet() : layer & leaves;
  add_runs(damped, stored, true);
  add_runs(layer - damped, stored, false);
  remembered_.resize(pushes_.size());
  if (!timed_) find_pushes(0);
}

template <typename Real>
void MovingWalls<Real>::add_runs(const CellSet& cells, const CellIndex& stored, bool damped) {
  Run* last = nullptr;
  cells.for_each([&](const Cell& cell) {
    std::uint32_t links = 0;
    for (std::size_t q = 0; q < velocities_.size(); ++q) {
      if (crossed_faces(grid_, cell, velocities_[q]).any()) links |= 1U << q;
    }
    if (last == nullptr || last->links != links ||
        shifted(last->start, along(0, last->count)) != cell) {
      last =
          &runs_.emplace_back(Run{cell, 0, stored.find(cell), std::ssize(pushes_), links, damped});
    }
    ++last->count;
    pushes_.resize(pushes_.size() + std::popcount(links));
  });
}

template <typename Real>
void MovingWalls<Real>::find_pushes(double time) {
  // The memory delays the wall by this much, so its formula is read ahead.
  const double delay = units_.time_step * kWallMemory / (2 * (1 - kWallMemory));
  auto value = pushes_.begin();
  for (const Run& run : runs_) {
    for (std::uint32_t left = run.links; left != 0; left &= left - 1) {
      for (int k = 0; k < run.count; ++k) {
        *value++ = static_cast<Real>(push(shifted(run.start, along(0, k)), std::countr_zero(left),
                                          run.damped ? time + delay : time));
      }
    }
  }
}

template <typename Real>
double MovingWalls<Real>::push(const Cell& cell, int direction, double time) const {
  const Cell& step = velocities_[direction];
  if (step[0] * step[0] + step[1] * step[1] + step[2] * step[2] == 1)
    return 0;  // Along the normal.
  Vec point{};
  for (int axis = 0; axis < grid_.dimension; ++axis) {
    // From the domain's size, so that rounding cannot take a formula beyond the wall.
    point[axis] = (cell[axis] + 0.5 * (1 + step[axis])) / grid_.cells[axis] * flow_.size[axis];
  }
  const Vec velocity = wall_velocity(flow_, crossed_faces(grid_, cell, step), point, time);
  const double along_link = step[0] * velocity[0] + step[1] * velocity[1] + step[2] * velocity[2];
  return -2 * weights(flow_.model.lattice)[direction] * along_link /
         (kSoundSpeedSquared * units_.velocity);
}

template <typename Real>
template <typename Visit>
void MovingWalls<Real>::for_each_row(const LevelView<Real>& level, Visit&& visit) const {
  const Index threads = std::max<Index>(std::ssize(pushes_) / kLinksPerThread, 1);
  parallel_for(
      std::ssize(runs_), std::max<Index>(std::ssize(runs_) / threads, 1),
      [&](Index begin, Index end) {
        const FlushToZero flush;
        for (const Run& run : std::span(runs_).subspan(begin, end - begin)) {
          Index value = run.first_value;
          for (std::uint32_t left = run.links; left != 0; left &= left - 1, value += run.count) {
            const Index opposite = std::ssize(velocities_) - 1 - std::countr_zero(left);
            visit(run, level.populations + opposite * level.stride + run.first_cell, value);
          }
        }
      });
}

template <typename Real>
void MovingWalls<Real>::remember(const LevelView<Real>& level) {
  for_each_row(level, [&](const Run& run, const Real* bounced, Index value) {
    std::copy_n(bounced, run.count, &remembered_[value]);
  });
}

template <typename Real>
void MovingWalls<Real>::apply(const LevelView<Real>& level, double time) {
  if (timed_) find_pushes(time);
  Real* resting = level.populations + std::ssize(velocities_) / 2 * level.stride;
  for_each_row(level, [&](const Run& run, Real* bounced, Index value) {
    const Real memory = run.damped ? kWallMemory : 0;
    for (int k = 0; k < run.count; ++k) {
      const Real fresh = bounced[k] + pushes_[value + k];
      const Real held = memory * (fresh - remembered_[value + k]);
      bounced[k] = fresh - held;
      resting[run.first_cell + k] += held;
    }
  });
}

template class MovingWalls<float>;
template class MovingWalls<double>;

}  // namespace knmesh
