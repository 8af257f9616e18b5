// An outlet on a face. Each link copies a population from the last cell inside the domain, and
// adjusts its density to impose the outlet's pressure on the face.

#include <utility>

#include <numeric>
#include "base/per_thread.h"
#include "solver/boundary/faces/face_copies.h"
#include "solver/boundary/ports/non_reflecting.h"

namespace knmesh {
namespace {

template <typename Real>
class OutletFace final : public Condition<Real> {
 public:
  explicit OutletFace(const PatchView& where)
      : Condition<Real>({.gathers = false, .edits_neighbours = false, .takes_shifts = true}),
        setup_(where.setup()),
        face_(where.patch),
        level_(where.view.level),
        unit_(where.units().pressure),
        zero_gradient_(where.setup().faces[face_].outlet == OutletMethod::kZeroGradient),
        timed_(where.setup().faces[face_].pressure.depends_on_time() ||
               depends_on_time(where.setup().gravity)),
        copies_(where),
        impedance_(where) {
    add_sources(where.view);
    for (const CellRun& run : copies_.runs().all()) {
      for (const auto& copy : copies_.runs().links(run)) {
        for (Source& source : std::span(sources_).subspan(run.ordinal + copy.sender, run.count))
          source.is_read = {true, run.of_leaves || source.is_read[1]};
        if (run.of_leaves) this->response_.inflow.add(ExactSum<>() += 2 * copy.weight, run.count);
      }
    }
    this->response_.density = this->response_.inflow;
  }

  void begin_step(const BoundaryStep<Real>& /*step*/) override {
    if (timed_) setup_.prepare();
  }

  [[nodiscard]] std::span<const Index> senders() const override { return copies_.sender_numbers(); }

  void capture(const BoundaryStep<Real>& step, CellRange senders) override {
    for (const CellRun& run : measured_.within(senders)) measure(run, step);
    copies_.capture(step, senders);
  }

  void apply(const BoundaryStep<Real>& step, CellRange cells, PatchTally& tally) override {
    for (const CellRun& run : copies_.runs().within(cells)) {
      // Prefetching all cache lines at once overlaps their latencies.
      fetch_targets(step, run);
      for (Index k = 0; k < run.count; ++k) apply_to_cell(step, run, k, tally);
    }
  }

  void correct(const Stepped<Real>& step, CellRange cells, double shift) const override {
    const std::span<const CellRun> runs = copies_.runs().within(cells);
    for (const CellRun& run : runs) {
      for (const auto& copy : copies_.runs().links(run)) {
        Real* returning = step.populations + run.number + copy.target;
        const Real added = 2 * copy.weight * static_cast<Real>(shift);
        run.for_each([&](Index /*k*/, Index cell) { returning[cell] += added; });
      }
    }
    if (&runs.back() != &copies_.runs().all().back()) fetch_targets(step, (&runs.back())[1]);
  }

  void serialise(BoundaryHistory& history, int parity) override {
    impedance_.serialise(history);
    for (Source& source : sources_) {
      for (const int age : {0, 1}) {
        if (source.is_read[parity ^ age])
          history.serialise(level_, face_, source.cell, age, source.earlier[parity ^ age]);
      }
    }
  }

 private:
  /// A cell that populations are copied from.
  struct Source {
    Cell cell;
    Vec point;
    /// Indexed by parity. Ghosts receive stale values in an odd step, and never use them.
    std::array<bool, 2> is_read{};
    /// The outlet's density minus this cell's, in the last even and odd steps.
    std::array<double, 2> earlier{NAN, NAN};
  };

  /// The values of a source that each step needs. All densities are excess densities, rho - 1.
  struct Reading {
    /// The target density before the ramp, the density on the face, and the face's shortfall.
    double target = 0;
    double density = 0;
    double deficit = 0;
    /// The density on the face minus the density in the cell.
    Real raise = 0;
  };

