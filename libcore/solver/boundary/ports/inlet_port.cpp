// An inlet on a body's surface: interpolated bounce-back from a wall that moves with the inflow.
// `BoundaryControl` corrects the remaining error in the flow rate.

#include <optional>
#include <utility>

#include "base/per_thread.h"
#include "solver/boundary/links/ladd_term.h"
#include "solver/boundary/links/surface_links.h"
#include "solver/boundary/ports/developed_profile.h"
#include "solver/boundary/ports/inlet_eddies.h"

namespace knmesh {
namespace {

/// The velocity on a link is its direction times a sum of shapes, each with an amplitude in time.
template <typename Real>
class InletPort final : public Condition<Real> {
 public:
  InletPort(const PatchView& where, const Port& port)
      : Condition<Real>({.takes_shifts = true}),
        patch_(where.patch),
        port_(port),
        unit_(where.units().velocity),
        links_(where),
        points_(links_.size()),
        directions_(links_.size()),
        terms_(links_.size()) {
    this->traits_.edits_neighbours = links_.reach_stored_cells();
    for_each_link(where, [&](const BoundaryCell& cell, const BoundaryLink& link, Index k) {
      points_[k] = crossing_of(where.view, cell, link);
    });
    if (port.turbulence.intensity > 0) eddies_.emplace(where, port.turbulence);
    if (port.flow_rate) {
      add_profile(where);
    } else {
      shapes_.assign(links_.size(), 1);
      if (depends_on_time(port.velocity)) changing_.emplace(port.velocity);
      for (Index k = 0; k < links_.size(); ++k)
        directions_[k] = 1 / unit_ * evaluate(port.velocity, points_[k]);
    }
    for (Index cell = 0; cell < std::ssize(where.cells); ++cell) {
      if (!links_.is_leaf(cell)) continue;
      this->response_.inflow += links_.response(cell).first;
      for (Index k = links_.first(cell); k < links_.first(cell + 1); ++k)
        this->response_.density += 2 * links_.weight(links_[k]);
    }
  }

  void begin_step(const BoundaryStep<Real>& step) override {
    if (changing_) changing_->prepare();
    if (eddies_) eddies_->set_time(step.time);
    const double amplitude = step.ramp * (port_.flow_rate ? port_.inflow(step.time) : 1);
    has_changed_ =
        std::exchange(amplitudes_[0], amplitude) != amplitude || changing_ || eddies_ || unsteady_;
    if (unsteady_) unsteady_->amplitudes_at(step.time, std::span(amplitudes_).subspan(1));
  }

  // The two populations on a link add up to twice the equilibrium's even part at its middle.
  void gather(const BoundaryStep<Real>& step, CellRange cells, PatchTally& tally) override {
    const auto arrays = links_.arrays(step);
    for (Index cell = cells.begin; cell < cells.end; ++cell) {
      double inflow = 0;
      double density = 0;
      if (has_changed_) update_terms(cell, step.time);
      for (Index k = links_.first(cell); k < links_.first(cell + 1); ++k) {
        auto& link = links_[k];
        const auto f = arrays.read(link, step.parity);
        link.returning = link.bounced(f, terms_[k].ladd);
        inflow += double{link.returning} - f.leaving;
        density += double{link.returning} + f.leaving - terms_[k].kinetic;
      }
      if (!links_.is_leaf(cell)) continue;
      tally.inflow += inflow;
      tally.density += density;
    }
  }

  void apply(const BoundaryStep<Real>& step, CellRange cells, PatchTally& /*tally*/) override {
    links_.write(step, cells, step.feedback[patch_].shift);
  }

  void correct(const Stepped<Real>& step, CellRange cells, double shift) const override {
    links_.add_shift(step, cells, shift);
  }

 private:
  /// What the velocity on a link adds to its populations.
  struct Terms {
    Real ladd = 0;
    double kinetic = 0;
  };

  void update_terms(Index cell, double time) {
    const Vec eddy = eddies_ ? eddies_->at(cell) : Vec{};
    for (Index k = links_.first(cell); k < links_.first(cell + 1); ++k) {
      Vec velocity = velocity_on(k, time);
      if (eddies_) velocity = velocity + norm(velocity) * eddy;
      const double weight = links_.weight(links_[k]);
      const Vec& step = links_.step(links_[k]);
      terms_[k] = {static_cast<Real>(ladd_term(weight, step, velocity)),
                   kinetic_term(weight, step, velocity)};
    }
  }

  void add_profile(const PatchView& where) {
    const CrossSection& section = *port_.section;
    for (Index k = 0; k < links_.size(); ++k)
      directions_[k] =
          1 / unit_ * (section.is_flat() ? section.axis() : section.normal_near(points_[k]));
    if (port_.profile == InletProfile::kPlug)
      return shapes_.assign(links_.size(), 1 / section.flow_area());
    const Case& setup = where.setup();
    const DevelopedProfile profile(section, setup.dimension, port_.flow_rate->depends_on_time());
    amplitudes_.resize(profile.shapes());
    shapes_.resize(links_.size() * profile.shapes());
    for (Index k = 0; k < links_.size(); ++k)
      profile.evaluate(points_[k], &shapes_[k * profile.shapes()]);
    if (profile.shapes() == 1) return;
    unsteady_.emplace(
        profile, setup.viscosity, std::ldexp(where.units().time_step, where.view.level),
        [&setup, this](double time) { return setup.ramp(time) * port_.inflow(time); });
  }

  /// In lattice units.
  [[nodiscard]] Vec velocity_on(Index link, double time) const {
    double speed = 0;
    for (std::size_t k = 0; k < amplitudes_.size(); ++k)
      speed += amplitudes_[k] * shapes_[link * amplitudes_.size() + k];
    return changing_ ? speed / unit_ * evaluate(changing_->own(), points_[link], time)
                     : speed * directions_[link];
  }

  int patch_;
  const Port& port_;
  double unit_;
  SurfaceLinks<Real> links_;
  std::vector<Vec> points_;
  std::vector<Vec> directions_;
  std::vector<Terms> terms_;
  /// Whether this step's velocities differ from those of `terms_`.
  bool has_changed_ = false;
  /// Indexed by link and then by amplitude.
  std::vector<double> shapes_;
  std::vector<double> amplitudes_{0};
  /// These serve a time-dependent flow rate and a time-dependent velocity, respectively.
  std::optional<UnsteadyModes> unsteady_;
  std::optional<PerThread<VectorFormula>> changing_;
  std::optional<InletEddies> eddies_;
};

}  // namespace

template <typename Real>
ConditionPointer<Real> make_inlet_port(const PatchView& where, const Port& port) {
  return std::make_unique<InletPort<Real>>(where, port);
}

template ConditionPointer<float> make_inlet_port(const PatchView&, const Port&);
template ConditionPointer<double> make_inlet_port(const PatchView&, const Port&);

}  // namespace knmesh
