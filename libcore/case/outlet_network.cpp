#include "case/outlet_network.h"

#include <algorithm>
#include <cmath>

#include "case/drive.h"

namespace knmesh {
namespace {

/// The part of a capacitor's distance from its steady pressure that it makes up in a step.
double charging(const Windkessel& load, double step) {
  const double time_constant = load.distal * load.capacitance;
  return time_constant > 0 ? -std::expm1(-step / time_constant) : 1;
}

}  // namespace

OutletNetwork::OutletNetwork(const Case& setup) : setup_(setup) {
  double least = kInfinity;
  for (const Port& port : setup.ports) {
    if (port.is_inlet) continue;
    outlets_.push_back(&port);
    const double resistance = port.windkessel.proximal + port.windkessel.distal;
    if (resistance > 0) least = std::min(least, resistance);
  }
  // Outlets without resistance could not be solved for in a vessel that has none at all.
  ideal_.assign(outlets_.size(), {0, 1e-6 * least});
  capacitor_pressures.resize(outlets_.size());
  for (const OpenPatch& open : open_patches(setup)) {
    if (Patches::is_face(open.patch)) face_inflow_ += mean_inflow(setup, open.patch).rate;
  }

  // A step without end gives the steady state. Its mean over a cycle is the periodic state's mean.
  const int instants = setup.period > 0 ? 1000 : 1;
  const double step = setup.period / instants;
  std::vector<double> inflows;
  std::vector<double> means(outlets_.size());
  for (int k = 0; k < instants; ++k) {
    inflows.push_back(full_inflow((k + 0.5) * step));
    charge(solve(loads((k + 0.5) * step, kInfinity), ideal_, inflows[k]), kInfinity);
    for (std::size_t n = 0; n < means.size(); ++n) means[n] += capacitor_pressures[n] / instants;
  }
  capacitor_pressures = means;
  // A capacitor that needs more cycles than this hardly leaves its mean.
  constexpr int kMostCycles = 100;
  double change = setup.period > 0 ? kInfinity : 0;
  for (int cycle = 0; cycle < kMostCycles && change > 1e-6 * std::abs(level); ++cycle) {
    const double before = level;
    for (int k = 0; k < instants; ++k)
      charge(solve(loads((k + 0.5) * step, step), ideal_, inflows[k]), step);
    change = std::abs(level - before);
  }
}

double OutletNetwork::full_inflow(double time) const {
  double sum = face_inflow_;
  for (const Port& port : setup_.ports) sum += port.is_inlet ? port.inflow(time) : 0;
  return sum;
}

std::vector<OutletNetwork::Source> OutletNetwork::loads(double time, double step) const {
  std::vector<Source> all;
  for (std::size_t k = 0; k < outlets_.size(); ++k) {
    const Port& port = *outlets_[k];
    const double part = charging(port.windkessel, step);
    all.push_back({setup_.gauge_pressure(port.pressure, port.section->centre(), time) +
                       (1 - part) * capacitor_pressures[k],
                   port.windkessel.proximal + part * port.windkessel.distal});
  }
  return all;
}

std::vector<double> OutletNetwork::solve(std::span<const Source> loads,
                                         std::span<const Source> sources, double inflow) {
  const auto outflow = [&](std::size_t k, double at_level) {
    return (at_level + sources[k].pressure - loads[k].pressure) /
           (loads[k].impedance + sources[k].impedance);
  };
  double conductance = 0;
  for (std::size_t k = 0; k < loads.size(); ++k) {
    inflow -= outflow(k, 0);
    conductance += 1 / (loads[k].impedance + sources[k].impedance);
  }
  level = inflow / conductance;
  std::vector<double> outflows(loads.size());
  for (std::size_t k = 0; k < loads.size(); ++k) outflows[k] = outflow(k, level);
  return outflows;
}

void OutletNetwork::charge(std::span<const double> outflows, double step) {
  for (std::size_t k = 0; k < outlets_.size(); ++k) {
    const Windkessel& load = outlets_[k]->windkessel;
    capacitor_pressures[k] =
        std::lerp(capacitor_pressures[k], load.distal * outflows[k], charging(load, step));
  }
}

std::vector<double> OutletNetwork::advance(std::span<const Source> sources, double inflow,
                                           double time, double step) {
  std::vector<Source> now = loads(time, step);
  // During the ramp, the flow that the vessel lacks bypasses it, so the capacitors keep their
  // state.
  const double ramp = setup_.ramp(time);
  std::vector<double> bypass(now.size());
  if (ramp < 1) {
    bypass = solve(now, ideal_, full_inflow(time));
    for (Source& load : now) load.pressure = std::lerp(level, load.pressure, ramp);
  }
  std::vector<double> outflows = solve(now, sources, inflow);
  for (std::size_t k = 0; k < now.size(); ++k) bypass[k] = (1 - ramp) * bypass[k] + outflows[k];
  charge(bypass, step);
  return outflows;
}

}  // namespace knmesh
