#pragma once

#include "case/outlet_network.h"
#include "solver/boundary/links/history.h"
#include "solver/boundary/ports/non_reflecting.h"

namespace knmesh {

/// Couples the outlets to their `OutletNetwork` through waves. Each outlet absorbs the wave that
/// leaves the vessel, and sends in the one that its Windkessel reflects. A reflection is never
/// larger than its wave, so no resistance and no delay can make this unstable.
///
/// The lattice's compression is kept from the network. It leaves as at any other outlets.
class Windkessels {
 public:
  /// `units` are those of the coarsest level. `setup` must outlive this.
  Windkessels(const Case& setup, const LatticeUnits& units);

  /// The shift of an outlet that has this `inflow` before any shift.
  [[nodiscard]] double shift(std::size_t outlet, double weight, double inflow) const;

  /// Finds the waves for the next step from the `outflows` of the last one, and from the mass that
  /// all other patches brought in. Returns the excess density of the lattice's outlets over the
  /// network's, apart from its level.
  double update(std::span<const OutletSums> outlets, std::span<const double> outflows,
                double inflow, double time);

  [[nodiscard]] double level() const { return network_.level; }

  /// `patches` are those of the outlets.
  void serialise(BoundaryHistory& history, std::span<const int> patches);

 private:
  LatticeUnits units_;
  double flow_unit_;
  OutletNetwork network_;
  /// For each outlet, its excess density minus its impedance times its outflow.
  std::vector<double> incoming_;
  /// This is 1 once the waves have been set from the flow.
  double has_waves_ = 0;
};

}  // namespace knmesh
