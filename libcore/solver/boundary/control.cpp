#include "solver/boundary/control.h"

#include <algorithm>
#include <utility>

#include "solver/boundary/ports/non_reflecting.h"

namespace knmesh {
namespace {

constexpr double kFeedbackRate = 0.25;

}  // namespace

BoundaryControl::BoundaryControl(const Case& setup, double coarsest_spacing,
                                 std::vector<PatchTally> responses)
    : setup_(setup),
      patches_(setup),
      units_(setup, coarsest_spacing),
      responses_(std::move(responses)),
      levels_(static_cast<int>(responses_.size()) / patches_.size()),
      steps_(setup, levels_),
      feedback_(responses_.size()),
      corrections_(responses_.size()),
      fed_back_(responses_.size()),
      applied_(responses_.size()) {
  for (const OpenPatch& open : open_patches(setup)) {
    if (open.is_outlet()) outlets_.push_back(open.patch);
  }
  for (const int patch : outlets_) {
    for (int level = 0; level < levels_; ++level)
      outlets_lag_ |= steps(level) > 1 && weight(level, patch) != 0;
  }
  for (const int patch : outlets_) {
    for (int level = 0; level < levels_; ++level)
      feedback_[at(level, patch)].is_final = outlets_lag_;
  }
  if (setup.has_resistances()) windkessels_.emplace(setup, units_);
  for (const Port& port : setup.ports) {
    const bool changes =
        port.flow_rate ? port.flow_rate->depends_on_time() : depends_on_time(port.velocity);
    flow_rates_.push_back(port.is_inlet && !changes ? std::optional(port.inflow(0)) : std::nullopt);
  }
}

void BoundaryControl::update(std::span<const PatchTally> tallies, double time,
                             std::span<PatchExchange> exchanges) {
  for (int level = 0; level < levels_; ++level) {
    for (int k = at(level, 0); k < at(level + 1, 0); ++k)
      applied_[k] = fed_back_[k] = steps(level) * feedback_[k].shift;
  }
  correct_wall_mass(tallies);
  double inflow = 0;
  for (int patch = 0; !patches_.is_wall(patch); ++patch) {
    // Mass that crosses a sound-absorbing slip wall must not count as a wave at the outlets.
    if (Patches::is_face(patch) && setup_.faces[patch].type == FaceType::kSlip) continue;
    const bool metered =
        patches_.is_port(patch) && setup_.ports[patch - Patches::kFirstPort].is_inlet;
    inflow += metered ? control_inlet(tallies, patch, time) : inflow_before_shifts(tallies, patch);
  }
  for (int level = 0; level < levels_; ++level) {
    for (int patch = patches_.first_wall(0); patch < patches_.size(); ++patch)
      inflow += volume(level) * tallies[at(level, patch)].rim_inflow.value();
  }
  windkessels_ ? follow_windkessels(tallies, inflow, time) : shift_outlets(tallies, inflow);
  for (int patch = 0; patch < patches_.size(); ++patch)
    exchanges[patch] = exchange_of(tallies, patch);
  if (std::ranges::any_of(setup_.faces, &Face::far_field)) follow_body_force(exchanges);
  for (const int patch : outlets_) {
    if (!patches_.is_port(patch)) continue;
    const double cells = setup_.ports[patch - Patches::kFirstPort].section->area() /
                         std::pow(units_.spacing, setup_.dimension - 1);
    for (int level = 0; level < levels_; ++level)
      feedback_[at(level, patch)].inflow_speed = exchanges[patch].inflow / cells;
  }
}

double BoundaryControl::weight(int level, int patch) const {
  return volume(level) * steps(level) * responses_[at(level, patch)].inflow.value();
}

double BoundaryControl::inflow_before_shifts(std::span<const PatchTally> tallies, int patch) const {
  double sum = 0;
  for (int level = 0; level < levels_; ++level)
    sum += volume(level) * tallies[at(level, patch)].inflow.value();
  return sum;
}

void BoundaryControl::set_shift(int level, int patch, double shift) {
  const int k = at(level, patch);
  corrections_[k] = steps(level) * shift - std::exchange(applied_[k], steps(level) * shift);
  if (steps(level) > 1) feedback_[k].shift = shift;
}

/// The inflow responds to the shift, so without relaxation the patch could pump sound waves.
void BoundaryControl::set_relaxed_shift(int level, int patch, double shift) {
  const double relaxed = std::lerp(feedback_[at(level, patch)].shift, shift, kFeedbackRate);
  set_shift(level, patch, shift);
  feedback_[at(level, patch)].shift = relaxed;
}

void BoundaryControl::correct_wall_mass(std::span<const PatchTally> tallies) {
  for (int body = 0; body < std::ssize(setup_.bodies); ++body) {
    const int first = patches_.first_wall(body);
    const int end = patches_.first_wall(body + 1);
    for (int level = 0; level < levels_; ++level) {
      double leakage = 0;
      double total = 0;
      for (int patch = first; patch < end; ++patch) {
        leakage += volume(level) * tallies[at(level, patch)].inflow.value();
        total += weight(level, patch);
      }
      const double shift = total == 0 ? 0 : -leakage / total;
      for (int patch = first; patch < end; ++patch) set_relaxed_shift(level, patch, shift);
    }
  }
}

double BoundaryControl::control_inlet(std::span<const PatchTally> tallies, int patch, double time) {
  const double inflow = inflow_before_shifts(tallies, patch);
  double total = 0;
  for (int level = 0; level < levels_; ++level) total += weight(level, patch);
  if (total == 0) return inflow;
  const int port = patch - Patches::kFirstPort;
  const double flow_rate = flow_rates_[port] ? *flow_rates_[port] : setup_.ports[port].inflow(time);
  const double wanted =
      setup_.ramp(time) * flow_rate * units_.time_step / std::pow(units_.spacing, setup_.dimension);
  for (int level = 0; level < levels_; ++level) {
    const double shift = (wanted - inflow) / total;
    steps(level) > 1 ? set_relaxed_shift(level, patch, shift) : set_shift(level, patch, shift);
  }
  return wanted;
}

std::vector<OutletSums> BoundaryControl::outlet_sums(std::span<const PatchTally> tallies) const {
  std::vector<OutletSums> sums;
  for (const int patch : outlets_) {
    OutletSums& outlet = sums.emplace_back();
    outlet.zero_gradient =
        Patches::is_face(patch) && setup_.faces[patch].outlet == OutletMethod::kZeroGradient;
    for (int level = 0; level < levels_; ++level) {
      outlet.weight += weight(level, patch);
      outlet.graded_weight += std::ldexp(weight(level, patch), -level);
      outlet.deficit += volume(level) * tallies[at(level, patch)].deficit.value();
    }
  }
  return sums;
}

void BoundaryControl::shift_outlet(int patch, const OutletShift& shift) {
  if (!outlets_lag_) set_shift(0, patch, shift.on_level(0));
  for (int level = 0; outlets_lag_ && level < levels_; ++level)
    feedback_[at(level, patch)].shift = shift.on_level(level);
}

void BoundaryControl::shift_outlets(std::span<const PatchTally> tallies, double inflow) {
  const std::vector<OutletSums> sums = outlet_sums(tallies);
  const std::vector<OutletShift> shifts = outlet_shifts(sums, inflow);
  for (std::size_t k = 0; k < outlets_.size(); ++k) {
    if (!sums[k].zero_gradient) outlet_shift_ = shifts[k].fixed;
    shift_outlet(outlets_[k], shifts[k]);
  }
}

void BoundaryControl::follow_windkessels(std::span<const PatchTally> tallies, double inflow,
                                         double time) {
  const std::vector<OutletSums> sums = outlet_sums(tallies);
  const auto shift_all = [&] {
    for (std::size_t k = 0; k < outlets_.size(); ++k) {
      const double own = inflow_before_shifts(tallies, outlets_[k]);
      shift_outlet(outlets_[k], {windkessels_->shift(k, sums[k].weight, own)});
    }
  };
  if (!outlets_lag_) shift_all();
  std::vector<double> outflows;
  for (const int patch : outlets_) {
    outflows.push_back(-exchange_of(tallies, patch).inflow);
    inflow -= inflow_before_shifts(tallies, patch);
  }
  outlet_shift_ = windkessels_->update(sums, outflows, inflow, time);
  if (outlets_lag_) shift_all();
}

/// The mean is over the time in which sound crosses the domain. A faster response would let the
/// inlets amplify the sound that the body reflects.
void BoundaryControl::follow_body_force(std::span<const PatchExchange> exchanges) {
  Vec momentum{};
  for (int patch = patches_.first_wall(0); patch < patches_.size(); ++patch)
    momentum = momentum + exchanges[patch].momentum;
  for (int face = 0; face < 6; ++face) {
    if (!setup_.faces[face].is_symmetry) continue;
    momentum = 2 * momentum;
    momentum[face / 2] = 0;
  }
  const double crossing =
      std::ranges::max(setup_.size) / units_.spacing / std::sqrt(kSoundSpeedSquared);
  steps_in_mean_ = std::min(steps_in_mean_ + 1, crossing);
  const Vec force = square(units_.velocity * units_.spacing) * momentum;
  body_force_ = body_force_ + 1 / steps_in_mean_ * (force - body_force_);
  share_body_force();
}

void BoundaryControl::share_body_force() {
  for (int level = 0; level < levels_; ++level) {
    for (int face = 0; face < Patches::kFirstPort; ++face)
      feedback_[at(level, face)].body_force = body_force_;
  }
}

PatchExchange BoundaryControl::exchange_of(std::span<const PatchTally> tallies, int patch) const {
  PatchExchange sum;
  double total = 0;
  for (int level = 0; level < levels_; ++level) {
    const PatchTally& tally = tallies[at(level, patch)];
    const PatchTally& response = responses_[at(level, patch)];
    const double shift = applied_[at(level, patch)];
    const double shifted_in = shift * response.inflow.value() + tally.impedance_inflow.value();
    sum.inflow += volume(level) * (tally.inflow.value() + shifted_in);
    sum.rim_inflow += volume(level) * tally.rim_inflow.value();
    sum.leak += volume(level) * tally.inflow.value();
    sum.density += volume(level) * (tally.density.value() + shifted_in);
    total += volume(level) * steps(level) * response.density.value();
    // A wall's correction carries no momentum.
    const double pushed = fed_back_[at(level, patch)];
    sum.momentum = sum.momentum + volume(level) * (value_of(tally.momentum) +
                                                   pushed * value_of(response.momentum));
    sum.moment = sum.moment + std::ldexp(volume(level), -level) *
                                  (value_of(tally.moment) + pushed * value_of(response.moment));
  }
  sum.density = total > 0 ? sum.density / total : 0;
  return sum;
}

void BoundaryControl::serialise(BoundaryHistory& history) {
  for (int level = 0; level < levels_; ++level) {
    for (int patch = 0; patch < patches_.size(); ++patch) {
      Feedback& own = feedback_[at(level, patch)];
      history.serialise_whole(level, patch, 0, own.shift);
      history.serialise_whole(level, patch, 1, own.inflow_speed);
    }
  }
  history.serialise_whole(0, 0, 2, steps_in_mean_);
  for (int axis = 0; axis < 3; ++axis) history.serialise_whole(0, 0, 3 + axis, body_force_[axis]);
  history.serialise_whole(0, 0, 6, outlet_shift_);
  if (windkessels_) windkessels_->serialise(history, outlets_);
  share_body_force();
}

}  // namespace knmesh