  void add_sources(const BoundaryView& view) {
    std::vector<int> directions(view.count());
    std::iota(directions.begin(), directions.end(), 0);
    for (const Cell& cell : copies_.senders()) {
      const Vec point = view.setup.on_face(view.grid.centre(cell), face_);
      sources_.push_back({cell, point});
      readings_.push_back({timed_ ? 0 : target_at(point, 0)});
      add_leaving(view, cell, directions, measured_);
    }
  }

  void fetch_targets(const Stepped<Real>& step, const CellRun& run) const {
    if (run.spacing == 1) return;
    for (const auto& copy : copies_.runs().links(run)) {
      for (Index k = 0; k < run.count; ++k)
        fetch(step.populations + run.number + copy.target + k * run.spacing);
    }
  }

  void apply_to_cell(const BoundaryStep<Real>& step, const CellRun& run, Index k,
                     PatchTally& tally) {
    Real* const own = step.populations + run.number + k * run.spacing;
    OutletCellSums sums;
    double density = 0;
    for (const auto& copy : copies_.runs().links(run)) {
      const Reading& source = readings_[run.ordinal + k + copy.sender];
      const Real weight = 2 * copy.weight;
      const Real returning = copies_.values(run, copy)[k] + weight * source.raise;
      sums.inflow += double{returning} - std::exchange(own[copy.target], returning);
      sums.weight += weight;
      sums.deficit += weight * source.deficit;
      density += weight * source.density;
    }
    double shift = step.feedback[face_].shift;
    if (run.of_leaves) {
      tally.inflow += sums.inflow;
      tally.density += density;
      if (zero_gradient_) tally.deficit += sums.deficit;
      shift += impedance_.shift(run.ordinal + k, sums, step, tally);
    }
    if (shift == 0) return;
    for (const auto& copy : copies_.runs().links(run))
      own[copy.target] += 2 * copy.weight * static_cast<Real>(shift);
  }

  [[nodiscard]] double target_at(const Vec& point, double time) const {
    const FlowDomain& setup = setup_.own();
    return setup.gauge_pressure(setup.faces[face_].pressure, point, time) / unit_;
  }

  void measure(const CellRun& run, const BoundaryStep<Real>& step) {
    std::array<double, kBlock> densities;
    std::fill_n(densities.begin(), run.count, 0);
    fetch_following(&readings_[run.ordinal], run.count);
    for (const BoundaryView::Slot& slot : measured_.links(run)) {
      const Real* leaving = step.populations + run.number + slot[step.parity];
      run.for_each([&](Index k, Index cell) { densities[k] += leaving[cell]; });
    }
    for (Index k = 0; k < run.count; ++k) {
      Source& source = sources_[run.ordinal + k];
      Reading& reading = readings_[run.ordinal + k];
      if (timed_) reading.target = target_at(source.point, step.time);
      const double deficit = step.ramp * reading.target - densities[k];
      const double raise = zero_gradient_ ? lagging_raise(source, deficit, step.parity) : deficit;
      reading = {reading.target, densities[k] + raise, deficit - raise, static_cast<Real>(raise)};
    }
  }

  /// Outgoing sound reaches the face later than the cell. Without this lag, a zero-gradient outlet
  /// amplifies waves that run along it. A difference over two steps ignores odd-even oscillations.
  static double lagging_raise(Source& source, double deficit, int parity) {
    const double earlier = std::exchange(source.earlier[parity], deficit);
    return std::isnan(earlier) ? 0 : (deficit - earlier) / (4 * std::sqrt(kSoundSpeedSquared));
  }

  PerThread<FlowDomain> setup_;
  int face_;
  int level_;
  double unit_;
  bool zero_gradient_;
  bool timed_;
  std::vector<Source> sources_;
  std::vector<Reading> readings_;
  /// The slots of all outgoing populations of each source.
  CellRuns<BoundaryView::Slot> measured_;
  FaceCopies<Real> copies_;
  LocalImpedance impedance_;
};

}  // namespace

template <typename Real>
ConditionPointer<Real> make_outlet_face(const PatchView& where) {
  return std::make_unique<OutletFace<Real>>(where);
}

template ConditionPointer<float> make_outlet_face(const PatchView&);
template ConditionPointer<double> make_outlet_face(const PatchView&);

}  // namespace knmesh
