#include "solver/stepping/stepper.h"

#include <cmath>
#include <deque>
#include <exception>
#include <mutex>
#include <utility>

#include "base/error.h"
#include "base/ranks.h"
#include "base/timings.h"
#include "case/wall_functions.h"
#include "solver/stepping/level.h"
#include "solver/stepping/pair_schedule.h"
#include "solver/stepping/schedule.h"
#include "solver/stepping/thread_trial.h"
#include "solver/stepping/wall_sampler.h"

namespace knmesh {
namespace {

/// Within a rank, cells and states are numbered in 32 bits.
void check_size(const LevelPart& part) {
  if (part.stored.size() > 2'000'000'000) {
    throw RunError("{} cells of one level are too many for one process; use more MPI ranks",
                   part.stored.size());
  }
}

Phase phase_of(Schedule::Work work) {
  if (work == Schedule::Work::kSweep) return Phase::kCollideAndStream;
  return work < Schedule::Work::kCapture ? Phase::kCoupling : Phase::kBoundaries;
}

template <typename Real>
class TypedStepper final : public Stepper {
 public:
  TypedStepper(const Case& setup, const Mesh& mesh, const std::vector<LevelCells>& cells,
               const OwnLeaves& own)
      : setup_(setup),
        finest_(mesh.levels() - 1),
        steps_(setup, mesh.levels()),
        patches_(Patches(setup).size()),
        time_step_(LatticeUnits(setup, mesh.grid(0).spacing).time_step),
        batch_kernels_(batch_kernels(setup.model)),
        schedule_(make_levels(mesh, cells, own)),
        control_(setup, mesh.grid(0).spacing, sum_responses()) {
    for (int level = 0; level <= own.levels(); ++level)
      first_leaf_.push_back(own.first_leaf(level));
    if (!uses_wall_functions(setup, mesh.grid(0).spacing)) return;
    std::vector<WallModel*> models;
    for (Level<Real>& level : levels_)
      std::ranges::copy(level.wall_models(), std::back_inserter(models));
    wall_sampler_.emplace(setup, mesh, own, std::move(models));
  }

  [[nodiscard]] double outlet_shift() const override { return control_.outlet_shift(); }
  [[nodiscard]] double windkessel_level() const override { return control_.windkessel_level(); }

  std::optional<Divergence> take(const Step& step, BoundaryFluxes& fluxes) override {
    if (wall_sampler_) sample_walls(*wall_sampler_, step);
    const Stopwatch clock;
    step.twice ? step_twice(step) : advance(step, std::max(steps_.last_in_step() - 1, 0), 0, 0);
    if (!divergence_) balance(step, fluxes);
    if (schedule_.has_choice() && !step.twice) trial_.add(clock.seconds());
    return divergence_;
  }

  [[nodiscard]] bool takes_pairs() const override { return pairs_.has_value(); }

  void read(Index begin, Index end, PopulationBatch& batch) const override {
    for_each_level(begin, end, [&](int level, Index low, Index high, Index at) {
      levels_[level].read(low, high, batch, at);
    });
  }

  void write(Index begin, Index end, const PopulationBatch& batch) override {
    for_each_level(begin, end, [&](int level, Index low, Index high, Index at) {
      levels_[level].write(low, high, batch, at);
    });
  }

  void measure(Index begin, Index end, const Vec& force, FlowBatch& flow) const override {
    for_each_level(begin, end, [&](int level, Index low, Index high, Index at) {
      levels_[level].measure(low, high, flow, at);
      if (force == Vec{}) return;
      for (int a = 0; a < setup_.dimension; ++a) {
        const double half_step = std::ldexp(force[a], -level - 1);
        for (Index i = at; i < at + high - low; ++i) flow.velocity[a][i] += half_step;
      }
    });
  }

  void sense(Index begin, Index end, const Vec& /*force*/, Column& knudsen) const override {
    PopulationBatch& populations = scratch_populations();
    read(begin, end, populations);
    batch_kernels_.knudsen(populations, end - begin, knudsen);
  }

