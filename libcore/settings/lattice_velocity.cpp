#include "settings/lattice_velocity.h"

#include <algorithm>
#include <numbers>

#include "case/body_sizes.h"
#include "case/drive.h"
#include "settings/model.h"
#include "settings/run_length.h"

namespace knmesh {
namespace {

constexpr double kFreeStreamVelocity = 0.1;

struct Allowances {
  /// The highest speed of a wall or an inlet, in lattice units.
  double wall_speed;
  /// The phase, in radians, that a pulse gains while sound crosses the domain.
  double phase;
};

/// The largest difference of pressure to expect, in units of density times velocity squared.
double expected_pressure_drop(const Case& setup, bool is_external) {
  if (!has_outlet(setup)) return 0;
  // This is Poiseuille flow along a duct.
  double drop =
      is_external ? 0 : 32 * std::ranges::max(setup.size) / setup.length / setup.reynolds();
  for (const OpenPatch& open : open_patches(setup)) {
    if (open.is_outlet() && !setup.has_resistances())
      drop = std::max(drop, mean_gauge_pressure(setup, open) / (2 * setup.dynamic_pressure()));
  }
  return drop;
}

VelocityLimit lowest_limit(const Case& setup, bool is_external, const Allowances& allowed) {
  constexpr double kMaxDensityChange = 0.1;
  VelocityLimit limit{allowed.wall_speed * setup.velocity / top_wall_speed(setup),
                      "since a wall or an inlet is faster than flow.velocity"};
  limit.lower_to({std::sqrt(kMaxDensityChange * kSoundSpeedSquared /
                            expected_pressure_drop(setup, is_external)),
                  "so that the pressure drop hardly compresses the fluid"});
  if (!open_patches(setup).empty()) {
    const double phase = drive_frequency(setup) * setup.time_unit() * acoustic_time(setup, 1);
    limit.lower_to({allowed.phase / phase,
                    "so that sound crosses the domain in a small part of the flow's period"});
  }
  return limit;
}

/// Whether a body is in a stream that has no side walls to hold its sound in.
bool is_free_stream(const Case& setup) {
  return has_body_in_stream(setup) && faces_of(setup, FaceType::kInlet).any() &&
         std::ranges::none_of(setup.bodies,
                              [](const Body& body) { return body.solid.fluid_inside(); }) &&
         std::ranges::any_of(setup.faces, [](const Face& face) {
           return face.type == FaceType::kSlip || face.far_field;
         });
}

}  // namespace

bool has_pressure_by_density(const Case& setup) {
  const PressureFormula& initial = setup.initial.pressure;
  return (initial.by_density && !initial.density.is_constant()) ||
         std::ranges::any_of(open_patches(setup), [&](const OpenPatch& open) {
           return open.is_outlet() && open.pressure->by_density &&
                  mean_gauge_pressure(setup, open) != 0;
         });
}

bool may_choose_lattice_velocity(const Case& setup) {
  return setup.automatic.contains(kLatticeVelocityKey) && !has_pressure_by_density(setup);
}

double safe_lattice_velocity(const Case& setup, bool is_external, bool is_steady) {
  // A quarter of a wavelength would resonate, so the meshes start from half of that.
  constexpr Allowances kForStudy{0.15, std::numbers::pi / 4};
  // A steady flow has no sound, so it may be as fast as a wall.
  return std::min(is_steady ? kForStudy.wall_speed : kFreeStreamVelocity,
                  lowest_limit(setup, is_external, kForStudy).velocity);
}

VelocityLimit default_lattice_velocity(const Case& setup, const Mesh& mesh) {
  // A pulse grows by half the square of its phase across the domain, which is then 0.7%.
  constexpr Allowances kForRun{0.1, 0.12};
  // The compressibility error of an oscillating lift is then about 0.5% (docs/validation.md).
  constexpr double kPeakWithShedding = 0.035;
  const bool is_external = has_body_in_stream(setup);
  VelocityLimit limit{Model().lattice_velocity, ""};
  if (is_free_stream(setup)) {
    // A 2D body speeds the stream up more, and its run is cheap.
    if (setup.dimension == 3)
      limit = {kFreeStreamVelocity, "which is accurate enough in a free stream"};
  } else if (may_shed_vortices(setup)) {
    limit.lower_to({kPeakWithShedding / std::max(top_wall_speed(setup) / setup.velocity, 1.0),
                    "since the forces of vortex shedding are sensitive to the Mach number"});
  }
  limit.lower_to(lowest_limit(setup, is_external, kForRun));
  // TRT gives a steady flow between walls at any relaxation time.
  Case trial = setup;
  trial.model.lattice_velocity = limit.velocity;
  choose_collision(trial, mesh.grid(0).spacing, mesh.levels());
  if (trial.model.collision != Collision::kTrt || !open_patches(setup).empty() ||
      is_transient(setup)) {
    const double spacing = mesh.grid(mesh.finest_used_level()).spacing;
    limit.lower_to({viscous_lattice_velocity(setup, setup.length / spacing),
                    "so that the relaxation time of this viscous flow is at most 1.5"});
  }
  return limit;
}

double viscous_lattice_velocity(const FlowParameters& flow, double resolution) {
  constexpr double kLatticeViscosity = 1.0 / 3;
  return kLatticeViscosity * flow.reynolds() / resolution;
}

double gas_lattice_velocity(const Case& setup, const RejectState& reject) {
  constexpr int kSamplesAcross = 32;
  std::vector<double> temperatures;
  for (int row = 0; row < kSamplesAcross; ++row) {
    for (int column = 0; column < kSamplesAcross; ++column) {
      const Vec point{(column + 0.5) / kSamplesAcross * setup.size[0],
                      (row + 0.5) / kSamplesAcross * setup.size[1]};
      const double pressure = setup.initial.pressure.pressure(point);
      const double density = setup.initial.pressure.density(point);
      if (pressure <= 0 || density <= 0) reject(pressure <= 0 ? "pressure" : "density", point);
      temperatures.push_back(pressure / density);
    }
  }
  const auto [least, most] = std::ranges::minmax(temperatures);
  return setup.velocity * std::sqrt(kGasTemperature / std::sqrt(least * most));
}

}  // namespace knmesh
