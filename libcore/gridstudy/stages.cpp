#include "gridstudy/stages.h"

#include <regex>

#include "base/memory.h"
#include "base/ranks.h"
#include "base/text.h"
#include "case/grids.h"
#include "case/pockets.h"
#include "case/wires.h"
#include "checks/checks.h"
#include "mesh/balance.h"
#include "mesh/voxels.h"
#include "refine/goal_weight.h"
#include "results/validation.h"
#include "run/mapping.h"
#include "run/simulation.h"
#include "run/time_loop.h"
#include "settings/run_length.h"

namespace knmesh {
namespace {

namespace fs = std::filesystem;

std::string command_line(std::string command, const fs::path& output, const Overrides& changes) {
  command += " -o " + shell_quoted(output);
  for (const std::string& change : changes) command += " --set " + shell_quoted(change);
  return command;
}

/// A run's velocity, time-averaged if it is unsteady, with a reference velocity of 1.
RunVelocity stationary_velocity(const fs::path& path) {
  const Reader run(path);
  const bool has_means = run.has_field("mean_velocity") && !run.summary().converged;
  RunVelocity field = run.run_velocity(has_means ? "mean_velocity" : "velocity");
  field.setup.velocity = 1;
  return field;
}

constexpr const char* kAccelerate = "time.accelerate=true";

bool may_accelerate(const RunRequest& request, Case setup, const Mesh& mesh) {
  setup.time.accelerate = true;
  return request.is_known_steady && Accelerator::window(setup, mesh) > 0 &&
         fits_in_memory(run_bytes(setup, mesh));
}

}  // namespace

bool fits_in_memory(double run_bytes) {
  // The factor of 2 leaves room for time averages, and for the sensors afterwards.
  return ranks::greatest(2 * ranks::fraction_on_machine() * run_bytes / memory_limit()) <= 1;
}

fs::path StudyFiles::named(int index, std::string_view stage) const {
  return folder / fmt::format("{}-{}.h5", index + 1, stage);
}

std::vector<fs::path> StudyFiles::existing() const {
  const std::regex own(
      R"(ladder\.json|(start|\d+-(sensors|map|run|trial|mach))\.h5((-\d+)?\.checkpoint)?|\.knmesh-[-0-9a-f]+\.part)");
  std::vector<fs::path> paths;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (std::regex_match(entry.path().filename().string(), own)) paths.push_back(entry.path());
  }
  return paths;
}

void StudyFiles::remove() const {
  std::error_code ignored;
  for (const fs::path& path : existing()) fs::remove(path, ignored);
  if (fs::is_directory(fs::symlink_status(folder, ignored))) fs::remove(folder, ignored);
}

JobSettings Stages::settings(const fs::path& output, const std::string& command) const {
  JobSettings settings;
  settings.output = output;
  settings.checkpoint_seconds = checkpoint_seconds_;
  settings.describes_run = false;
  settings.command = command;
  return settings;
}

void Stages::start(double resolution, int index) const {
  const Overrides changes = case_settings(problem_, scales_, resolution);
  const Case setup = with_overrides(problem_.setup, changes);
  JobSettings job = settings(
      files_.start(), command_line(fmt::format("knmesh-coarse {} --steps 0", problem_.arguments),
                                   files_.start(), changes));
  job.most_steps = 0;
  simulate(coarse_job(setup, uniform_mesh(setup)), job, quiet_);
  sense(files_.start(), 0.0, index);
}

void Stages::sense(const fs::path& run, const MeshRun& found, int next_mesh) const {
  // A mesh that does not depend on the flow needs no averaging window.
  const bool stays_uniform =
      found.plan.levels == 1 && found.plan.family > 0 && found.plan.base > 1.5 * scales_.base_unit;
  const bool by_flow = problem_.mesh < MeshKind::kWallDistance && !stays_uniform;
  sense(run, by_flow ? sensing_window(problem_.setup, found.stationarity) : 0, next_mesh);
}

void Stages::sense(const fs::path& run, double window, int index) const {
  const Overrides changes{fmt::format("time.average={:.4g}", window)};
  Reader input(run);
  input.apply(changes);
  const fs::path output = files_.sensors(index);
  simulate(sensing_job(input),
           settings(output, command_line("knmesh-sense " + shell_quoted(run), output, changes)),
           quiet_);
}

