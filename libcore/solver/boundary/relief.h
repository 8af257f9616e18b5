#pragma once

#include <array>
#include <span>

#include "case/case.h"
#include "solver/boundary/tally.h"

namespace knmesh {

using FaceValues = std::array<double, 6>;

/// What the faces did to one level's leaves in its last step, in that level's lattice units.
struct FaceTotals {
  FaceTotals() = default;
  FaceTotals(const Tally& tally, double ramp);

  /// The mass that came in, before any shift of the outlets.
  double gain = 0;
  /// For each outlet, the mass that a unit shift of its density brings in.
  FaceValues weight{};
  /// The same, weighted by how far the cells' density is below the outlet's.
  FaceValues deficit{};

  /// The mass that came in once the outlets are shifted.
  [[nodiscard]] double gain_after(const FaceValues& shifts) const;
};

struct OutletShifts {
  /// Of a pressure outlet, on every level.
  FaceValues fixed{};
  /// Of a zero-gradient outlet, on the coarsest level. There a shift stands for a pressure
  /// gradient, so it goes with the spacing: any other would drive a flow between the levels, which
  /// grows.
  FaceValues per_cell{};

  [[nodiscard]] FaceValues on_level(int level) const;
};

/// How far to raise the density on each outlet, from the totals of all levels.
///
/// A zero-gradient outlet is raised until its mean pressure is the one asked for. Then all outlets
/// are raised alike, by the impedance of sound times the speed at which the domain loses mass.
/// Plane waves leave without an echo that way. An incompressible flow loses no mass, and a pressure
/// that is added everywhere would not change it in any case.
OutletShifts outlet_shifts(const Case& setup, std::span<const FaceTotals> levels);

}  // namespace knmesh
