#include "solver/stepping/stepper.h"

#include <bit>
#include <cmath>
#include <deque>
#include <utility>

#include "base/error.h"
#include "base/ranks.h"
#include "solver/stepping/level.h"
#include "solver/stepping/schedule.h"

namespace knmesh {
namespace {

/// Within a rank, cells and states are numbered in 32 bits.
void check_size(const LevelPart& part) {
  if (part.stored.size() > 2'000'000'000) {
    throw RunError("{} cells of one level are too many for one process; use more MPI ranks",
                   part.stored.size());
  }
}

template <typename Real>
class TypedStepper final : public Stepper {
 public:
  TypedStepper(const Case& setup, const Mesh& mesh, const std::vector<LevelCells>& cells,
               const OwnLeaves& own)
      : setup_(setup),
        finest_(mesh.levels() - 1),
        time_step_(LatticeUnits(setup, mesh.grid(0).spacing).time_step),
        batch_kernels_(batch_kernels(setup.model)),
        schedule_(make_levels(mesh, cells, own)),
        tallies_(levels_.size()),
        totals_(levels_.size()),
        made_(levels_.size()) {
    for (int level = 0; level <= own.levels(); ++level)
      first_leaf_.push_back(own.first_leaf(level));
  }

  // The levels whose steps begin with a tick all hold the flow of the same instant, so the
  // transfers between them need no interpolation in time.
  std::optional<Divergence> take(const Tick& tick, Ledger& ledger) override {
    const auto number = static_cast<unsigned>(tick.number);
    const int coarsest = number == 0 ? 0 : finest_ - std::countr_zero(number);
    for (int level = coarsest; level <= finest_; ++level)
      levels_[level].begin_step(std::ldexp(1.0, -level) * tick.force, middle(level, tick.time),
                                tick.sensing);
    stream(coarsest);
    for (int level = finest_; level >= coarsest; --level) {
      if (const auto cell = levels_[level].diverged()) return Divergence{level, *cell};
    }
    apply_rules(coarsest, ledger);
    balance_faces(coarsest, tick.time, ledger);
    // These levels' steps end with this tick.
    for (int level = finest_ - 1; level >= finest_ - std::countr_one(number); --level)
      ledger.refluxed += volume(level) * levels_[level].settle(std::exchange(made_[level], 0));
    return {};
  }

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
    PopulationBatch& populations = scratch_populations();
    read(begin, end, populations);
    batch_kernels_.flow(populations, end - begin, flow);
    if (force == Vec{}) return;
    for_each_level(begin, end, [&](int level, Index low, Index high, Index at) {
      for (int a = 0; a < setup_.dimension; ++a) {
        for (Index i = at; i < at + high - low; ++i)
          flow.velocity[a][i] += std::ldexp(force[a], -level - 1);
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

  void save_outlets(std::vector<OutletMemory>& memories) const override {
    for (int level = 0; level <= finest_; ++level)
      levels_[level].outlets().save(level, levels_[level].parity(), memories);
  }

  void restore_outlets(std::span<const OutletMemory> memories) override {
    for (int level = 0; level <= finest_; ++level)
      levels_[level].outlets().restore(level, levels_[level].parity(), memories);
  }

  [[nodiscard]] Index first_unsound(Index begin, Index end, const Vec& force) const override {
    FlowBatch flow;
    measure(begin, end, force, flow);
    const auto& [x, y, z] = flow.velocity;
    Index i = 0;
    while (begin + i < end && square(x[i]) + square(y[i]) + square(z[i]) < kSoundSpeedSquared) ++i;
    return begin + i;
  }

 private:
  /// Calls `visit(level, low, high, at)` with the leaves' numbers within each level, and the place
  /// of the first among all.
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
      const Site site{setup_,
                      mesh.grid(level),
                      mesh.leaves(level).cells(),
                      cells[level],
                      part,
                      own.leaves(level),
                      array_stride<Real>(part.stored.size())};
      const Level<Real>& made = levels_.emplace_back(site, parts, own.partition(), level);
      levels.push_back({site.grid, part, made.plan(), site.count(), made.lanes()});
    }
    return Schedule(levels);
  }

  [[nodiscard]] double volume(int level) const {
    return std::ldexp(1.0, -level * setup_.dimension);
  }
  [[nodiscard]] double middle(int level, double time) const {
    return time + std::ldexp(time_step_, -level - 1);
  }

  /// Collides and streams all cells of the levels from `coarsest` on.
  void stream(int coarsest) {
    const auto work = [&](const Schedule::Task& task) { perform(task); };
    const bool coupled = coarsest < finest_;
    schedule_.run(coarsest, Schedule::kUrgent, work);
    for (int level = coarsest; level <= finest_; ++level) levels_[level].send(coupled);
    int since_poll = 0;
    schedule_.run(coarsest, Schedule::kFree, [&](const Schedule::Task& task) {
      perform(task);
      if (ranks::count() == 1 || thread_number() != 0 || ++since_poll % 8 != 0) return;
      for (int level = coarsest; level <= finest_; ++level) levels_[level].poll();
    });
    for (int level = coarsest; level <= finest_ && coupled; ++level)
      levels_[level].receive_states();
    // Next to a body, a restriction may read the finer level's own covered cells.
    for (int level = finest_ - 1; level >= coarsest; --level)
      levels_[level].fit_covered(levels_[level + 1]);
    schedule_.run(coarsest, Schedule::kLate, work);
    for (int level = coarsest; level <= finest_; ++level) levels_[level].receive_populations();
  }

  void perform(const Schedule::Task& task) {
    using enum Schedule::Work;
    Level<Real>& level = levels_[task.level];

    switch (task.work) {
      case kSweep:
        return level.sweep(task.group);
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
    }
  }

  void apply_rules(int coarsest, Ledger& ledger) {
    const std::size_t count = setup_.bodies.size();
    bodies_.assign((finest_ + 1 - coarsest) * count, {});
    const auto bodies = [&](int level) {
      return std::span(bodies_).subspan((level - coarsest) * count, count);
    };
    for (int level = coarsest; level <= finest_; ++level)
      levels_[level].gather(tallies_[level] = {}, bodies(level));
    if (count > 0) ranks::sum(std::span(bodies_));
    for (int level = coarsest; level <= finest_; ++level) {
      momenta_.assign(count, {});
      levels_[level].scatter(tallies_[level], bodies(level), momenta_);
      for (std::size_t body = 0; body < count; ++body)
        ledger.momenta[body] = ledger.momenta[body] + volume(level) * momenta_[body];
    }
    ranks::sum(std::span(tallies_).subspan(coarsest));
  }

  /// Shifts the outlets, and books the mass that has crossed faces and interfaces.
  void balance_faces(int coarsest, double time, Ledger& ledger) {
    for (int level = coarsest; level <= finest_; ++level) {
      const Tally& tally = tallies_[level];
      totals_[level] = FaceTotals(tally, setup_.ramp(middle(level, time)));
      made_[level] += tally.from_finer.value();
      if (level > 0) made_[level - 1] += volume(1) * tally.from_coarser.value();
    }
    const OutletShifts outlets = outlet_shifts(setup_, totals_);
    for (int level = coarsest; level <= finest_; ++level) {
      const FaceValues shifts = outlets.on_level(level);
      levels_[level].shift_outlets(shifts);
      ledger.let_in += volume(level) * totals_[level].gain_after(shifts);
    }
  }

  const Case& setup_;
  int finest_;
  /// Of the coarsest level.
  double time_step_;
  BatchKernels batch_kernels_;
  std::vector<Index> first_leaf_;
  std::deque<Level<Real>> levels_;
  Schedule schedule_;
  // For each level's last step.
  std::vector<Tally> tallies_;
  std::vector<FaceTotals> totals_;
  /// The mass that each level and the next finer one have gained from each other in its step.
  std::vector<double> made_;
  // Scratch.
  std::vector<BodyTally> bodies_;
  std::vector<Vec> momenta_;
};

}  // namespace

std::unique_ptr<Stepper> make_stepper(const Case& setup, const Mesh& mesh,
                                      const std::vector<LevelCells>& cells, const OwnLeaves& own) {
  if (setup.model.precision == Precision::kFloat)
    return std::make_unique<TypedStepper<float>>(setup, mesh, cells, own);
  return std::make_unique<TypedStepper<double>>(setup, mesh, cells, own);
}

}  // namespace knmesh
