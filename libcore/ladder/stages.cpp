#include "ladder/stages.h"

#include <regex>

#include "analysis/validation.h"
#include "base/ranks.h"
#include "base/text.h"
#include "io/atomic_file.h"
#include "mesh/voxels.h"
#include "refine/goal_weight.h"
#include "run/initial.h"
#include "simulation/mapping.h"
#include "simulation/simulation.h"

namespace knmesh {
namespace {

namespace fs = std::filesystem;

std::string command_line(std::string command, const fs::path& output, const Overrides& changes) {
  command += " -o " + shell_quoted(output);
  for (const std::string& change : changes) command += " --set " + shell_quoted(change);
  return command;
}

Case changed(const Case& setup, const Overrides& changes) {
  return parse_case(setup.text, setup.name, changes,
                    [&](int body, const std::vector<std::string>& /*files*/) {
                      return setup.bodies[body].surface;
                    });
}

/// A stage's own notes would bury the ladder's. Only those on checkpoints are passed on.
Console muffled(const Console& console, Warnings& warnings) {
  return {[&console](const std::string& line) {
            if (line.starts_with("saved ") || line.starts_with("resuming ")) console.note(line);
          },
          [&warnings](const Warning& warning) { warnings.push_back(warning); }};
}

RunVelocity settled_velocity(const fs::path& path, double velocity) {
  const Reader run(path);
  const bool has_means = run.has_field("mean_velocity") && !run.summary().converged;
  RunVelocity field = run.run_velocity(has_means ? "mean_velocity" : "velocity");
  field.setup.velocity = velocity;
  return field;
}

}  // namespace

fs::path RungFiles::named(int rung, std::string_view stage) const {
  return folder / fmt::format("{}-{}.h5", rung + 1, stage);
}

void RungFiles::remove() const {
  const std::regex own(
      R"(ladder\.json|(start|\d+-(sensors|map|run|mach))\.h5(\.checkpoint)?|\.knmesh-[-0-9a-f]+\.part)");
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (std::regex_match(entry.path().filename().string(), own)) fs::remove(entry, ignored);
  }
  if (fs::is_directory(fs::symlink_status(folder, ignored))) fs::remove(folder, ignored);
}

JobSettings Stages::settings(const fs::path& output, const std::string& command,
                             const Overrides& changes) const {
  JobSettings settings;
  settings.output = output;
  settings.checkpoint_seconds = checkpoint_seconds_;
  settings.command = command_line(command, output, changes);
  return settings;
}

void Stages::start(double resolution) const {
  const Overrides changes = case_settings(problem_, scales_, resolution);
  const Case setup = changed(problem_.setup, changes);
  JobSettings job = settings(
      files_.start(), fmt::format("knmesh-coarse {} --steps 0", problem_.arguments), changes);
  job.most_steps = 0;
  Warnings ignored;
  simulate({FileKind::kCoarse, setup, uniform_mesh(setup), {}, set_initial_flow}, job,
           muffled(console_, ignored));
  sense(files_.start(), {"time.average=0"}, 0);
}

void Stages::sense(const fs::path& run, const Rung& found, int next_rung) const {
  // A mesh that does not go by the flow needs no window.
  const bool by_flow =
      problem_.mesh < MeshKind::kWallDistance && (found.plan.levels > 1 || next_rung == 1);
  sense(run, by_flow ? sensing_settings(problem_, scales_, found) : Overrides{"time.average=0"},
        next_rung);
}

void Stages::sense(const fs::path& run, const Overrides& changes, int rung) const {
  Reader input(run);
  input.apply(changes);
  Warnings ignored;
  simulate({FileKind::kSensors,
            input.setup(),
            input.mesh(),
            {&input},
            [&](Solver& solver) { input.restore(solver); }},
           settings(files_.sensors(rung), "knmesh-sense " + shell_quoted(run), changes),
           muffled(console_, ignored));
}

