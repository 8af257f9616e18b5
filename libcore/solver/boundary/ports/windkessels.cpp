#include "solver/boundary/ports/windkessels.h"

#include <cmath>

namespace knmesh {
namespace {

/// The excess density of a plane wave that carries a unit of mass through an outlet in a step.
double acoustic_impedance(double weight) {
  return 1 / (3 * std::sqrt(kSoundSpeedSquared) * weight);
}

}  // namespace

Windkessels::Windkessels(const Case& setup, const LatticeUnits& units)
    : units_(units),
      flow_unit_(units.velocity * std::pow(units.spacing, setup.dimension - 1)),
      network_(setup),
      incoming_(network_.capacitor_pressures.size()) {}

double Windkessels::shift(std::size_t outlet, double weight, double inflow) const {
  if (has_waves_ == 0) return 0;
  const double impedance = acoustic_impedance(weight);
  return (incoming_[outlet] - impedance * inflow) / (1 + impedance * weight);
}

double Windkessels::update(std::span<const OutletSums> outlets, std::span<const double> outflows,
                           double inflow, double time) {
  // Taking half of the change keeps a mode that changes sign at every step from being reflected.
  constexpr double kRate = 0.5;
  double weight = 0;
  for (const OutletSums& outlet : outlets) weight += outlet.weight;
  std::vector<double> outgoing;
  double mean = 0;
  for (std::size_t k = 0; k < outlets.size(); ++k) {
    const double impedance = acoustic_impedance(outlets[k].weight);
    if (has_waves_ == 0) incoming_[k] = -impedance * outflows[k];
    outgoing.push_back(incoming_[k] + 2 * impedance * outflows[k]);
    mean += outlets[k].weight / weight * outgoing[k];
  }
  has_waves_ = 1;
  // What the inflow does not explain of the mean wave is the sound of the lattice's compression.
  const double sound = mean - acoustic_impedance(weight) * inflow;
  std::vector<OutletNetwork::Source> sources;
  sources.reserve(outlets.size());
  for (std::size_t k = 0; k < outlets.size(); ++k) {
    sources.push_back({units_.pressure * (outgoing[k] - sound),
                       units_.pressure / flow_unit_ * acoustic_impedance(outlets[k].weight)});
  }
  const std::vector<double> flows =
      network_.advance(sources, flow_unit_ * inflow, time, units_.time_step);
  // The sound and the delay of the waves raise all outlets' pressures alike.
  double excess = 0;
  for (std::size_t k = 0; k < outlets.size(); ++k) {
    const double drop = sources[k].impedance * flows[k] / units_.pressure;
    const double wanted = sources[k].pressure / units_.pressure - drop;
    excess += outlets[k].weight / weight * ((incoming_[k] + outgoing[k]) / 2 - wanted);
    incoming_[k] = std::lerp(incoming_[k], wanted - drop, kRate);
  }
  return excess;
}

void Windkessels::serialise(BoundaryHistory& history, std::span<const int> patches) {
  // `BoundaryControl` uses the history indices 0 and 1.
  history.serialise_whole(0, patches[0], 2, has_waves_);
  history.serialise_whole(0, patches[0], 5, network_.level);
  for (std::size_t k = 0; k < patches.size(); ++k) {
    history.serialise_whole(0, patches[k], 3, incoming_[k]);
    history.serialise_whole(0, patches[k], 4, network_.capacitor_pressures[k]);
  }
}

}  // namespace knmesh
