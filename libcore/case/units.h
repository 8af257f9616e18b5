#pragma once

#include <optional>
#include <string_view>

#include "base/vec.h"
#include "case/model.h"

namespace knmesh {

struct Case;

/// The squared speed of sound in lattice units.
inline constexpr double kSoundSpeedSquared = 1.0 / 3;

/// The pressure over the density, in lattice units, at which D2Q49 is most stable.
inline constexpr double kGasTemperature = 0.7;

/// Converts between the case's units and the lattice units of one level. Scaling is acoustic:
/// only `spacing`, `time_step` and `relaxation_time` differ between levels.
struct LatticeUnits {
  LatticeUnits(const Case& setup, double cell_size);

  /// f_neq is proportional to this.
  [[nodiscard]] double non_equilibrium_scale() const { return relaxation_time * time_step; }
  [[nodiscard]] double viscosity() const { return kSoundSpeedSquared * (relaxation_time - 0.5); }

  double spacing;
  /// One lattice unit of velocity, in the case's units.
  double velocity;
  double time_step;
  /// The pressure, in the case's units, that goes with a unit of excess density.
  double pressure;
  /// In time steps, without any subgrid viscosity.
  double relaxation_time;
};

double mach_number(const Model& model);

/// The cells along each axis at `resolution` cells per reference length, if they are whole.
std::optional<Cell> whole_cells(const Case& setup, double resolution);

/// The least resolution that gives whole cells, if any does. Its multiples do too.
std::optional<double> least_resolution(const Case& setup);

/// As `whole_cells`, but throws an InputError that names `key` and a resolution that fits.
Cell cells_across(const Case& setup, double resolution, std::string_view key);

}  // namespace knmesh
