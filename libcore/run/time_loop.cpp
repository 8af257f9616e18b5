#include "run/time_loop.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/progress.h"
#include "base/ranks.h"
#include "base/stopwatch.h"
#include "mesh/thin_parts.h"
#include "run/convergence.h"
#include "solver/footprint.h"

namespace knmesh {

namespace {

/// What a run's summary is measured against, and what it has cost.
class RunDiagnostics {
 public:
  explicit RunDiagnostics(const Solver& solver)
      : solver_(solver),
        keeps_energy_(solver.setup().model.fluid() == Fluid::kCompressible &&
                      faces_of(solver.setup(), FaceType::kOutlet).none()),
        first_excess_(solver.mean_excess_density()),
        first_let_in_(solver.density_let_in()),
        first_energy_(keeps_energy_ ? solver.mean_energy() : 0) {}

  void keep(Archive& archive) {
    archive.numbers("books", first_excess_, first_let_in_, first_energy_, updates_, seconds_);
  }

  void start_clock() { clock_ = Stopwatch(); }
  void stop_clock() { seconds_ += ranks::greatest(clock_.seconds()); }
  void add_step() { updates_ += solver_.updates_per_step(); }
  /// While the clock runs.
  [[nodiscard]] double mlups() const { return 1e-6 * updates_ / (seconds_ + clock_.seconds()); }

  [[nodiscard]] RunSummary summary() const {
    RunSummary summary;
    if (updates_ > 0) {
      summary.seconds = seconds_;
      summary.mlups = 1e-6 * updates_ / seconds_;
    }
    summary.steps = solver_.steps();
    summary.time = solver_.time();
    const double let_in = solver_.density_let_in() - first_let_in_;
    summary.mass_drift =
        std::abs(solver_.mean_excess_density() - first_excess_ - let_in) / (1 + first_excess_);
    if (keeps_energy_) summary.energy_drift = std::abs(solver_.mean_energy() / first_energy_ - 1);
    return summary;
  }