MapSize Stages::generate(int index, const MeshPlan& plan, bool has_flow) const {
  Reader sensors(files_.sensors(index));
  sensors.apply(sensor_settings(problem_, scales_, has_flow));
  const Field sensor =
      sensor_for_map(sensors, sensors.setup(), homogeneous_axes(sensors.setup(), sensors.mesh()));
  const Field weighted =
      weighted_for_goal(sensor, sensors.setup(), sensors.mesh(), mesh_goal(sensors.setup()));
  // The cap keeps the finest level from being empty in a flow without peaks.
  const double strong =
      std::min(scales_.first.finest_from * typical_value(weighted, sensors.mesh()),
               std::ranges::max(weighted.values) / 2);
  const Overrides changes = mesh_settings(problem_, scales_, plan, has_flow, strong);
  sensors.apply(changes);
  const Case& setup = sensors.setup();
  const RefinementMap map = map_from(sensors, setup, sensor);
  write_map(files_.map(index), setup, map,
            joined_history({sensors.history()},
                           command_line("knmesh-map " + shell_quoted(files_.sensors(index)),
                                        files_.map(index), changes)));
  const Mesh& mesh = map.mesh;
  if (!has_flow) require_flow_path(setup, mesh);
  return {mesh.cells(), mesh.effective_cells(),
          mesh.fluid_volume() / mesh.relative_volume(mesh.levels() - 1) / mesh.effective_cells(),
          run_bytes(setup, mesh)};
}

MeshRun Stages::run(const RunRequest& request) const {
  const Stopwatch clock;
  const bool is_warm = !request.from.empty();
  Overrides changes = run_settings(problem_, scales_, request.plan, request.first, is_warm);
  Reader map(request.map);
  map.apply(changes);
  if (may_accelerate(request, map.setup(), map.mesh()))
    map.apply({changes.emplace_back(kAccelerate)});
  std::optional<Reader> from;
  std::string command = "knmesh-refined " + shell_quoted(request.map);
  if (is_warm) command += " --from " + shell_quoted(request.from);
  return run(refined_job(map, is_warm ? &from.emplace(request.from) : nullptr), request,
             command_line(command, request.output, changes), clock);
}

MeshRun Stages::repeat(const RunRequest& request, const Overrides& changes) const {
  const Stopwatch clock;
  const Reader from(request.from);
  Overrides all = run_settings(problem_, scales_, request.plan, request.first, /*is_warm=*/true);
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
  if (!scales_.is_transient) {
    job.start = [&](Solver& solver) {
      set_flow(solver, [&, flow = warm_start(setup, from.stored_flow())](Vec point) {
        for (int axis = 0; axis < 3; ++axis)
          point[axis] = std::clamp(point[axis] + offset[axis], 0.0, from.setup().size[axis]);
        return flow(point);
      });
    };
  }
  return run(std::move(job), request, command_line("knmesh-auto", request.output, changes), clock);
}

MeshRun Stages::run(Job job, const RunRequest& request, const std::string& command,
                    const Stopwatch& clock) const {
  StoppingCriteria criteria = request.criteria;
  // Eddies, not viscosity, set the pace of a turbulent flow.
  if (!scales_.is_turbulent) criteria.slowest_time = slowest_time(job.setup, job.mesh);
  if (job.setup.time.accelerate && !scales_.is_transient)
    criteria = for_acceleration(criteria, job.setup, Accelerator::window(job.setup, job.mesh));
  GoalReading reading;
  job.stopping_rule = [&](Solver& solver, Recorder& recorder, const Accelerator& accelerator) {
    // Reserve time to write the file, which takes no longer than the set-up did.
    TimeLimit left = request.time_limit;
    left.most_seconds -= 2 * ranks::greatest(clock.seconds());
    return std::make_unique<GoalMonitor>(
        solver, recorder, accelerator,
        GoalMonitor::Settings{problem_.goal, criteria, scales_.is_transient, !request.from.empty(),
                              left, console_.note},
        reading);
  };
  MeshRun mesh;
  const auto collect = [&](const Warnings& warnings) { append(mesh.warnings, warnings); };
  const JobResult result =
      simulate(job, settings(request.output, command), {console_.note, collect});
  mesh.plan = request.plan;
  mesh.cells = result.mesh.cells();
  mesh.effective_cells = result.mesh.effective_cells();
  mesh.stepping_seconds = result.summary.seconds;
  mesh.flow_time = result.summary.time;
  mesh.peak_mach_number = result.summary.peak_mach_number.value_or(0);
  mesh.stationarity = reading.stationarity;
  mesh.scale = reading.scale;
  mesh.magnitude = reading.magnitude;
  mesh.may_be_unstable = reading.may_be_unstable;
  mesh.wires = wire_fraction(job.setup, job.mesh.grid(job.mesh.finest_used_level()));
  mesh.is_cut_short = reading.is_cut_short;
  if (problem_.goal.kind == GoalKind::kVelocity)
    mesh.stationarity.value = rms_speed(stationary_velocity(request.output));
  return mesh;
}

double Stages::change(const fs::path& earlier, double earlier_value, const fs::path& later,
                      double later_value) const {
  if (problem_.goal.kind != GoalKind::kVelocity) return later_value - earlier_value;
  // The ranks must agree to the last digit, even if their thread counts differ.
  return ranks::greatest(field_rmse(stationary_velocity(earlier), stationary_velocity(later)));
}

}  // namespace knmesh
