#include "solver/boundary/moving_walls.h"

#include <algorithm>
#include <bit>

#include "mesh/balance.h"
#include "solver/boundary/node_inlets.h"

namespace knmesh {
namespace {

/// Cells that other levels fill have no past. BGK gets no memory either: where it would matter, it
/// turns a run that diverges into one that is finite and wrong.
bool has_memory(const Case& flow, bool of_leaf) {
  return of_leaf && flow.model.collision != Collision::kBgk;
}

}  // namespace

double wall_push(const Case& flow, const Grid& grid, const Cell& cell, int direction, double time,
                 bool of_leaf) {
  const LatticeUnits units(flow, grid.spacing);
  // The memory delays the wall by this much, so its formula is read ahead.
  if (has_memory(flow, of_leaf)) time += units.time_step * kWallMemory / (2 * (1 - kWallMemory));
  const Cell& step = velocities(flow.model.lattice)[direction];
  const FaceSet faces = grid.faces_beyond(grid.wrapped(shifted(cell, step)));
  Vec point{};
  for (int axis = 0; axis < grid.dimension; ++axis) {
    // From the domain's size, so that rounding cannot take a formula beyond the wall.
    point[axis] = (cell[axis] + 0.5 * (1 + step[axis])) / grid.cells[axis] * flow.size[axis];
  }
  const double along_link = dot(as_vec(step), wall_velocity(flow, faces, point, time));
  return -2 * weights(flow.model.lattice)[direction] * along_link /
         (kSoundSpeedSquared * units.velocity);
}

template <typename Real>
MovingWalls<Real>::MovingWalls(const Site& site, const CutLinks& cut)
    : flow_(site.flow),
      grid_(site.grid),
      velocities_(site.steps()),

      timed_(velocities_depend_on_time(flow_)) {
  const CellSet layer =
      face_layer(grid_, moving_faces(flow_) & ~node_inlets(flow_), kWallMemoryReach) &
      face_layer(grid_, velocity_faces(flow_), 1) & site.receivers();
  add_runs(site, cut, layer & site.leaves.cells(), true);
  add_runs(site, cut, layer - site.leaves.cells(), false);
  remembered_.resize(pushes_.size());
  if (!timed_) find_pushes(0);
}

template <typename Real>
void MovingWalls<Real>::add_runs(const Site& site, const CutLinks& cut, const CellSet& cells,
                                 bool of_leaves) {
  const FaceSet faces = velocity_faces(flow_);
  Run* last = nullptr;
  cells.for_each([&](const Cell& cell) {
    const Index index = site.number(cell);
    std::uint32_t links = 0;
    for (int q = 0; q < site.count(); ++q) {
      if ((site.crossed(cell, q) & faces).any() && !cut.has(index, q)) links |= 1U << q;
    }
    if (last == nullptr || last->links != links ||
        shifted(last->start, along(0, last->count)) != cell) {
      last = &runs_.emplace_back(Run{cell, 0, index, std::ssize(pushes_), links, of_leaves});
    }
    ++last->count;
    pushes_.resize(pushes_.size() + std::popcount(links));
  });
}

template <typename Real>
void MovingWalls<Real>::find_pushes(double time) {
  auto value = pushes_.begin();
  gain_ = 0;
  for (const Run& run : runs_) {
    for (std::uint32_t left = run.links; left != 0; left &= left - 1) {
      for (int k = 0; k < run.count; ++k) {
        *value = static_cast<Real>(wall_push(flow_, grid_, shifted(run.start, along(0, k)),
                                             std::countr_zero(left), time, run.of_leaves));
        if (run.of_leaves) gain_ += *value;
        ++value;
      }
    }
  }
}

template <typename Real>
template <typename Visit>
void MovingWalls<Real>::for_each_row(Index stride, Visit&& visit) const {
  share_items(runs_, std::ssize(pushes_), [&](const Run& run) {
    Index value = run.first_value;
    for (std::uint32_t left = run.links; left != 0; left &= left - 1, value += run.count) {
      const Index opposite = std::ssize(velocities_) - 1 - std::countr_zero(left);
      visit(run, opposite * stride + run.first_cell, value);
    }
  });
}

template <typename Real>
void MovingWalls<Real>::remember(const Real* populations, Index stride) {
  for_each_row(stride, [&](const Run& run, Index bounced, Index value) {
    std::copy_n(populations + bounced, run.count, &remembered_[value]);
  });
}

template <typename Real>
double MovingWalls<Real>::apply(const Stepped<Real>& step) {
  if (timed_) find_pushes(step.time);
  const auto ramp = static_cast<Real>(flow_.ramp(step.time));
  Real* resting = step.populations + std::ssize(velocities_) / 2 * step.stride;
  for_each_row(step.stride, [&](const Run& run, Index first, Index value) {
    const Real memory = has_memory(flow_, run.of_leaves) ? kWallMemory : 0;
    Real* bounced = step.populations + first;
    for (int k = 0; k < run.count; ++k) {
      const Real fresh = bounced[k] + ramp * pushes_[value + k];
      const Real held = memory * (fresh - remembered_[value + k]);
      bounced[k] = fresh - held;
      resting[run.first_cell + k] += held;
    }
  });
  return ramp * gain_;
}

template class MovingWalls<float>;
template class MovingWalls<double>;

}  // namespace knmesh
