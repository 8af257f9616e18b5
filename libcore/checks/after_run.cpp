#include "callbacks/speed_guard.h"
#include "callbacks/symmetry_breaker.h"
#include "case/body_sizes.h"
#include "case/drive.h"
#include "case/level_steps.h"
#include "checks/checks.h"
#include "results/time_series.h"
#include "settings/model.h"
#include "settings/run_length.h"

namespace knmesh {
namespace {

/// Warns if inlets have filled or drained a domain that has no outlet.
Warnings check_flow_balance(const Solver& solver) {
  const Case& setup = solver.setup();
  const double change = solver.density_let_in();
  if (has_outlet(setup) || open_patches(setup).empty() || std::abs(change) < 0.01) return {};
  double in = 0;
  double out = 0;
  for (const OpenPatch& open : open_patches(setup)) {
    const double rate = solver.throughflow(open.patch).flow_rate;
    (rate > 0 ? in : out) += std::abs(rate);
  }
  return {
      {codes::kFlowImbalance,
       "the inflow and the outflow do not balance ({:.5g} and {:.5g} at the end), so the density "
       "has {} by {:.2g}% and the pressure drifts with it; change one of the inlets to an outlet",
       in, out, change > 0 ? "risen" : "fallen", 100 * std::abs(change)}};
}

/// Warns if acoustic waves unbalance the inflow and the outflow in the second half of the run.
Warnings check_compressibility(const Case& setup, const Records& records) {
  const std::vector<Series> ports = port_series(setup, records);
  if (setup.ports.empty() || !has_outlet(setup) || ports.empty()) return {};
  const std::vector<double>& times = ports[0].column("time");
  double through = 0;
  double stored = 0;
  for (std::size_t row = 0; row < times.size(); ++row) {
    if (times[row] < times.back() / 2) continue;
    double net = 0;
    for (const Series& port : ports) {
      net += port.column("flow_rate")[row];
      through = std::max(through, std::abs(port.column("flow_rate")[row]));
    }
    stored = std::max(stored, std::abs(net));
  }
  if (stored <= 0.05 * through) return {};
  return {{codes::kCompressibility,
           "in the second half of the run, the inflow and the outflow differed by up to {:.0f}%, "
           "because the lattice Boltzmann method is weakly compressible. If the flow pulsates, "
           "halve model.lattice_velocity (now {:g}), which divides the difference by four; "
           "otherwise raise time.end",
           100 * stored / through, setup.model.lattice_velocity}};
}

/// For a time-averaged flow past a body, the forces show whether the run was long enough.
bool may_stay_unsteady(const Case& setup, const RunSummary& summary) {
  return summary.samples > 0 && has_stream(setup) && !setup.bodies.empty();
}

/// Whether the time averages of a periodic drive are over whole cycles, which leaves no error.
bool has_whole_cycles(const Case& setup, const RunSummary& summary) {
  if (setup.period == 0 || !setup.time.average_from) return false;
  const double cycles =
      (summary.time - *setup.time.average_from) * setup.time_unit() / setup.period;
  return cycles > 0.5 && std::abs(cycles - std::round(cycles)) < 0.01;
}

Warning not_steady(const Case& setup, double tolerance, const RunSummary& summary) {
  std::string reason = "raise time.end, or set time.average_from if the flow is unsteady";
  if (summary.change && *summary.change < tolerance) {
    if (summary.change_is_rising) {
      reason =
          "the rate of change is below that tolerance but growing, as in an unstable flow; raise "
          "time.end";
    } else if (!has_constant_drive(setup, std::max(summary.time - 2, 0.0))) {
      reason =
          "the rate of change is below that tolerance, but the boundary conditions or the body "
          "force were still changing; raise time.end";
    } else {
      reason =
          "the last convergence check passed, but two in a row are needed; raise time.end by 1";
    }
  }
  return {codes::kNotSteady,
          "the flow reached time.end before it was steady to within time.steady = {:g}: {}",
          tolerance, reason};
}

/// Warns if the flow or its time averages are not yet stationary.
Warnings check_development(const Case& setup, const RunSummary& summary, const Records& records) {
  if (summary.converged) return {};
  Warnings result = check_forces(setup, records);
  const double most = summary.samples > 0 || summary.perturbed_at ? 0.05 : 0.003;
  if (result.empty() && summary.mean_velocity_change > most &&
      has_constant_drive(setup, summary.time / 2)) {
    warn(result, {codes::kStillDeveloping,
                  "the mean velocity has not converged: it changed by {:.2g}% in the last tenth of "
                  "the run; raise time.end",
                  100 * summary.mean_velocity_change});
  }
  if (setup.time.steady && !may_stay_unsteady(setup, summary))
    result.push_back(not_steady(setup, *setup.time.steady, summary));
  return result;
}

Warnings check_mass_correction(const RunSummary& summary) {
  constexpr double kMostLeak = 0.02;
  Warnings result;
  if (const double fraction = summary.mass_correction.value_or(0); fraction > kMostLeak) {
    warn(
        result,
        {codes::kMassCorrection,
         "the global mass correction amounts to {:.2g}% of the reference flow rate, so the flow is "
         "not resolved at the level interfaces; raise mesh.base, mesh.budget or mesh.wall_buffer",
         100 * fraction});
  }
  if (const double fraction = summary.body_leak.value_or(0); fraction > kMostLeak) {
    warn(result, {codes::kWallLeak,
                  "the mass leakage through the wall of a body is {:.2g}% of the reference flow "
                  "rate, so the flow along that wall is not resolved (the mass was restored evenly "
                  "over the wall); use finer cells there",
                  100 * fraction});
  }
  return result;
}

/// The checks before a run, and the choice of its collision, take flow.velocity for the speed.
Warnings check_reference_velocity(const Solver& solver, const RunSummary& summary) {
  constexpr double kMostExcess = 4;
  const Case& setup = solver.setup();
  const double peak =
      summary.peak_mach_number.value_or(0) / mach_number(setup.model) * setup.velocity;
  const double cell_reynolds =
      peak * solver.mesh().grid(solver.mesh().finest_used_level()).spacing / setup.viscosity;
  if (peak <= kMostExcess * std::max(setup.velocity, top_wall_speed(setup)) ||
      cell_reynolds <= kMostExcess * kMostCellReynolds)
    return {};
  return {
      {codes::kCellReynolds,
       "the flow reaches {:.2g} times flow.velocity, and a cell Reynolds number of {:.3g}, so it "
       "may not be resolved; set flow.velocity to about {:.2g}, on which the model and the checks "
       "of the mesh depend",
       peak / setup.velocity, cell_reynolds, peak}};
}

Warnings check_local_steps(const Solver& solver) {
  const Case& setup = solver.setup();
  if (LevelSteps(setup, solver.mesh().levels()).last_in_step() == 0 || !has_stream(setup) ||
      !may_be_unstable(setup, find_reverse_flow(solver)))
    return {};
  return {{codes::kNotSteady,
           "the wake may be unstable, and time.local_steps would then hide or falsify its motion; "
           "run the case without that key"}};
}

}  // namespace

Warnings check_sensing_start(const Reader& input, const Solver& solver) {
  const Case& setup = input.setup();
  const RunSummary earlier = input.summary();
  if (has_stream(setup) && setup.initial.perturbation > 0 && !earlier.perturbed_at &&
      unbroken_symmetry(setup, find_reverse_flow(solver))) {
    return {{codes::kStillDeveloping,
             "the wake is still symmetric when the averaging of the sensors begins, and may become "
             "unstable later; first run the case to a later time.end"}};
  }
  if (earlier.converged) return {};
  for (const Warning& warning : check_forces(input.setup(), input.records())) {
    if (warning.is(codes::kStillDeveloping))
      return {{codes::kStillDeveloping, "the input run ended too soon: {}", warning.message}};
  }
  if (!setup.time.steady || may_stay_unsteady(setup, earlier)) return {};
  return {{codes::kNotSteady,
           "the flow was not yet steady to within time.steady = {:g} when the averaging of the "
           "sensors began; first run the case to a later time.end",
           *setup.time.steady}};
}

Warnings check_after_run(const Case& setup, RunEnd end, const Solver& solver,
                         const RunSummary& summary, const Records& records) {
  const bool sensing = end == RunEnd::kSensing;
  Warnings result = end == RunEnd::kCase ? check_development(setup, summary, records) : Warnings();
  if (!sensing && setup.time.average_from && summary.samples == 0 && summary.steps > 0)
    warn(result, {codes::kShortAverage,
                  "the run stopped before its first sample after time.average_from, so it has no "
                  "time averages"});
  if (summary.standard_error > 0.1 && end != RunEnd::kStoppingRule &&
      !has_whole_cycles(setup, summary)) {
    warn(result,
         {codes::kShortAverage,
          "the averaging window is too short, so the time averages may be off by {:.0f}%; {}",
          100 * summary.standard_error, sensing ? "raise time.average" : "raise time.end"});
  }
  if (const double mach = summary.peak_mach_number.value_or(0);
      mach > kMostLocalMachNumber && wall_mach_number(setup) <= kMostWallMachNumber) {
    warn(result, {codes::kMachNumber,
                  "the local Mach number reaches {:.2g}, so the compressibility error is large; "
                  "lower model.lattice_velocity from {:g} to {:.2g}",
                  mach, setup.model.lattice_velocity, setup.model.lattice_velocity * 0.2 / mach});
  }
  // A constriction may be far faster than its inlet. The limit for a stream allows for its peaks.
  if (!has_body_in_stream(setup) && check_real_mach_number(setup).empty()) {
    const double peak = summary.peak_mach_number.value_or(0) / mach_number(setup.model);
    append(result, check_real_mach_number(setup, peak * setup.velocity));
  }
  append(result, check_reference_velocity(solver, summary));
  append(result, check_mass_correction(summary));
  append(result, check_flow_balance(solver));
  if (end != RunEnd::kStoppingRule) append(result, check_local_steps(solver));
  if (end == RunEnd::kCase) append(result, check_compressibility(setup, records));
  return result;
}

Warning cycles_differ() {
  return {codes::kStillDeveloping,
          "the cycles still differ after {} of them; give time.end and time.average_from",
          kMostCycles};
}

Warnings warnings_of(const Reader& run) {
  if (const std::optional<Warnings> stored = run.warnings()) return *stored;
  Warnings warnings = check_before_run(run.setup(), run.mesh());
  if (!run.summary().converged) append(warnings, check_forces(run.setup(), run.records()));
  return warnings;
}

}  // namespace knmesh
