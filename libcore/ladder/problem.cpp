#include "ladder/problem.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/error.h"
#include "case/body_sizes.h"
#include "case/drive.h"
#include "case/units.h"

namespace knmesh {
namespace {

/// The Reynolds numbers from which a wake is turbulent, and the flow in a duct or a box.
constexpr double kTurbulentWake = 1000;
constexpr double kTurbulentDuct = 2500;

/// That of the goal's body, or else the median of those with fluid around them.
std::optional<double> body_scale(const Problem& problem) {
  const Case& setup = problem.setup;
  if (problem.goal.is_of_body() && !setup.bodies[problem.goal.of].solid.fluid_inside())
    return flow_scale(setup, setup.bodies[problem.goal.of]);
  std::vector<double> scales;
  for (const Body& body : setup.bodies) {
    if (!body.solid.fluid_inside()) scales.push_back(flow_scale(setup, body));
  }
  if (scales.empty()) return {};
  std::ranges::sort(scales);
  return scales[scales.size() / 2];
}

/// The least width of the space that holds the fluid.
double passage_width(const Case& setup) {
  const std::array<bool, 3> periodic = setup.domain().periodic;
  double width = std::ranges::max(setup.size);
  for (int axis = 0; axis < setup.dimension; ++axis) {
    if (periodic[axis]) continue;
    width = std::min(width, setup.size[axis]);
    for (const Body& body : setup.bodies) {
      if (body.solid.fluid_inside())
        width = std::min(width, bounds_in_domain(setup, body).extent()[axis]);
    }
  }
  for (const Port& port : setup.ports) {
    const double area = port.section->area();
    // A small side branch may have half as many cells as the main passage.
    width =
        std::min(width, 2 * (setup.dimension == 2 ? area : std::sqrt(4 * area / std::numbers::pi)));
  }
  return width;
}

/// About one cell in the boundary layer.
double cells_across(const Case& setup, double size, double per_root, const Interval& range) {
  const double reynolds = setup.velocity * size / setup.viscosity;
  return std::clamp(per_root * std::sqrt(reynolds), range.low, range.high);
}

bool has_pressure_by_density(const Case& setup) {
  const PressureFormula& initial = setup.initial.pressure;
  return (initial.by_density && !initial.density.is_constant()) ||
         std::ranges::any_of(open_patches(setup), [&](const OpenPatch& open) {
           return open.is_outlet() && open.pressure->by_density &&
                  mean_gauge_pressure(setup, open) != 0;
         });
}

double safe_lattice_velocity(const Case& setup, bool is_external) {
  constexpr double kUsual = 0.1;
  constexpr double kFastestWall = 0.15;
  constexpr double kMostDensityChange = 0.1;
  const double velocity = std::min(kUsual, kFastestWall * setup.velocity / top_wall_speed(setup));
  if (is_external || !has_outlet(setup)) return velocity;
  // The pressure that drives Poiseuille's flow through a duct is a change of the lattice's density.
  const double fall = 32 * std::ranges::max(setup.size) / setup.length / setup.reynolds();
  return std::min(velocity, std::sqrt(kMostDensityChange * kSoundSpeedSquared / fall));
}

}  // namespace

Scales::Scales(const Problem& problem) {
  const Case& setup = problem.setup;
  const std::optional<double> body = body_scale(problem);
  is_external = problem.goal.is_of_body() && !setup.bodies[problem.goal.of].solid.fluid_inside();
  is_transient = knmesh::is_transient(setup);
  const double reynolds = setup.velocity * body.value_or(setup.length) / setup.viscosity;
  is_turbulent =
      reynolds > (has_body_in_stream(setup) ? kTurbulentWake : kTurbulentDuct) &&
      (problem.has_turbulence_model ? setup.model.has_subgrid_model() : setup.dimension == 3);
  keeps_lattice_velocity = problem.has_lattice_velocity || has_pressure_by_density(setup);

  const double width = passage_width(setup);
  const double inner = std::min(width, setup.length);
  double spacing = has_stream(setup)
                       ? inner / cells_across(setup, inner, 0.15, {8, is_turbulent ? 12.0 : 24.0})
                       : inner / cells_across(setup, inner, 0.75, {16, 48});
  if (body) {
    const double on_body = *body / cells_across(setup, *body, 0.25, {8, 16});
    spacing = is_external || has_stream(setup) ? std::min(on_body, width / 8)
                                               : std::min(on_body, spacing);
  }
  first_resolution = setup.length / spacing;
  first_base = setup.length / (body ? std::max(std::min(*body, width / 8), spacing) : 2 * spacing);
  if (body) {
    // An interface within the boundary layer shifts the drag by a percent or more, and erratically.
    const double layer = *body * std::min(4.5 / std::sqrt(reynolds), 0.45);
    first_wall_buffer = std::max(layer / spacing, 3.0);
  }
  // A thick boundary layer's buffer holds most of what the forces feel. Beside a thin one, the
  // separated shear layers need the finest level too.
  if (is_external) finest_from = std::clamp(40 / std::sqrt(reynolds), 0.7, 2.5);
  const std::optional<double> unit = least_resolution(setup);
  if (!unit)
    throw InputError(
        "no cell size divides every side of the domain into whole cells; use rounder numbers in "
        "domain.size");
  base_unit = *unit;
  time_scale = std::min(1.0, setup.reynolds() / 4);
  lattice_velocity = keeps_lattice_velocity ? setup.model.lattice_velocity
                                            : safe_lattice_velocity(setup, is_external);
}

double acoustic_time(const Case& setup, double lattice_velocity) {
  return std::ranges::max(setup.size) / setup.length * lattice_velocity /
         std::sqrt(kSoundSpeedSquared);
}

}  // namespace knmesh