  void swap_knudsen(Index begin, Index end, Column& sums) override {
    for_each_level(begin, end, [&](int level, Index low, Index high, Index at) {
      levels_[level].swap_knudsen(low, high, &sums[at]);
    });
  }

  void start_sensing() override {
    for (Level<Real>& level : levels_) level.start_sensing();
  }

  void serialise(BoundaryHistory& history) override {
    control_.serialise(history);
    for (Level<Real>& level : levels_) level.serialise(history);
    if (wall_sampler_ && history.restoring()) wall_sampler_->restart();
  }

  [[nodiscard]] Index first_diverged(Index begin, Index end, const Vec& force) const override {
    FlowBatch flow;
    measure(begin, end, force, flow);
    const auto& [x, y, z] = flow.velocity;
    Index i = 0;
    while (begin + i < end && square(x[i]) + square(y[i]) + square(z[i]) < kSoundSpeedSquared) ++i;
    return begin + i;
  }

 private:
  /// Calls `visit(level, low, high, at)`, where `low` and `high` number the leaves within the
  /// level, and `at` is the first leaf's offset from `begin`.
  template <typename Visit>
  void for_each_level(Index begin, Index end, Visit&& visit) const {
    for (int level = 0; level <= finest_; ++level) {
      const Index first = first_leaf_[level];
      const Index low = std::max(begin, first);
      const Index high = std::min(end, first_leaf_[level + 1]);
      if (low < high) visit(level, low - first, high - first, low - begin);
    }
  }

  Schedule make_levels(const Mesh& mesh, const std::vector<LevelCells>& cells,
                       const OwnLeaves& own) {
    const std::vector<LevelPart> parts = find_parts(mesh, cells, own.partition(), ranks::own());
    std::vector<Schedule::Level> levels;
    for (int level = 0; level <= finest_; ++level) {
      const LevelPart& part = parts[level];
      check_size(part);
      const BoundaryView view{setup_,
                              mesh.grid(level),
                              mesh.leaves(level).cells(),
                              cells[level],
                              part,
                              own.leaves(level),
                              array_stride<Real>(part.stored.size()),
                              level,
                              steps_.count(level)};
      Level<Real>& made = levels_.emplace_back(view, parts, own.partition());
      if (ranks::count() > 1) made.split_sweeps(view, level == 0 ? nullptr : &levels_[level - 1]);
      levels.push_back({view.grid, part, made.plan(), made.work(), view.count(), made.lanes()});
    }
    if (finest_ == 0 && ranks::count() == 1 && open_patches(setup_).empty() &&
        PairSchedule::suits(levels[0]))
      pairs_.emplace(levels[0]);
    return {levels, steps_.last_in_step()};
  }

  /// One level's row of a table by level and patch.
  [[nodiscard]] std::span<PatchTally> row(std::vector<PatchTally>& table, int level) const {
    return std::span(table).subspan(level * patches_, patches_);
  }

  [[nodiscard]] std::vector<PatchTally> sum_responses() const {
    std::vector<PatchTally> responses((finest_ + 1) * patches_);
    for (int level = 0; level <= finest_; ++level)
      levels_[level].add_responses(row(responses, level));
    ranks::sum(std::span(responses));
    return responses;
  }

  /// When a tick begins, in the case's units. Ticks are steps of the finest level.
  [[nodiscard]] double instant(const Step& step, double tick) const {
    return time_step_ * (static_cast<double>(step.number) + tick / steps_.count(finest_));
  }

  void sample_walls(WallSampler& sampler, const Step& step) {
    const timings::Scope scope(Phase::kBoundaries);
    const Vec force = step.force(instant(step, 0));
    const bool changed = sampler.update(step.number, [&](Index begin, Index end, FlowBatch& flow) {
      measure(begin, end, force, flow);
    });
    if (!changed) return;
    for (Level<Real>& level : levels_) level.follow_wall_models();
  }

