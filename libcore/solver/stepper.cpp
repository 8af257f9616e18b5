#include "solver/stepper.h"

#include <bit>
#include <cmath>
#include <deque>
#include <utility>

#include "base/error.h"
#include "base/ranks.h"
#include "solver/level.h"
#include "solver/schedule.h"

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
  TypedStepper(const Case& flow, const Mesh& mesh, const std::vector<LevelCells>& cells,
               const OwnLeaves& own)
      : flow_(flow),
        finest_(mesh.levels() - 1),
        time_step_(LatticeUnits(flow, mesh.grid(0).spacing).time_step),
        schedule_(make_levels(mesh, cells, own)),
        tallies_(levels_.size()),
        totals_(levels_.size()),
        made_(levels_.size()) {}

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

  void read(int level, Index begin, Index end, PopulationBatch& batch, Index at) const override {
    levels_[level].read(begin, end, batch, at);
  }

  void write(int level, Index begin, Index end, const PopulationBatch& batch, Index at) override {
    levels_[level].write(begin, end, batch, at);
  }

  void take_knudsen(int level, Index begin, Index end, double* sums) override {
    levels_[level].take_knudsen(begin, end, sums);
  }

 private:
  Schedule make_levels(const Mesh& mesh, const std::vector<LevelCells>& cells,
                       const OwnLeaves& own) {
    const std::vector<LevelPart> parts = find_parts(mesh, cells, own.partition(), ranks::own());
    std::vector<Schedule::Level> levels;
    for (int level = 0; level <= finest_; ++level) {
      const LevelPart& part = parts[level];
      check_size(part);
      const Site site{flow_,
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

  [[nodiscard]] double volume(int level) const { return std::ldexp(1.0, -level * flow_.dimension); }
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
      if (ranks::count() == 1 || !is_main_thread() || ++since_poll % 8 != 0) return;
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
    const std::size_t count = flow_.bodies.size();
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
      totals_[level] = FaceTotals(tally, flow_.ramp(middle(level, time)));
      made_[level] += tally.from_finer.value();
      if (level > 0) made_[level - 1] += volume(1) * tally.from_coarser.value();
    }
    const OutletShifts outlets = outlet_shifts(flow_, totals_);
    for (int level = coarsest; level <= finest_; ++level) {
      const FaceValues shifts = outlets.on_level(level);
      levels_[level].shift_outlets(shifts);
      ledger.let_in += volume(level) * totals_[level].gain_after(shifts);
    }
  }

  const Case& flow_;
  int finest_;
  /// Of the coarsest level.
  double time_step_;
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

std::unique_ptr<Stepper> make_stepper(const Case& flow, const Mesh& mesh,
                                      const std::vector<LevelCells>& cells, const OwnLeaves& own) {
  if (flow.model.precision == Precision::kFloat)
    return std::make_unique<TypedStepper<float>>(flow, mesh, cells, own);
  return std::make_unique<TypedStepper<double>>(flow, mesh, cells, own);
}

}  // namespace knmesh
