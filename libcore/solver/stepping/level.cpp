#include "solver/stepping/level.h"

#include <algorithm>
#include <cmath>

#include "solver/storage/sponge.h"

namespace knmesh {
namespace {

/// The populations of a level of up to this size stay near the core from step to step.
constexpr std::size_t kCachedBytes = 2 << 20;

}  // namespace

template <typename Real>
Level<Real>::Level(const Site& site, const std::vector<LevelPart>& parts,
                   const Partition& partition, int level)
    : kernels_(select_kernels<Real>(site.setup.model)),
      transfers_(select_transfer_kernels<Real>(site.setup.model)),
      q_(site.count()),
      families_(families_per_task(site.grid.dimension)),
      stored_(site.part.stored),
      donors_(site.part.donors.size()),
      populations_((q_ * site.stride + kMostLanes) * sizeof(Real)),
      states_((site.part.states() * kernels_.state_size + kMostLanes) * sizeof(Real)),
      sponge_(sponge_times<Real>(site.setup, site.grid, stored_.cells())),
      view_(first_view(site, level)),
      boundaries_(site),
      plan_(site, parts, partition, level, kernels_.lanes,
            boundaries_.flux_from_coarser().take_counted(), boundaries_.take_held()),
      locks_(stored_.size() / kBlock + 1) {
  plan_.flux_reach = boundaries_.flux_from_finer().blocks_reached();
  results_.resize(plan_.sweeps[0].groups());
  // Each thread faults in the pages that it will mostly sweep.
  parallel_for(stored_.size(), 64 * kBlock, [&](Index begin, Index end) {
    constexpr Index kPage = 4096 / sizeof(Real);
    for (int q = 0; q < q_; ++q) {
      for (Index cell = begin; cell < end; cell += kPage) populations()[q * site.stride + cell] = 0;
    }
  });
}

template <typename Real>
LevelView<Real> Level<Real>::first_view(const Site& site, int level) {
  LevelView<Real> view{populations_.as<Real>() + kMostLanes, site.stride,
                       Relaxation(site.setup.model, LatticeUnits(site.setup, site.grid.spacing)),
                       std::ldexp(1.0, -level), states_.as<Real>()};
  if (!sponge_.empty()) view.sponge = sponge_.data();
  view.beyond_cache = q_ * stored_.size() * sizeof(Real) > kCachedBytes;
  return view;
}

template <typename Real>
Real* Level<Real>::scratch() const {
  thread_local std::vector<Real> states;
  states.resize(std::max<std::size_t>(states.size(), kBlock * kernels_.state_size));
  return states.data();
}

template <typename Real>
Locks::Guard Level<Real>::lock(const PackList& list, int group) {
  return {locks_, kernels_.rewrite_idle_lanes ? list.reach(group) : std::span<const int>()};
}

template <typename Real>
void Level<Real>::inject(const PackList& list, int group, const Real* states) {
  const Locks::Guard guard = lock(list, group);
  kernels_.inject(view_, list.group(group), list.links.data(), states);
}

template <typename Real>
void Level<Real>::begin_step(const Vec& force, double time, bool sensing) {
  time_ = time;
  view_.force = force;
  view_.forced = force != Vec{};

  view_.knudsen = sensing ? knudsen_->as<Real>() : nullptr;
  boundaries_.prepare(populations(), view_.stride, written_.exchange(false));
}

template <typename Real>
void Level<Real>::sweep(int block) {
  const PackList& list = plan_.sweeps[parity_];
  SweepResult& result = results_[block];
  const Locks::Guard guard = lock(list, block);
  result = kernels_.sweep(view_, list.group(block), list.links.data());
  if (result.diverged != kAbsent) any_diverged_ = true;
  boundaries_.after_sweep(block, stepped());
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
  share_step(std::ssize(how.rows), thread_count(), 128, [&](Index begin, Index end) {
    how.apply(finer.states(), kernels_.state_size, begin, end, states());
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
void Level<Real>::count_flux(int block) {
  boundaries_.flux_from_finer().count(block, stepped());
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
  plan_.fitted_prolongation.apply(coarser.states(), kernels_.state_size, first, end, ghosts, first);
  inject(plan_.fitted_ghosts, block, ghosts);
}

template <typename Real>
void Level<Real>::send(bool states_too) {
  if (states_too) plan_.halo.states.start(states(), kernels_.state_size);
  plan_.halo.populations[parity_].start(populations());
}

template <typename Real>
void Level<Real>::poll() {
  plan_.halo.states.poll();
  plan_.halo.populations[parity_].poll();
}

template <typename Real>
void Level<Real>::receive_states() {
  plan_.halo.states.finish(states(), kernels_.state_size);
}

template <typename Real>
void Level<Real>::receive_populations() {
  plan_.halo.populations[parity_].finish(populations());
}

template <typename Real>
std::optional<Cell> Level<Real>::diverged() const {
  if (!any_diverged_) return {};
  for (const SweepResult& result : results_) {
    if (result.diverged != kAbsent) return stored_.cell(result.diverged);
  }
  return {};
}

template <typename Real>
void Level<Real>::gather(Tally& tally, std::span<BodyTally> bodies) {
  if (parity_ == 1 && view_.time_step < 1) {
    for (const SweepResult& result : results_) tally.from_coarser.add(result.gain);
  }
  boundaries_.gather(stepped(), tally, bodies);
}

template <typename Real>
void Level<Real>::scatter(Tally& tally, std::span<const BodyTally> bodies, std::span<Vec> momenta) {
  boundaries_.scatter(stepped(), view_.force, tally, bodies, momenta);
  parity_ = 1 - parity_;
}

template <typename Real>
void Level<Real>::shift_outlets(const FaceValues& shifts) {
  boundaries_.shift_outlets(populations(), shifts);
}

template <typename Real>
double Level<Real>::settle(double made) {
  return boundaries_.settle(populations(), made);
}

template <typename Real>
std::span<const Pack> Level<Real>::packs_of(Index begin, Index end) const {
  const std::span<const Pack> packs = plan_.sweeps[parity_].all();
  const auto first = std::ranges::upper_bound(packs, begin, {}, &Pack::ordinal) - 1;
  return {first, std::find_if(first, packs.end(), [&](const Pack& p) { return p.ordinal >= end; })};
}

template <typename Real>
void Level<Real>::read(Index begin, Index end, PopulationBatch& batch, Index at) const {
  kernels_.read(view_, packs_of(begin, end), plan_.sweeps[parity_].links.data(), begin, end, batch,
                at);
}

template <typename Real>
void Level<Real>::write(Index begin, Index end, const PopulationBatch& batch, Index at) {
  written_.store(true, std::memory_order_relaxed);
  const PageArray<Link>& links = plan_.sweeps[parity_].links;
  const std::span<const Pack> packs = packs_of(begin, end);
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
void Level<Real>::start_sensing() {
  if (!knudsen_) knudsen_.emplace((stored_.size() + kMostLanes) * sizeof(Real));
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