  /// The recursive time step: a step of one level is two steps of the next finer one.
  ///
  /// All levels from `coarsest` to this one begin a step at the same instant. They wait for the
  /// finest, and then go through memory together, with no interpolation in time between them.
  void advance(const Step& step, int level, int coarsest, int tick) {
    if (divergence_) return;
    if (level == finest_) return step_levels(step, coarsest, tick);
    advance(step, level + 1, coarsest, tick);
    advance(step, level + 1, level + 1, tick + (1 << (finest_ - level - 1)));
  }

  /// Collides, streams, couples and applies the boundary conditions, on the levels from `coarsest`.
  void step_levels(const Step& step, int coarsest, int tick) {
    const int first = coarsest == steps_.last_in_step() ? 0 : coarsest;
    const auto each_level = [&](Phase phase, auto&& action) {
      const timings::Scope scope(phase);
      for (int level = finest_; level >= first; --level) action(level);
    };
    const double start = instant(step, tick);
    const Vec force = step.force(start);
    const bool coupled = first < finest_;
    each_level(Phase::kBoundaries, [&](int level) {
      const bool is_last =
          tick + steps_.count(finest_) / steps_.count(level) == steps_.count(finest_);
      levels_[level].begin_step({start, std::ldexp(1.0, -level) * force, step.sensing && tick == 0,
                                 is_last, control_.feedback(level)});
    });
    run(coarsest, Schedule::kBeforeStates);
    if (coupled) each_level(Phase::kHaloExchange, [&](int level) { levels_[level].send_states(); });
    run(coarsest, Schedule::kBeforeHalo);
    each_level(Phase::kHaloExchange, [&](int level) { levels_[level].send_populations(); });
    run(coarsest, Schedule::kFree);
    if (coupled)
      each_level(Phase::kHaloExchange, [&](int level) { levels_[level].receive_states(); });
    // Next to a body, a restriction may read the finer level's own covered cells.
    each_level(Phase::kCoupling, [&](int level) {
      if (level < finest_) levels_[level].fit_covered(levels_[level + 1]);
    });
    run(coarsest, Schedule::kAfterStates);
    each_level(Phase::kHaloExchange, [&](int level) { levels_[level].receive_populations(); });
    run(coarsest, Schedule::kAfterHalo);
    if (failure_) std::rethrow_exception(failure_);
    for (int level = finest_; level >= first; --level) {
      const std::optional<Cell> cell = levels_[level].diverged();
      if (cell && !divergence_) divergence_ = {level, *cell, start};
      levels_[level].end_step();
    }
  }

  void step_twice(const Step& step) {
    Level<Real>& level = levels_[0];
    for (const int turn : {0, 1}) {
      const double start = instant(step, turn);
      level.begin_step({start, step.force(start), step.sensing, true, control_.feedback(0)}, turn);
    }
    const timings::Scope scope(Phase::kScheduling);
    pairs_->run([&](const PairSchedule::Task& task, int threads) {
      attempt(task.work, threads, [&] {
        task.work == Schedule::Work::kSweep ? level.sweep(task.block, task.turn)
                                            : level.apply_locally(task.block, task.turn);
      });
    });
    if (failure_) std::rethrow_exception(failure_);
    for (const int turn : {1, 0}) {
      if (const std::optional<Cell> cell = level.diverged(turn))
        divergence_ = {0, *cell, instant(step, turn), turn};
    }
  }

  /// Times a task, and keeps what it throws.
  template <typename Task>
  void attempt(Schedule::Work work, int threads, Task&& task) {
    try {
      const timings::TaskScope timed(phase_of(work), threads);
      task();
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      if (!failure_) failure_ = std::current_exception();
    }
  }

