// An outlet on a body's surface: anti-bounce-back (Ginzburg, Verhaeghe and d'Humieres 2008), which
// needs no neighbour along the normal and so works at any angle.
//
// Anti-bounce-back alone is unstable in a fast outflow. It is therefore blended with a copy of the
// cell's own population, which damps like upwinding, by a fraction proportional to the speed.

#include <map>

#include "base/per_thread.h"
#include "solver/boundary/links/ladd_term.h"
#include "solver/boundary/links/surface_links.h"
#include "solver/boundary/ports/non_reflecting.h"
#include "solver/storage/packs.h"

namespace knmesh {
namespace {

/// An upper bound on the ratio of peak to mean velocity in a developed flow.
constexpr double kPeakOverMean = 2.3;
/// The blending fraction per unit speed. Half this value is marginally stable at a speed of 0.22
/// and a relaxation time of 0.509.
constexpr double kUpwinding = 2;

template <typename Real>
class OutletPort final : public Condition<Real> {
 public:
  OutletPort(const PatchView& where, const Port& port)
      : Condition<Real>({.takes_shifts = true}),
        level_(where.view.level),
        patch_(where.patch),
        steps_(where.view.steps()),
        unit_(where.units().pressure),
        shear_fraction_(2 * where.units().relaxation_time - 1),
        target_({where.setup(), port.pressure}),
        has_target_(!where.setup().has_resistances()),
        timed_(has_target_ &&
               (port.pressure.depends_on_time() || depends_on_time(where.setup().gravity))),
        links_(where, /*is_open=*/true),
        impedance_(where),
        shears_(shear_fraction_ > 1 ? links_.size() : 0, NAN) {
    this->traits_.edits_neighbours = links_.reach_stored_cells();
    const BoundaryView& view = where.view;
    for (const BoundaryCell& cell : where.cells) {
      const Vec point = port.section->shape().nearest(view.grid.centre(cell.cell)).point;
      cells_.push_back({cell.cell, point, port.section->normal_near(point),
                        timed_ || !has_target_ ? 0 : target_at(point, 0)});
      if (!cell.is_leaf) continue;
      this->response_.inflow += links_.response(std::ssize(cells_) - 1).first;
    }
    this->response_.density = this->response_.inflow;
    add_sources(where);
  }

  void begin_step(const BoundaryStep<Real>& /*step*/) override {
    if (timed_) target_.prepare();
  }

  void gather(const BoundaryStep<Real>& step, CellRange cells, PatchTally& tally) override {
    const auto arrays = links_.arrays(step);
    for (Index k = first_source_[cells.begin]; k < first_source_[cells.end]; ++k)
      sources_[k] = measure(step, k);
    for (Index number = cells.begin; number < cells.end; ++number) {
      OutletCell& cell = cells_[number];
      const Source& own = sources_[cell.source];
      const auto [density, velocity] = state_on_port(step, cell);
      const double upwinding = std::min(kUpwinding * norm(own.velocity), 1.0);
      OutletCellSums sums;
      for (Index k = links_.first(number); k < links_.first(number + 1); ++k) {
        auto& link = links_[k];
        const auto f = arrays.read(link, step.parity);
        const double weight = links_.weight(link);
        const Source& behind = sources_[behind_[k]];
        const double shear =
            weight * smoothed(k, shear_term(links_.step(link), cell.normal, own, behind));
        const Vec middle = velocity + 0.5 * (own.velocity - behind.velocity);
        const double bounced = kinetic_term(weight, links_.step(link), middle) - f.leaving + shear;
        const double copied = f.opposite - 2 * weight * own.density;
        link.returning =
            static_cast<Real>(2 * weight * density + bounced + upwinding * (copied - bounced));
        sums.inflow += double{link.returning} - f.leaving;
        sums.weight += 2 * weight;
      }
      cell.shift = step.feedback[patch_].shift;
      if (!links_.is_leaf(number)) continue;
      tally.inflow += sums.inflow;
      tally.density += sums.weight * density;
      if (sums.weight > 0) cell.shift += impedance_.shift(number, sums, step, tally);
    }
  }

  void apply(const BoundaryStep<Real>& step, CellRange cells, PatchTally& /*tally*/) override {
    if (!step.feedback[patch_].is_final)
      return links_.write(step, cells, step.feedback[patch_].shift);
    for (Index k = cells.begin; k < cells.end; ++k) links_.write(step, {k, k + 1}, cells_[k].shift);
  }

  void correct(const Stepped<Real>& step, CellRange cells, double shift) const override {
    links_.add_shift(step, cells, shift);
  }

  void serialise(BoundaryHistory& history, int /*parity*/) override {
    // `LocalImpedance` uses the history indices below this one.
    constexpr int kFirstShear = 3;
    impedance_.serialise(history);
    for (Index number = 0; number < std::ssize(cells_) && !shears_.empty(); ++number) {
      for (Index k = links_.first(number); k < links_.first(number + 1); ++k)
        history.serialise(level_, patch_, cells_[number].cell, kFirstShear + links_[k].direction,
                          shears_[k]);
    }
  }

 private:
  struct OutletCell {
    Cell cell;
    /// The nearest point of the port, and its normal into the fluid.
    Vec point;
    Vec normal;
    /// The excess density there, before the ramp.
    double target;
    double shift = 0;
    Index source = 0;
  };

