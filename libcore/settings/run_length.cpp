#include "settings/run_length.h"

#include <algorithm>
#include <numbers>

#include "case/drive.h"
#include "case/level_steps.h"
#include "case/wetted.h"

namespace knmesh {

double acoustic_time(const Case& setup, double lattice_velocity) {
  return std::ranges::max(setup.size) / setup.length * lattice_velocity /
         std::sqrt(kSoundSpeedSquared);
}

double crossing_time(const Case& setup, const Mesh& mesh) {
  return acoustic_time(setup, setup.model.lattice_velocity) /
         LevelSteps(setup, mesh.levels()).pace(0);
}

bool is_cyclic(const Case& setup) {
  return setup.period > 0 && setup.automatic.contains(kEndKey) && !setup.time.average_from;
}

bool is_transient(const Case& setup) {
  // A gauge pressure is relative to the lowest outlet, so outlets at one pressure drive nothing.
  const auto pushes = [&](const OpenPatch& open) {
    return open.is_outlet() &&
           (open.pressure->depends_on_time() || mean_gauge_pressure(setup, open) != 0);
  };
  const bool is_driven = !is_zero(setup.force) || setup.bulk_velocity ||
                         top_wall_speed(setup) > 0 ||
                         std::ranges::any_of(open_patches(setup), pushes);
  return !is_driven || !has_constant_drive(setup, setup.time.ramp);
}

double time_scale(const FlowParameters& flow) { return std::min(1.0, flow.reynolds() / 4); }

/// Viscosity damps the slowest mode between two walls H apart at the rate pi^2 nu / H^2, and in any
/// other passage of that width faster. The inlets add the rate at which they replace the fluid.
SlowestMode::SlowestMode(const Case& setup, const Mesh& mesh) {
  constexpr Index kSamples = 1000;
  const FaceSet walls = velocity_faces(setup);
  // The longest wave in a periodic box decays like the flow between walls half a side apart.
  const double farthest = std::ranges::max(setup.size) / 2;
  const LevelSteps steps(setup, mesh.levels());
  double widest = 0;
  const Index stride = mesh.cells() / kSamples | 1;
  for (Index number = 0; number < mesh.cells(); number += stride) {
    mesh.for_each_leaf(number, number + 1, [&](const Mesh::Leaf& leaf) {
      const Vec point = mesh.centre(leaf);
      double distance = farthest;
      for (int face = 0; face < 6; ++face) {
        if (walls[face]) distance = std::min(distance, norm(setup.on_face(point, face) - point));
      }
      const double slowing = 1 / std::sqrt(steps.pace(leaf.level));
      if (slowing * distance > widest)
        widest = std::max(widest, slowing * setup.wall_distance(point, distance));
    });
  }
  double of_box = 0;
  for (int axis = 0; axis < setup.dimension; ++axis)
    of_box += walls[2 * axis] && walls[2 * axis + 1] ? 1 / square(setup.size[axis]) : 0;
  const double viscous_rate = square(std::numbers::pi) * setup.viscosity *
                              std::max(1 / square(2 * widest + mesh.grid(0).spacing), of_box);
  double inflow = 0;
  for (const OpenPatch& open : open_patches(setup)) {
    if (open.is_outlet()) continue;
    inflow += std::max(dot(mean_inlet_velocity(setup, open.patch), open.normal), 0.0) *
              open_area(setup, mesh, open.patch);
  }
  double volume = 0;
  for (int level = 0; level < mesh.levels(); ++level) {
    volume += static_cast<double>(mesh.leaves(level).size()) *
              std::pow(mesh.grid(level).spacing, setup.dimension) / steps.pace(level);
  }
  by_viscosity = viscous_rate * setup.time_unit();
  by_inflow = inflow / volume * setup.time_unit();
}

double start_up_ramp(const Case& setup, double lattice_velocity) {
  // An inlet that starts abruptly sends an acoustic wave through the fluid, which decays slowly.
  const bool starts_at_rest = !open_patches(setup).empty() && is_zero(setup.initial.velocity);
  return std::max(setup.time.ramp, starts_at_rest ? 4 * acoustic_time(setup, lattice_velocity) : 0);
}

double sensing_window(const Case& setup, const Stationarity& flow) {
  // A wake sheds about once in five time units.
  constexpr double kIrregularWindow = 6;
  const std::array<double, kRegimeNames.size()> windows{
      0, flow.period, kIrregularWindow * time_scale(setup), setup.time.average};
  return windows[static_cast<int>(flow.regime)];
}

StoppingCriteria stopping_criteria(const Case& setup, double tolerance, bool is_turbulent,
                                   bool is_warm) {
  // A looser tolerance than this does not shorten an average, which would miss slow changes.
  constexpr double kLoosestIrregular = 0.05;
  // The fractions of the tolerance that are allowed for the iterative or statistical error. The
  // first must be small next to the differences between meshes, which are less than the tolerance.
  constexpr double kStationaryFraction = 0.04;
  constexpr double kLoosestFraction = 0.1;
  constexpr double kIrregularFraction = 0.2;
  constexpr double kTurbulentFraction = 0.4;
  return {.accuracy = kStationaryFraction * std::min(tolerance, kLoosestIrregular),
          .irregular_accuracy = (is_turbulent ? kTurbulentFraction : kIrregularFraction) *
                                std::min(tolerance, kLoosestIrregular),
          .loosest_accuracy = kLoosestFraction * tolerance,
          .is_turbulent = is_turbulent,
          .time_scale = time_scale(setup),
          .shortest = (is_warm ? 2 : 8) * time_scale(setup)};
}

StoppingCriteria for_acceleration(StoppingCriteria criteria, const Case& setup, double window) {
  // A whole window of plain steps confirms the last jump. Without a jump, the goal may stay flat
  // until a change has diffused to it from another wall. An inflow carries changes as in any run.
  const bool is_convective = criteria.time_scale == 1 && !open_patches(setup).empty();
  criteria.shortest_after_jump = std::max(window, is_convective ? criteria.shortest : 0);
  if (!is_convective) criteria.shortest = criteria.slowest_time;
  criteria.time_scale = std::min(criteria.time_scale, window / 2);
  criteria.forget_settling();
  return criteria;
}

}  // namespace knmesh