  /// Ends a step of the coarsest level: its one global reduction, and the corrections that follow.
  void balance(const Step& step, BoundaryFluxes& fluxes) {
    const timings::Scope scope(Phase::kReduction);
    tallies_.assign((finest_ + 1) * patches_, {});
    interfaces_.assign(finest_ + 1, {});
    for (int level = 0; level <= finest_; ++level)
      levels_[level].collect(interfaces_[level], row(tallies_, level));
    ranks::sum_together({ranks::numbers_of(std::span(tallies_)),
                         ranks::numbers_of(std::span(interfaces_)), step.extra_sums});

    control_.update(tallies_, instant(step, 0) + time_step_ / 2, fluxes.patches);
    for (int patch = 0; patch < Patches::kFirstPort + std::ssize(setup_.ports); ++patch)
      fluxes.let_in += fluxes.patches[patch].inflow;
    for (const PatchExchange& patch : fluxes.patches) fluxes.let_in += patch.rim_inflow;
    for (int level = 0; level < finest_; ++level) {
      const double made =
          interfaces_[level].from_finer.value() +
          std::ldexp(interfaces_[level + 1].from_coarser.value(), -setup_.dimension) *
              steps_.pace(level) / steps_.pace(level + 1);
      fluxes.corrected +=
          std::ldexp(levels_[level].mass_correction().update(made), -level * setup_.dimension) /
          steps_.pace(level);
    }
    for (int level = 0; level <= finest_; ++level)
      levels_[level].correct(control_.corrections(level));
  }

  void run(int coarsest, Schedule::Stage stage) {
    const timings::Scope scope(Phase::kScheduling);
    const bool polls =
        stage != Schedule::kBeforeStates && stage != Schedule::kAfterHalo && ranks::count() > 1;
    int since_poll = 0;
    schedule_.run(coarsest, stage, trial_.is_eager(), [&](const Schedule::Task& task, int threads) {
      attempt(task.work, threads, [&] { perform(task); });
      if (!polls || thread_number() != 0 || ++since_poll % 8 != 0) return;
      for (int level = coarsest; level <= finest_; ++level) levels_[level].poll();
    });
  }

  void perform(const Schedule::Task& task) {
    using enum Schedule::Work;
    Level<Real>& level = levels_[task.level];
    switch (task.work) {
      case kSweep:
        return task.part ? level.sweep_part(task.group, *task.part) : level.sweep(task.group);
      case kAverage:
        return level.average(levels_[task.level + 1], task.group);
      case kCovered:
        return level.step_covered(task.group);
      case kFlux:
        return level.count_flux(task.group);
      case kGhosts:
        return level.step_ghosts(levels_[task.level - 1], task.group);
      case kFittedGhosts:
        return level.step_fitted_ghosts(levels_[task.level - 1], task.group);
      case kCapture:
        return level.capture(task.group);
      case kGather:
        return level.gather(task.group);
      case kApplyLocally:
        return level.apply_locally(task.group);
      case kApply:
        return level.apply(task.group);
    }
  }

  const Case& setup_;
  int finest_;
  LevelSteps steps_;
  int patches_;
  /// The time step of the coarsest level.
  double time_step_;
  BatchKernels batch_kernels_;
  std::vector<Index> first_leaf_;
  std::deque<Level<Real>> levels_;
  std::optional<PairSchedule> pairs_;
  Schedule schedule_;
  ThreadTrial trial_;
  BoundaryControl control_;
  std::optional<WallSampler> wall_sampler_;
  std::optional<Divergence> divergence_;
  /// The first exception that a task has thrown.
  std::mutex mutex_;
  std::exception_ptr failure_;
  // Scratch.
  std::vector<PatchTally> tallies_;
  std::vector<InterfaceTally> interfaces_;
};

}  // namespace

std::unique_ptr<Stepper> make_stepper(const Case& setup, const Mesh& mesh,
                                      const std::vector<LevelCells>& cells, const OwnLeaves& own) {
  if (setup.model.precision == Precision::kFloat)
    return std::make_unique<TypedStepper<float>>(setup, mesh, cells, own);
  return std::make_unique<TypedStepper<double>>(setup, mesh, cells, own);
}

}  // namespace knmesh
