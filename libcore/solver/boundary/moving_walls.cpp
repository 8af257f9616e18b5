#include "solver/boundary/moving_walls.h"

#include <algorithm>
#include <bit>

#include "mesh/balance.h"
#include "solver/boundary/node_inlets.h"
#include "solver/storage/packs.h"

namespace knmesh {
namespace {

/// Cells that other levels fill have no past. BGK gets no memory either: where it would matter, it
/// turns a run that diverges into one that is finite and wrong.
bool has_memory(const Case& setup, bool of_leaf) {
  return of_leaf && setup.model.collision != Collision::kBgk;
}

}  // namespace

double wall_push(const Case& setup, const Grid& grid, const Cell& cell, int direction, double time,
                 bool of_leaf) {
  const LatticeUnits units(setup, grid.spacing);
  // The memory delays the wall by this much, so its formula is read ahead.
  if (has_memory(setup, of_leaf)) time += units.time_step * kWallMemory / (2 * (1 - kWallMemory));
  const Cell& step = velocities(setup.model.lattice)[direction];
  const FaceSet faces = grid.faces_beyond(grid.wrapped(shifted(cell, step)));
  Vec point{};
  for (int axis = 0; axis < grid.dimension; ++axis) {
    // From the domain's size, so that rounding cannot take a formula beyond the wall.
    point[axis] = (cell[axis] + 0.5 * (1 + step[axis])) / grid.cells[axis] * setup.size[axis];
  }
  const double along_link = dot(as_vec(step), wall_velocity(setup, faces, point, time));
  return -2 * weights(setup.model.lattice)[direction] * along_link /
         (kSoundSpeedSquared * units.velocity);
}

template <typename Real>
MovingWalls<Real>::MovingWalls(const Site& site, const CutLinks& cut, const CellSet& held)
    : setup_(site.setup),
      grid_(site.grid),
      velocities_(site.steps()),

      timed_(velocities_depend_on_time(setup_)) {
  const CellSet cells =
      face_layer(grid_, moving_faces(setup_) & ~node_inlets(setup_), kWallMemoryReach) &
      face_layer(grid_, velocity_faces(setup_), 1) & site.receivers();
  const CellSet early = timed_ ? CellSet() : (cells & site.leaves.cells()) - held;
  late_ = cells - early;
  add_runs(site, cut, early, true);
  for (Index first = 0; first < site.part.stored.size() + kBlock; first += kBlock)
    first_run_.push_back(std::ranges::lower_bound(runs_, first, {}, &Run::first_cell) -
                         runs_.begin());
  add_runs(site, cut, late_ & site.leaves.cells(), true);
  add_runs(site, cut, late_ - site.leaves.cells(), false);
  remembered_.resize(pushes_.size());
  if (!timed_) find_pushes(0);
}

template <typename Real>
void MovingWalls<Real>::add_runs(const Site& site, const CutLinks& cut, const CellSet& cells,
                                 bool of_leaves) {
  const FaceSet faces = velocity_faces(setup_);
  Run* last = nullptr;
  cells.for_each([&](const Cell& cell) {
    const Index index = site.number(cell);
    std::uint32_t links = 0;
    for (int q = 0; q < site.count(); ++q) {
      if ((site.crossed(cell, q) & faces).any() && !cut.has(index, q)) links |= 1U << q;
    }
    if (last == nullptr || last->links != links || index % kBlock == 0 ||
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
  gain_ = {};
  for (const Run& run : runs_) {
    for (std::uint32_t left = run.links; left != 0; left &= left - 1) {
      for (int k = 0; k < run.count; ++k) {
        *value = static_cast<Real>(wall_push(setup_, grid_, shifted(run.start, along(0, k)),
                                             std::countr_zero(left), time, run.of_leaves));
        if (run.of_leaves) gain_ += *value;
        ++value;
      }
    }
  }
}

template <typename Real>
template <typename Visit>
void MovingWalls<Real>::for_each_row(const Run& run, Index stride, Visit&& visit) const {
  Index value = run.first_value;
  for (std::uint32_t left = run.links; left != 0; left &= left - 1, value += run.count) {
    const Index opposite = std::ssize(velocities_) - 1 - std::countr_zero(left);
    visit(opposite * stride + run.first_cell, value);
  }
}

template <typename Real>
void MovingWalls<Real>::remember(const Real* populations, Index stride) {
  share_items(runs_, std::ssize(pushes_), [&](const Run& run) {
    for_each_row(run, stride, [&](Index bounced, Index value) {
      std::copy_n(populations + bounced, run.count, &remembered_[value]);
    });
  });
}

template <typename Real>
void MovingWalls<Real>::apply(const Run& run, const Stepped<Real>& step, Real ramp) {
  const Real memory = has_memory(setup_, run.of_leaves) ? kWallMemory : 0;
  Real* resting = step.populations + std::ssize(velocities_) / 2 * step.stride + run.first_cell;
  for_each_row(run, step.stride, [&](Index first, Index value) {
    Real* bounced = step.populations + first;
    Real* remembered = &remembered_[value];
    const Real* pushes = &pushes_[value];
#pragma omp simd
    for (int k = 0; k < run.count; ++k) {
      const Real fresh = bounced[k] + ramp * pushes[k];
      const Real held = memory * (fresh - remembered[k]);
      remembered[k] = bounced[k] = fresh - held;
      resting[k] += held;
    }
  });
}

template <typename Real>
void MovingWalls<Real>::apply(int block, const Stepped<Real>& step) {
  if (first_run_[block] == first_run_[block + 1]) return;
  const auto ramp = static_cast<Real>(setup_.ramp(step.time));
  for (Index k = first_run_[block]; k < first_run_[block + 1]; ++k) apply(runs_[k], step, ramp);
}

template <typename Real>
void MovingWalls<Real>::apply(const Stepped<Real>& step, Tally& tally) {
  if (timed_) find_pushes(step.time);
  const auto ramp = static_cast<Real>(setup_.ramp(step.time));
  const std::span<const Run> late = std::span(runs_).subspan(first_run_.back());
  share_items(late, late.empty() ? 0 : std::ssize(pushes_) - late[0].first_value,
              [&](const Run& run) { apply(run, step, ramp); });
  tally.pushed.add(gain_);
}

template class MovingWalls<float>;
template class MovingWalls<double>;

}  // namespace knmesh
