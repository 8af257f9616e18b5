#include "solver/divergence.h"

#include "base/error.h"
#include "case/drive.h"

namespace knmesh {
namespace {

std::string incompressible_cause(const Solver& solver, int level) {
  const Model& model = solver.setup().model;
  const double relaxation_time = solver.units(level).relaxation_time;
  std::string remedies =
      fmt::format("a lower model.lattice_velocity (now {:g})", model.lattice_velocity);
  // The other remedies are for too little viscosity per cell.
  if (relaxation_time < 1) {
    remedies += solver.mesh().levels() == 1 ? ", more cells" : ", a finer mesh there";
    if (!model.is_robust()) remedies += ", model.collision = \"regularised\"";
    if (model.smagorinsky == 0) remedies += ", model.smagorinsky = 0.14";
    if (model.turbulence == Turbulence::kNone) remedies += ", model.turbulence = \"les\"";
  }
  return fmt::format(
      "the velocity exceeded the lattice's speed of sound. The relaxation time there is {:.5f}. "
      "Try {}; and check that flow.velocity is near the peak velocity of the flow",
      relaxation_time, remedies);
}

/// Empty unless the given pressures differ by more than the lattice can hold.
std::string pressure_cause(const Solver& solver) {
  const Case& setup = solver.setup();
  const double initial =
      setup.initial.pressure.pressure.is_constant() && !setup.initial.pressure.by_density
          ? setup.gauge_pressure(setup.initial.pressure, {})
          : 0;
  for (const OpenPatch& open : open_patches(setup)) {
    if (!open.is_outlet()) continue;
    const double pressure = mean_gauge_pressure(setup, open);
    if (std::abs(pressure - initial) < 0.5 * solver.units().pressure) continue;
    return fmt::format(
        "the pressure {:g} on '{}' is too far from the initial pressure of {:g}: the difference "
        "would drive a flow far faster than "
        "flow.velocity. Check those pressures and flow.density, or lower model.lattice_velocity",
        pressure + setup.pressure_datum, open.name, initial + setup.pressure_datum);
  }
  return "";
}

std::string cause(const Solver& solver, int level) {
  const Model& model = solver.setup().model;
  if (model.fluid() == Fluid::kCompressible) {
    return fmt::format(
        "the lattice has no equilibrium for the gas there. {} (now {:g}). A higher flow.viscosity "
        "also helps",
        kGasLimits, model.lattice_velocity);
  }
  if (model.fluid() == Fluid::kTwoPhase) {
    return fmt::format(
        "the density fell to zero or the velocity exceeded the speed of sound. Try a weaker "
        "model.shan_chen, a smoother initial.density, or a relaxation time nearer 1 (now {:.5f})",
        solver.units().relaxation_time);
  }
  const std::string pressure = pressure_cause(solver);
  return pressure.empty() ? incompressible_cause(solver, level) : pressure;
}

}  // namespace

void report_divergence(const Solver& solver, int level, const Cell& cell, double time) {
  throw DivergenceError("the flow diverged at {} on level {}, at t = {} (step {}): {}",
                        solver.setup().place(solver.mesh().grid(level).centre(cell)), level,
                        solver.setup().units().format_time(time), solver.steps(),
                        cause(solver, level));
}

}  // namespace knmesh
