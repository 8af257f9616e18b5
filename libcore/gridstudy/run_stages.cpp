#include "gridstudy/stages.h"

#include "base/ranks.h"
#include "base/text.h"
#include "base/timings.h"
#include "case/grids.h"
#include "case/level_steps.h"
#include "case/pockets.h"
#include "case/wires.h"
#include "gridstudy/first_order.h"
#include "mesh/balance.h"
#include "mesh/voxels.h"
#include "results/validation.h"
#include "run/simulation.h"
#include "settings/run_length.h"

namespace knmesh {
namespace {

namespace fs = std::filesystem;

/// A run's velocity, time-averaged if it is unsteady, with a reference velocity of 1.
RunVelocity stationary_velocity(const Reader& run) {
  const bool has_means = run.has_field("mean_velocity") && !run.summary().converged;
  RunVelocity field = run.run_velocity(has_means ? "mean_velocity" : "velocity");
  field.setup.velocity = 1;
  return field;
}

/// Starts from the flow of a run whose domain may lie elsewhere. Beyond it, that flow goes on as it
/// is at its faces.
void start_from(Solver& solver, const Reader& from) {
  const Vec offset = solver.setup().origin - from.setup().origin;
  set_flow(solver, [&, flow = warm_start(solver.setup(), from.stored_flow())](Vec point) {
    for (int axis = 0; axis < 3; ++axis)
      point[axis] = std::clamp(point[axis] + offset[axis], 0.0, from.setup().size[axis]);
    return flow(point);
  });
}

constexpr const char* kAccelerate = "time.accelerate=true";

}  // namespace

/// Extrapolation gains little on a transient that an inflow carries away, or that is mostly sound.
bool Stages::may_accelerate(const RunRequest& request, Case setup, const Mesh& mesh) {
  constexpr double kCrossings = 2;
  if (!request.may_be_steady) return false;
  setup.time.accelerate = true;
  const SlowestMode mode(setup, mesh);
  return mode.by_viscosity > mode.by_inflow &&
         Accelerator::window(setup, mesh) > kCrossings * crossing_time(setup, mesh) &&
         fits_in_memory(setup, mesh);
}

MeshRun Stages::run(const RunRequest& request) const {
  const timings::Scope scope(Phase::kSetUp);
  const Stopwatch clock;
  const bool is_warm = !request.from.empty();
  Overrides changes = run_settings(problem_, scales_, request);
  Reader map(request.map, problem_.setup);
  map.apply(changes);
  if (may_accelerate(request, map.setup(), map.mesh()))
    map.apply({changes.emplace_back(kAccelerate)});
  std::optional<Reader> from;
  std::string command = "knmesh-refined " + shell_quoted(request.map);
  if (is_warm) command += " --from " + shell_quoted(request.from);
  const bool is_own = is_warm && !request.is_from_neighbour;
  Job job = refined_job(map, is_own ? &from.emplace(request.from, problem_.setup) : nullptr);
  if (request.is_from_neighbour) {
    job.inputs.push_back(&from.emplace(request.from));
    job.start = [&](Solver& solver) { start_from(solver, *from); };
  }
  MeshRun mesh =
      run(std::move(job), request,
          settings(request.output, command_line(command, request.output, changes)), clock);
  if (mesh.first_order_error && !scales_.edges.empty()) {
    const Field knudsen =
        Reader(request.output, problem_.setup).field(name_of(Sensor::kKnudsen, kSensorNames));
    *mesh.first_order_error += most_edge_error(scales_.edges, map.mesh(), knudsen);
  }
  mesh.wires = wire_fraction(map.setup(), map.mesh().grid(map.mesh().finest_used_level()));
  return mesh;
}

MeshRun Stages::repeat(const RunRequest& request, const Overrides& changes) const {
  const timings::Scope scope(Phase::kSetUp);
  const Stopwatch clock;
  const Reader from(request.from, problem_.setup);
  Overrides all = run_settings(problem_, scales_, request);
  all.insert(all.end(), changes.begin(), changes.end());
  Case setup = with_overrides(from.setup(), all);
  const Grid grid = make_grid(setup, request.plan.base);
  const Vec offset = setup.origin - from.setup().origin;
  Splits splits = from.mesh().splits();
  for (int level = 0; level < std::ssize(splits); ++level) {
    Cell step{};
    for (int axis = 0; axis < 3; ++axis)
      step[axis] = static_cast<int>(std::lround(-offset[axis] / grid.spacing)) * (1 << level);
    splits[level] = moved(splits[level], step);
  }
  balance(grid, splits);
  const Mesh mesh = without_pockets(setup, Voxeliser(setup.bodies, grid).mesh(std::move(splits)));
  if (may_accelerate(request, setup, mesh)) setup = with_overrides(setup, {kAccelerate});
  Job job{FileKind::kRefined, setup, mesh, {&from}, set_initial_flow};
  if (!scales_.is_transient) job.start = [&](Solver& solver) { start_from(solver, from); };
  JobSettings how = settings(request.output, command_line("knmesh-auto", request.output, changes));
  how.has_warnings = false;
  how.writes_output = problem_.has_goal(GoalKind::kVelocity);
  return run(std::move(job), request, how, clock);
}

StoppingCriteria Stages::criteria_for(const Job& job, const RunRequest& request) const {
  StoppingCriteria criteria = request.criteria;
  const double pace = finest_pace(job.setup, job.mesh);
  // Eddies, not viscosity, set the pace of a turbulent flow.
  if (!scales_.is_turbulent) {
    criteria.slowest_time = pace * SlowestMode(job.setup, job.mesh).time();
    // Between close walls, a slow flow settles in far less than the time scale of flow.length.
    if (criteria.time_scale < 1)
      criteria.shortest = std::min(criteria.shortest, 2 * criteria.slowest_time);
  }
  criteria.shortest = std::max(criteria.shortest, pace * crossing_time(job.setup, job.mesh));
  if (job.setup.time.accelerate && !scales_.is_transient)
    criteria =
        for_acceleration(criteria, job.setup, pace * Accelerator::window(job.setup, job.mesh));
  return criteria;
}

MeshRun Stages::run(Job job, const RunRequest& request, const JobSettings& settings,
                    const Stopwatch& clock) const {
  job.setup = with_reference_areas(std::move(job.setup));
  StoppingCriteria criteria = criteria_for(job, request);
  const double slowest_time = criteria.slowest_time;
  // The sensor needs no mode that is too weak to be seen.
  if (request.plan.family == 0) criteria.slowest_time = 0;
  GoalReading reading;
  job.stopping_rule = [&](Solver& solver, Recorder& recorder, const Accelerator& accelerator) {
    // Reserve time to write the file, which takes no longer than the set-up did.
    TimeLimit left = request.time_limit;
    left.most_seconds -= 2 * ranks::greatest(clock.seconds());
    return std::make_unique<GoalMonitor>(
        solver, recorder, accelerator,
        GoalMonitor::Settings{problem_.goals, criteria, scales_.is_transient,
                              request.watched_periods, left, console_.note},
        reading);
  };
  MeshRun mesh;
  const auto collect = [&](const Warnings& warnings) { append(mesh.warnings, warnings); };
  const JobResult result = simulate(job, settings, {console_.note, collect});
  mesh.plan = request.plan;
  mesh.cells = result.mesh.cells();
  mesh.effective_cells = result.mesh.effective_cells();
  mesh.stepping_seconds = result.summary.seconds;
  mesh.flow_time = result.summary.time * finest_pace(job.setup, job.mesh);
  mesh.peak_mach_number = result.summary.peak_mach_number.value_or(0);
  mesh.goal(0) = reading.values[0];
  mesh.other_goals.assign(reading.values.begin() + 1, reading.values.end());
  mesh.may_be_unstable = reading.may_be_unstable;
  if (scales_.is_loss && mesh.stationarity.regime == Regime::kSteady)
    mesh.first_order_error = most_port_error(job.setup, job.mesh, result.records);
  mesh.slowest_time = slowest_time;
  if (job.setup.model.precision == Precision::kFloat)
    mesh.round_off = round_off_in_float(problem_, scales_, request);
  mesh.is_cut_short = reading.is_cut_short;
  for (std::size_t k = 0; k < problem_.goals.size(); ++k) {
    if (problem_.goals[k].kind == GoalKind::kVelocity)
      mesh.goal(k).stationarity.value =
          rms_speed(stationary_velocity({request.output, problem_.setup}));
  }
  return mesh;
}

double Stages::field_change(const fs::path& earlier, const fs::path& later) const {
  // The ranks must agree to the last digit, even if their thread counts differ.
  return ranks::greatest(field_rmse(stationary_velocity({earlier, problem_.setup}),
                                    stationary_velocity({later, problem_.setup})));
}

}  // namespace knmesh