  /// The excess density and the velocity, either on the port or in a cell near it.
  struct Source {
    double density;
    Vec velocity;
  };

  struct Target {
    FlowDomain units;
    PressureFormula formula;
  };

  /// Each block computes the moments of all cells that its links need, so it waits for no other.
  void add_sources(const PatchView& where) {
    const BoundaryView& view = where.view;
    std::map<std::pair<Index, Index>, Index> known;
    for (Index number = 0; number < std::ssize(cells_); ++number) {
      const BoundaryCell& cell = where.cells[number];
      const auto source_of = [&](const Cell& measured) {
        const auto [entry, is_new] =
            known.try_emplace({cell.number / kBlock, view.number(measured)}, std::ssize(known));
        for (int q = 0; is_new && q < view.count(); ++q) {
          const BoundaryView::Slot slot = view.leaving(measured, q);
          for (const int parity : {0, 1}) leaving_[parity].push_back(slot[parity]);
        }
        return entry->second;
      };
      cells_[number].source = source_of(cell.cell);
      for (Index k = links_.first(number); k < links_.first(number + 1); ++k) {
        behind_.push_back(
            source_of(links_[k].has_cell_behind()
                          ? view.neighbour(cell.cell, view.count() - 1 - links_[k].direction)
                          : cell.cell));
      }
      first_source_.push_back(std::ssize(known));
    }
    sources_.resize(known.size());
  }

  [[nodiscard]] Source measure(const BoundaryStep<Real>& step, Index number) const {
    const Index* slots = &leaving_[step.parity][number * steps_.size()];
    Source source{0, -0.5 * step.force};
    for (std::size_t q = 0; q < steps_.size(); ++q) {
      const double population = step.populations[slots[q]];
      source = {source.density + population, source.velocity + population * as_vec(steps_[q])};
    }
    return source;
  }

  /// Anti-bounce-back alone imposes zero shear stress. This restores the stress of the normal
  /// velocity's profile, per unit weight. The tangential velocity must have no part in it, or
  /// nothing would determine that velocity, and the error would not vanish as the mesh is refined.
  ///
  /// The difference is taken half a link too early. In a developed flow, the pressure gradient
  /// balances the profile's curvature, and so makes up for that.
  [[nodiscard]] double shear_term(const Vec& step, const Vec& normal, const Source& own,
                                  const Source& behind) const {
    const double rise = dot(step, normal) * dot(own.velocity - behind.velocity, normal);
    return -shear_fraction_ * rise / kSoundSpeedSquared - (own.density - behind.density);
  }

  /// The shear term is an explicit step of diffusion, which amplifies a checkerboard from a
  /// relaxation time of about 1.4. So above 1, it approaches its value at the rate 1 / (2 tau - 1).
  double smoothed(Index link, double shear) {
    if (shears_.empty()) return shear;
    double& last = shears_[link];
    return last = std::isnan(last) ? shear : std::lerp(last, shear, 1 / shear_fraction_);
  }

  [[nodiscard]] double target_at(const Vec& point, double time) const {
    const Target& own = target_.own();
    return own.units.gauge_pressure(own.formula, point, time) / unit_;
  }

  /// Inflow at a fixed pressure brings in free kinetic energy, so backflow would amplify itself. It
  /// therefore enters along the normal, and its pressure drops by the kinetic energy in excess of a
  /// developed inflow's. While the port has a net outflow, all of that energy counts as excess.
  [[nodiscard]] Source state_on_port(const BoundaryStep<Real>& step, const OutletCell& cell) const {
    const double density = step.ramp * (timed_ ? target_at(cell.point, step.time) : cell.target);
    const Vec& velocity = sources_[cell.source].velocity;
    const double inwards = dot(velocity, cell.normal);
    if (inwards <= 0) return {density, velocity};
    const double free = kPeakOverMean * std::max(step.feedback[patch_].inflow_speed, 0.0);
    const double excess_energy = std::max(square(inwards) - square(free), 0.0) / 2;
    return {density - excess_energy / kSoundSpeedSquared, inwards * cell.normal};
  }

  int level_;
  int patch_;
  std::span<const Cell> steps_;
  double unit_;
  double shear_fraction_;
  PerThread<Target> target_;
  /// Otherwise the shifts alone set the pressure.
  bool has_target_;
  bool timed_;
  SurfaceLinks<Real> links_;
  LocalImpedance impedance_;
  /// By link, the last result of `smoothed`.
  std::vector<double> shears_;
  std::vector<OutletCell> cells_;
  /// For each cell, the first entry that it added to `sources_`.
  std::vector<Index> first_source_{0};
  /// By link, the source from which the velocity is extrapolated to the link's middle.
  std::vector<Index> behind_;
  /// The slots of all outgoing populations of each source, for each parity.
  std::array<std::vector<Index>, 2> leaving_;
  std::vector<Source> sources_;
};

}  // namespace

template <typename Real>
ConditionPointer<Real> make_outlet_port(const PatchView& where, const Port& port) {
  return std::make_unique<OutletPort<Real>>(where, port);
}

template ConditionPointer<float> make_outlet_port(const PatchView&, const Port&);
template ConditionPointer<double> make_outlet_port(const PatchView&, const Port&);

}  // namespace knmesh
