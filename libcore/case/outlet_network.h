#pragma once

#include <span>
#include <vector>

#include "case/case.h"

namespace knmesh {

/// The Windkessels beyond all outlet ports of a case, in its units. Pressures are relative to the
/// reference pressure. An outlet without a Windkessel has one of zero resistance.
///
/// The pressure that the outlets have in common drives no flow, but is often a hundred times the
/// drop along the vessel. It is therefore an unknown of its own, the *level*, which the lattice
/// never sees.
class OutletNetwork {
 public:
  /// How the vessel acts on an outlet: above the level, its pressure there is `pressure` minus
  /// `impedance` times the outflow.
  struct Source {
    double pressure = 0;
    double impedance = 0;
  };

  /// The capacitors start as they are in the periodic state of a vessel that has no resistance.
  /// `setup` must outlive this.
  explicit OutletNetwork(const Case& setup);

  /// Advances by `step` around `time`, and returns the outflows, which sum to `inflow`.
  std::vector<double> advance(std::span<const Source> sources, double inflow, double time,
                              double step);

  // The state.
  double level = 0;
  std::vector<double> capacitor_pressures;

 private:
  /// An outlet's pressure at the end of a step is `pressure` plus `impedance` times its outflow.
  [[nodiscard]] std::vector<Source> loads(double time, double step) const;
  /// Sets the level, and returns the outflows.
  std::vector<double> solve(std::span<const Source> loads, std::span<const Source> sources,
                            double inflow);
  void charge(std::span<const double> outflows, double step);
  [[nodiscard]] double full_inflow(double time) const;

  const Case& setup_;
  std::vector<const Port*> outlets_;
  /// A vessel without resistance.
  std::vector<Source> ideal_;
  double face_inflow_ = 0;
};

}  // namespace knmesh
