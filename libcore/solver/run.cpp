#include "solver/run.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/progress.h"
#include "base/ranks.h"
#include "base/stopwatch.h"
#include "mesh/voxels.h"
#include "solver/footprint.h"
#include "solver/steady.h"

namespace knmesh {

Index steps_in(const Solver& solver, double duration) {
  const double steps = duration / solver.time_step();
  if (steps > 1e15) throw InputError("a time of {:g} would take {:.3g} steps", duration, steps);
  return std::llround(steps);
}

Index sample_stride(const Solver& solver) {
  const Index steps = steps_in(solver, solver.flow().time.sample_interval);
  return std::max<Index>(steps % 2 == 0 ? steps - 1 : steps, 1);
}

RunSummary advance(Solver& solver, Index steps, const RunOptions& options,
                   const std::function<bool()>& after_step) {
  steps = std::min(steps, options.most_steps.value_or(steps));
  const double first_excess = solver.mean_excess_density();
  const double first_let_in = solver.density_let_in();
  double updates = 0;
  RunSummary summary;
  Progress progress(options.label, !options.label.empty() && ranks::is_first());
  const Stopwatch clock;
  bool stop = false;
  for (Index done = 1; done <= steps && !stop; ++done) {
    solver.step();
    updates += solver.updates_per_step();
    if (options.observer) options.observer();
    stop = after_step();
    progress.update(static_cast<double>(done) / static_cast<double>(steps), solver.time(),
                    1e-6 * updates / clock.seconds());
  }
  if (updates > 0) {
    summary.seconds = ranks::greatest(clock.seconds());
    summary.mlups = 1e-6 * updates / summary.seconds;
  }
  solver.check();
  summary.steps = solver.steps();
  summary.time = solver.time();
  const double let_in = solver.density_let_in() - first_let_in;
  summary.mass_drift =
      std::abs(solver.mean_excess_density() - first_excess - let_in) / (1 + first_excess);
  return summary;
}

RunSummary run_to_end(Solver& solver, Statistics& statistics, const RunOptions& options) {
  const TimeSettings& time = solver.flow().time;
  const Index last = steps_in(solver, time.end);
  const Index first_sample = time.average_from ? steps_in(solver, *time.average_from) : last;
  const Index stride = sample_stride(solver);
  std::optional<SteadyMonitor> monitor;
  if (time.steady) monitor.emplace(solver, *time.steady);

  bool steady = false;
  RunSummary summary = advance(solver, last - solver.steps(), options, [&] {
    const Index step = solver.steps();
    if (step > first_sample && (last - step) % stride == 0) statistics.sample(solver);
    steady = monitor && monitor->is_steady();
    if (steady || step == last || !options.regrid) return steady;
    if (const std::optional<Remap> remap = options.regrid()) {
      statistics.carry(*remap);
      if (monitor) monitor->carry(*remap);
    }
    return false;
  });
  if (steady && time.average_from && statistics.samples() == 0) statistics.sample(solver);
  summary.converged = steady;
  if (monitor) summary.change = monitor->change();
  summary.samples = statistics.samples();
  return summary;
}

std::vector<std::string> cautions(const Solver& solver) {
  const Case& flow = solver.flow();
  const LatticeUnits finest = solver.units(solver.mesh().finest_used_level());
  const double cell_reynolds = flow.velocity * finest.spacing / flow.viscosity;
  const double mach = mach_number(flow.model) * std::max(top_wall_speed(flow) / flow.velocity, 1.0);
  std::vector<std::string> result =
      thin_parts(flow, solver.mesh().grid(solver.mesh().finest_used_level()));
  if (mach > 0.3) {
    result.push_back(
        fmt::format("the Mach number reaches {:.3g}, and above 0.3 its error is large; lower "
                    "model.lattice_velocity or raise flow.velocity",
                    mach));
  }
  if (finest.relaxation_time > 2) {
    result.push_back(
        fmt::format("the relaxation time reaches {:.3g}, and above 2 the fluid slips along walls; "
                    "lower model.lattice_velocity",
                    finest.relaxation_time));
  }
  // Smagorinsky's model keeps BGK from diverging, but not from ringing where levels meet.
  if (flow.model.collision == Collision::kBgk && cell_reynolds > 12 &&
      (flow.model.smagorinsky == 0 || solver.mesh().finest_used_level() > 0)) {
    result.push_back(
        fmt::format("at a cell Reynolds number of {:.3g}, BGK is likely to be noisy or to diverge; "
                    "use more cells or model.collision = \"regularised\"",
                    cell_reynolds));
  }
  return result;
}

double run_bytes(const Case& flow, const Mesh& mesh) {
  constexpr double kProcessBytes = 25e6;  // The program, its libraries and its file buffers.
  const int per_cell = (flow.time.steady ? SteadyMonitor::bytes_per_cell(flow) : 0) +
                       (flow.time.average_from ? Statistics::bytes_per_cell(flow.dimension) : 0);
  return kProcessBytes + solver_bytes(flow, mesh) + static_cast<double>(per_cell * mesh.cells());
}

}  // namespace knmesh