MapSize Stages::draw(int rung, const RungPlan& plan) const {
  Reader sensors(files_.sensors(rung));
  const bool has_flow = rung > 0;
  sensors.apply(sensor_settings(problem_, scales_, has_flow));
  const Field sensor =
      sensor_for_map(sensors, sensors.setup(), homogeneous_axes(sensors.setup(), sensors.mesh()));
  const Field weighted =
      weighted_for_goal(sensor, sensors.setup(), sensors.mesh(), mesh_goal(sensors.setup()));
  // In a flow without peaks, the finest level must not be left empty.
  const double strong = std::min(scales_.finest_from * typical_value(weighted, sensors.mesh()),
                                 std::ranges::max(weighted.values) / 2);
  const Overrides changes = mesh_settings(problem_, scales_, plan, has_flow, strong);
  sensors.apply(changes);
  const Case& setup = sensors.setup();
  const RefinementMap map = map_from(sensors, setup, sensor);
  write_map(files_.map(rung), setup, map,
            joined_history({sensors.history()},
                           command_line("knmesh-map " + shell_quoted(files_.sensors(rung)),
                                        files_.map(rung), changes)));
  const Mesh& mesh = map.mesh;
  return {mesh.cells(), mesh.effective_cells(),
          mesh.fluid_volume() / mesh.relative_volume(mesh.levels() - 1) / mesh.effective_cells(),
          run_bytes(setup, mesh)};
}

Rung Stages::run(const RunOrders& orders) const {
  const Stopwatch clock;
  const bool is_warm = !orders.from.empty();
  const Overrides changes = run_settings(problem_, scales_, orders.plan, is_warm);
  Reader map(orders.map);
  map.apply(changes);
  std::optional<Reader> from;
  std::string command = "knmesh-refined " + shell_quoted(orders.map);
  Job job{FileKind::kRefined, map.setup(), map.mesh(), {&map}, set_initial_flow};
  if (is_warm) {
    job.inputs.push_back(&from.emplace(orders.from));
    job.start = [&](Solver& solver) {
      set_flow(solver, warm_start(map.setup(), from->stored_flow()));
    };
    command += " --from " + shell_quoted(orders.from);
  }
  GoalReading reading;
  job.stopping_rule = [&](Solver& solver, Recorder& recorder) {
    // Writing the file takes no longer than setting the run up.
    Allowance left = orders.allowance;
    left.most_seconds -= 2 * ranks::greatest(clock.seconds());
    return std::make_unique<GoalMonitor>(
        solver, recorder,
        GoalMonitor::Orders{problem_.goal, orders.terms, scales_.is_transient, is_warm, left,
                            console_.note},
        reading);
  };
  JobSettings job_settings = settings(orders.output, command, changes);
  job_settings.resume = orders.resume && fs::exists(job_settings.checkpoint());
  Rung rung;
  const JobResult result = simulate(job, job_settings, muffled(console_, rung.warnings));
  rung.plan = orders.plan;
  rung.cells = result.mesh.cells();
  rung.effective_cells = result.mesh.effective_cells();
  rung.stepping_seconds = result.summary.seconds;
  rung.flow_time = result.summary.time;
  rung.peak_mach_number = result.summary.peak_mach_number.value_or(0);
  rung.settling = reading.settling;
  rung.scale = reading.scale;
  rung.is_cut_short = reading.is_cut_short;
  if (problem_.goal.kind == GoalKind::kVelocity)
    rung.settling.value = rms_speed(settled_velocity(orders.output, 1));
  return rung;
}

double Stages::change(const fs::path& earlier, double earlier_value, const fs::path& later,
                      double later_value) const {
  if (problem_.goal.kind != GoalKind::kVelocity) return later_value - earlier_value;
  // The ranks must agree to the last digit, whatever their threads.
  return ranks::greatest(field_rmse(settled_velocity(earlier, 1), settled_velocity(later, 1)));
}

}  // namespace knmesh