 private:
  const Solver& solver_;
  bool keeps_energy_;
  double first_excess_;
  double first_let_in_;
  double first_energy_;
  double updates_ = 0;
  double seconds_ = 0;
  Stopwatch clock_;
};

}  // namespace

Index steps_in(const Case& setup, const Grid& coarsest, double duration) {
  const double steps =
      duration / (LatticeUnits(setup, coarsest.spacing).time_step / setup.time_unit());
  if (steps > 1e15) throw InputError("a time of {:g} would take {:.3g} steps", duration, steps);
  return std::llround(steps);
}

Index sample_stride(const Solver& solver) {
  const Index steps = steps_in(solver, solver.setup().time.sample_interval);
  return std::max<Index>(steps % 2 == 0 ? steps - 1 : steps, 1);
}

RunSummary advance(Solver& solver, Index steps, const RunOptions& options, const RunTask& task) {
  const Index last =
      first_step(solver, options) + std::min(steps, options.most_steps.value_or(steps));
  if (options.resume != nullptr && solver.steps() > last) {
    throw InputError("the run to resume is at step {} already, and this one would end at step {}",
                     solver.steps(), last);
  }
  RunDiagnostics diagnostics(solver);
  const Keeper keep = [&](Archive& archive) {
    diagnostics.keep(archive);
    solver.keep(archive);
    if (task.keep) task.keep(archive);
    if (options.keep) options.keep(archive);
  };
  const auto save = [&](bool finished) {
    diagnostics.stop_clock();
    solver.check();
    RunSummary summary = diagnostics.summary();
    if (task.sum_up) task.sum_up(summary, finished);
    if (options.save) options.save(summary, keep, finished);
    diagnostics.start_clock();
    return summary;
  };
  if (options.resume != nullptr) keep(*options.resume);

  Progress progress(options.label, !options.label.empty() && ranks::is_first());
  const Index begin = solver.steps();
  bool stop = options.resume != nullptr && task.is_done && task.is_done();
  diagnostics.start_clock();
  while (!stop && solver.steps() < last) {
    solver.step();
    diagnostics.add_step();
    if (options.observer) options.observer();
    stop = task.after_step();
    progress.update(static_cast<double>(solver.steps() - begin) / static_cast<double>(last - begin),
                    solver.time(), diagnostics.mlups());
    if (stop || solver.steps() == last || !options.is_due || !options.is_due()) continue;
    progress.clear();
    save(false);
  }
  progress.clear();
  return save(true);
}

RunSummary run_to_end(Solver& solver, Statistics& statistics, const RunOptions& options) {
  const TimeSettings& time = solver.setup().time;
  const Index last = steps_in(solver, time.end);
  const Index first_sample = time.average_from ? steps_in(solver, *time.average_from) : last;
  const Index stride = sample_stride(solver);
  std::optional<ConvergenceMonitor> monitor;
  if (time.steady) monitor.emplace(solver, *time.steady);

  bool steady = false;
  RunTask task{[&] {
    const Index step = solver.steps();
    if (step > first_sample && (last - step) % stride == 0) statistics.sample(solver);
    steady = monitor && monitor->is_steady();
    if (steady || step == last || !options.regrid) return steady;
    if (const std::optional<Remap> remap = options.regrid()) {
      statistics.carry(*remap);
      if (monitor) monitor->carry(*remap);
    }
    return false;
  }};
  task.keep = [&](Archive& archive) {
    if (solver.steps() > first_sample) statistics.keep(archive, solver.own());
    if (monitor) monitor->keep(archive);
  };
  task.is_done = [&] { return steady = monitor && monitor->has_settled(); };
  task.sum_up = [&](RunSummary& summary, bool finished) {
    if (steady && time.average_from && statistics.samples() == 0) statistics.sample(solver);
    summary.converged = steady;
    if (monitor) summary.change = monitor->change();
    summary.samples = statistics.samples();
    if (finished && summary.samples > 1)
      summary.standard_error = standard_error_of(statistics.relative_rms(solver.own()),
                                                 solver.time() - time.average_from.value_or(0));
  };
  return advance(solver, last - first_step(solver, options), options, task);
}

std::vector<std::string> cautions(const Case& setup, const Mesh& mesh) {
  if (setup.model.fluid() != Fluid::kIncompressible) return {};
  const LatticeUnits finest(setup, mesh.grid(mesh.finest_used_level()).spacing);
  const double cell_reynolds = setup.velocity * finest.spacing / setup.viscosity;
  const double mach =
      mach_number(setup.model) * std::max(top_wall_speed(setup) / setup.velocity, 1.0);
  std::vector<std::string> result = thin_parts(setup, mesh.grid(mesh.finest_used_level()));
  std::ranges::copy(doubts_about_bodies(setup.bodies), std::back_inserter(result));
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
  if (setup.model.collision == Collision::kBgk && cell_reynolds > 12 &&
      (setup.model.smagorinsky == 0 || mesh.finest_used_level() > 0)) {
    result.push_back(fmt::format(
        "the relaxation time {:.5f} is near 1/2: at a cell Reynolds number of {:.3g}, BGK is "
        "likely to be noisy or to diverge; use more cells or model.collision = \"regularised\"",
        finest.relaxation_time, cell_reynolds));
  } else if (setup.model.smagorinsky == 0 && cell_reynolds > 100) {
    result.push_back(fmt::format(
        "the relaxation time {:.5f} is near 1/2: at a cell Reynolds number of {:.3g}, the grid and "
        "not the viscosity damps the smallest eddies; use more cells or model.smagorinsky = 0.14",
        finest.relaxation_time, cell_reynolds));
  }
  return result;
}

double run_bytes(const Case& setup, const Mesh& mesh) {
  constexpr double kProgramBytes = 25e6;
  constexpr double kFileBufferBytes = 3e5;  // For each population.
  const int per_cell = (setup.time.steady ? ConvergenceMonitor::bytes_per_cell(setup) : 0) +
                       (setup.time.average_from ? Statistics::bytes_per_cell(setup.dimension) : 0);
  return kProgramBytes + kFileBufferBytes * populations_per_cell(setup.model) +
         solver_bytes(setup, mesh) + static_cast<double>(per_cell * mesh.cells());
}

}  // namespace knmesh
