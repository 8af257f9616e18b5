#include "solver/stepping/level.h"

#include <algorithm>
#include <cmath>

#include "base/prefetch.h"
#include "mesh/balance.h"
#include "solver/boundary/walls/wall_model.h"
#include "solver/storage/share.h"

namespace knmesh {
namespace {

/// The populations of a level of up to this size stay near the core from step to step.
constexpr std::size_t kCachedBytes = 2 << 20;

/// The cells that boundary conditions may read, including both ends of every link in a `gather`.
CellSet boundary_stencil_cells(const BoundaryView& view, const CutLinks& cut) {
  const Grid& grid = view.grid;
  return face_layer(grid, open_faces(view.setup) | node_inlets(view.setup), 3) |
         dilated(cut.cells(), grid, 2) |
         dilated(children(view.cells.coarser_seam, grid.dimension), grid, 4);
}

/// What the faces' sponges add to the relaxation time of each cell, padded by one SIMD vector. The
/// result is empty if they add nothing.
template <typename Real>
std::vector<Real> sponge_times(const FlowDomain& setup, const Grid& grid, const CellSet& cells) {
  if (!has_sponge(setup)) return {};
  const double per_viscosity =
      (LatticeUnits(setup, grid.spacing).relaxation_time - 0.5) / setup.viscosity;
  std::vector<Real> added;
  added.reserve(cells.size() + kMostLanes);
  cells.for_each([&](const Cell& cell) {
    added.push_back(static_cast<Real>(per_viscosity * sponge_viscosity(setup, grid.centre(cell))));
  });
  if (std::ranges::all_of(added, [](Real time) { return time == 0; })) return {};
  added.resize(added.size() + kMostLanes);
  return added;
}

}  // namespace

template <typename Real>
Level<Real>::Level(const BoundaryView& view, const std::vector<LevelPart>& parts,
                   const Partition& partition, const LinkTable& table)
    : setup_(view.setup),
      time_step_(LatticeUnits(view.setup, view.grid.spacing).time_step),
      kernels_(select_kernels<Real>(view.setup.model)),
      transfers_(select_transfer_kernels<Real>(view.setup.model)),
      q_(view.count()),
      families_(families_per_task(view.grid.dimension)),
      stored_(view.part.stored),
      donors_(view.part.donors.size()),
      populations_((q_ * view.stride + kMostLanes) * sizeof(Real)),
      states_((view.part.states() * kernels_.state_size + kMostLanes) * sizeof(Real)),
      added_times_(sponge_times<Real>(view.setup, view.grid, stored_.cells())),
      view_(first_view(view)),
      work_(stored_.size() / kBlock + 1),
      boundaries_(view, table, work_),
      interfaces_(view, table.cut(), work_),
      plan_(view, parts, partition, kernels_.lanes, interfaces_.from_coarser.take_counted(),
            boundary_stencil_cells(view, table.cut())),
      locks_(stored_.size() / kBlock + 1),
      blocks_(work_.size()) {
  plan_.flux_reach = interfaces_.from_finer.blocks_reached();
  for (WallModel* model : wall_models()) {
    added_times_.resize(stored_.size() + kMostLanes);
    for (const WallModel::Station& station : model->stations())
      sponge_at_walls_.push_back(added_times_[station.number]);
  }
  if (!added_times_.empty()) view_.added_times = second_view_.added_times = added_times_.data();
  // Each thread faults in the pages that it will mostly sweep.
  parallel_for(stored_.size(), 64 * kBlock, [&](Index begin, Index end) {
    constexpr Index kPage = 4096 / sizeof(Real);
    for (int q = 0; q < q_; ++q) {
      for (Index cell = begin; cell < end; cell += kPage) populations()[q * view.stride + cell] = 0;
    }
  });
}

template <typename Real>
void Level<Real>::split_sweeps(const BoundaryView& view, const Level* coarser) {
  plan_.split_sweeps = {plan_.sweeps, view.part, view.grid, plan_.halo.sent_states,
                        coarser == nullptr ? CellSet() : coarser->plan_.halo.sent_states};
}

template <typename Real>
LevelView<Real> Level<Real>::first_view(const BoundaryView& view) {
  LevelView<Real> first{populations_.as<Real>() + kMostLanes, view.stride,
                        Relaxation(view.setup.model, LatticeUnits(view.setup, view.grid.spacing)),
                        std::ldexp(1.0, -view.level), states_.as<Real>()};
  first.beyond_cache = q_ * stored_.size() * sizeof(Real) > kCachedBytes;
  return first;
}

template <typename Real>
Real* Level<Real>::scratch() const {
  thread_local std::vector<Real> states;
  states.resize(std::max<std::size_t>(states.size(), kBlock * kernels_.state_size));
  return states.data();
}

template <typename Real>
Locks::Guard Level<Real>::lock(std::span<const int> blocks) {
  return {locks_, kernels_.rewrite_idle_lanes ? blocks : std::span<const int>()};
}

template <typename Real>
void Level<Real>::inject(const PackList& list, int group, const Real* states) {
  const Locks::Guard guard = lock(list.reach(group));
  kernels_.inject(view_, list.group(group), list.links.data(), states);
}

template <typename Real>
void Level<Real>::begin_step(const Step& step, int turn) {
  LevelView<Real>& view = turn == 0 ? view_ : second_view_;
  view.force = step.force;
  view.forced = step.force != Vec{};
  view.knudsen = step.sensing ? knudsen_->as<Real>() : nullptr;
  const double middle = step.start + time_step_ / 2;
  BoundaryStep<Real>& taken = turn == 0 ? step_ : second_step_;
  taken = {{populations(), view.stride, parity_ ^ turn, middle},
           setup_.ramp(middle),
           step.force,
           step.is_last,
           written_.exchange(false),
           step.feedback};
  boundaries_.begin_step(taken);
  interfaces_.begin_step();
  plan_.fitted_restriction.follow_walls(setup_, step.start);
  plan_.fitted_prolongation.follow_walls(setup_, step.start);
}

template <typename Real>
void Level<Real>::sweep(int block, int turn, std::span<const Pack> packs) {
  const PackList& list = plan_.sweeps[parity_ ^ turn];
  fetch_following(&blocks_[block], 1);
  fetch_following(&work_[block], 1);
  const Locks::Guard guard = lock(list.reach(block));
  catch_up(block);
  const SweepResult result =
      kernels_.sweep(turn == 0 ? view_ : second_view_, packs, list.links.data());
  if (result.diverged != kAbsent) {
    blocks_[block].diverged[turn] = result.diverged;
    any_diverged_ = true;
  }
  if (parity_ == 1 && view_.time_step < 1) blocks_[block].gain.add(result.gain);
}

template <typename Real>
void Level<Real>::average(const Level& finer, int group) {
  const Restriction& how = plan_.restriction;
  transfers_.average(how, finer.states(), view_.time_step, group * families_,
                     std::min((group + 1) * families_, std::ssize(how.targets)), states());
}

template <typename Real>
void Level<Real>::fit_covered(const Level& finer) {
  const FittedTransfer& how = plan_.fitted_restriction;
  share_step(std::ssize(how.rows), thread_count(), 1024, [&](Index begin, Index end) {
    transfers_.fit(how, finer.states(), begin, end, states(), 0);
  });
  plan_.halo.fitted_states.start(states(), kernels_.state_size);
  plan_.halo.fitted_states.finish(states(), kernels_.state_size);
}

template <typename Real>
void Level<Real>::step_covered(int block) {
  const PackList& list = plan_.covered[parity_];
  inject(list, block,
         states() + (donors_ + list.group(block).front().ordinal) * kernels_.state_size);
}

template <typename Real>
void Level<Real>::step_ghosts(const Level& coarser, int group) {
  const Prolongation& how = plan_.prolongation;
  Real* ghosts = scratch();
  transfers_.prolong(how, coarser.states(), 2 * view_.time_step, group * families_,
                     std::min((group + 1) * families_, std::ssize(how.kinds)), ghosts);
  inject(plan_.ghosts, group, ghosts);
}

template <typename Real>
void Level<Real>::step_fitted_ghosts(const Level& coarser, int block) {
  const std::span<const Pack> packs = plan_.fitted_ghosts.group(block);
  const Index first = packs.front().ordinal;
  const Index end = packs.back().end_ordinal();
  Real* ghosts = scratch();
  transfers_.fit(plan_.fitted_prolongation, coarser.states(), first, end, ghosts, first);
  inject(plan_.fitted_ghosts, block, ghosts);
}

template <typename Real>
void Level<Real>::poll() {
  plan_.halo.states.poll();
  plan_.halo.populations[parity_].poll();
}

template <typename Real>
std::optional<Cell> Level<Real>::diverged(int turn) const {
  if (!any_diverged_) return {};
  for (const BlockState& block : blocks_) {
    if (block.diverged[turn] != kAbsent) return stored_.cell(block.diverged[turn]);
  }
  return {};
}

template <typename Real>
void Level<Real>::gather(int block) {
  const Locks::Guard guard = lock(std::span(&block, 1));
  boundaries_.gather(block, step_);
  interfaces_.gather(block, step_);
}

template <typename Real>
void Level<Real>::apply_locally(int block, int turn) {
  const Locks::Guard guard = lock(std::span(&block, 1));
  boundaries_.apply(block, turn == 0 ? step_ : second_step_, /*local=*/true);
}

template <typename Real>
void Level<Real>::apply(int block) {
  const std::span<const int> blocks = work_[block].edits_neighbours
                                          ? plan_.sweeps[1].reach(block)
                                          : std::span<const int>(&block, 1);
  const Locks::Guard guard = lock(blocks);
  boundaries_.apply(block, step_, /*local=*/false);
  interfaces_.mass_correction.apply(block, populations());
}

template <typename Real>
void Level<Real>::correct(std::span<const double> shifts) {
  corrected_ = step_;
  shifts_.assign(shifts.begin(), shifts.end());
  ++corrections_;
}

template <typename Real>
void Level<Real>::catch_up(int block) const {
  std::atomic<Index>& taken = blocks_[block].corrections;
  if (!work_[block].corrects || taken.load(std::memory_order_acquire) == corrections_) return;
  boundaries_.correct(block, corrected_, shifts_);
  interfaces_.mass_correction.correct(block, populations());
  taken.store(corrections_, std::memory_order_release);
}

template <typename Real>
void Level<Real>::catch_up(std::span<const Pack> packs) const {
  for (auto block = static_cast<int>(packs.front().first / kBlock);
       block <= packs.back().first / kBlock; ++block) {
    if (!work_[block].corrects) continue;
    const Locks::Guard guard(locks_, std::span(&block, 1));
    catch_up(block);
  }
}

template <typename Real>
void Level<Real>::collect(InterfaceTally& interfaces, std::span<PatchTally> patches) {
  boundaries_.collect(patches);
  interfaces_.collect(interfaces, patches);
  if (view_.time_step == 1) return;
  for (BlockState& block : blocks_) interfaces.from_coarser.add(std::exchange(block.gain, {}));
}

template <typename Real>
void Level<Real>::serialise(BoundaryHistory& history) {
  boundaries_.serialise(history, parity_);
  interfaces_.mass_correction.serialise(history);
}

template <typename Real>
void Level<Real>::follow_wall_models() {
  auto sponge = sponge_at_walls_.begin();
  for (WallModel* model : wall_models()) {
    for (Index cell = 0; cell < std::ssize(model->stations()); ++cell, ++sponge) {
      // A ghost is filled by every rank that stores it, and only its owner has the model.
      if (!model->station(cell).is_leaf) continue;
      added_times_[model->station(cell).number] =
          *sponge + static_cast<Real>(model->demand(cell).eddy_time);
    }
  }
}

template <typename Real>
std::span<const Pack> Level<Real>::packs_of(Index begin, Index end) const {
  const std::span<const Pack> packs = plan_.sweeps[parity_].all();
  const auto first = std::ranges::upper_bound(packs, begin, {}, &Pack::ordinal) - 1;
  return {first, std::find_if(first, packs.end(), [&](const Pack& p) { return p.ordinal >= end; })};
}

template <typename Real>
void Level<Real>::measure(Index begin, Index end, FlowBatch& flow, Index at) const {
  const std::span<const Pack> packs = packs_of(begin, end);
  catch_up(packs);
  kernels_.measure(view_, packs, plan_.sweeps[parity_].links.data(), begin, end, flow, at);
}

template <typename Real>
void Level<Real>::read(Index begin, Index end, PopulationBatch& batch, Index at) const {
  const std::span<const Pack> packs = packs_of(begin, end);
  catch_up(packs);
  kernels_.read(view_, packs, plan_.sweeps[parity_].links.data(), begin, end, batch, at);
}

template <typename Real>
void Level<Real>::write(Index begin, Index end, const PopulationBatch& batch, Index at) {
  written_.store(true, std::memory_order_relaxed);
  const PageArray<Link>& links = plan_.sweeps[parity_].links;
  const std::span<const Pack> packs = packs_of(begin, end);
  catch_up(packs);
  // One array at a time, which the processor's prefetchers can follow.
  for (int q = 0; q < q_; ++q) {
    const int arriving = q_ - 1 - q;
    for (const Pack& pack : packs) {
      const Link& link = links[Index{pack.pattern} * q_ + q];
      Index leaf = pack.ordinal;
      for (unsigned left = pack.active; left != 0;) {
        const int lane = std::countr_zero(left);
        const bool blocked = (link.blocked >> lane & 1) != 0;
        const int count = std::countr_one((blocked ? link.blocked : left & ~link.blocked) >> lane);
        Real* slots =
            populations() + pack.first + lane + (blocked ? arriving * view_.stride : link.slot);
        for (Index k = std::max(leaf, begin); k < std::min(leaf + count, end); ++k)
          slots[k - leaf] = static_cast<Real>(batch[arriving][at + k - begin]);
        leaf += count;
        left &= ~0U << (lane + count);
      }
    }
  }
}

template <typename Real>
void Level<Real>::swap_knudsen(Index begin, Index end, double* sums) {
  for (const Pack& pack : packs_of(begin, end)) {
    Index leaf = pack.ordinal;
    for (unsigned left = pack.active; left != 0; left &= left - 1, ++leaf) {
      if (leaf >= begin && leaf < end)
        sums[leaf - begin] =
            std::exchange(knudsen_->as<Real>()[pack.first + std::countr_zero(left)],
                          static_cast<Real>(sums[leaf - begin]));
    }
  }
}

template class Level<float>;
template class Level<double>;

}  // namespace knmesh
