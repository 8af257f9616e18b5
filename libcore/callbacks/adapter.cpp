#include "callbacks/adapter.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "base/stopwatch.h"
#include "case/pockets.h"
#include "refine/goal_weight.h"
#include "sensor/sensors.h"

namespace knmesh {
namespace {

/// The shortest interval between regrid checks is the time that the reference velocity takes to
/// cross this many finest cells. The longest is `kLongestWait` times that.
constexpr double kCellsPerCheck = 16;
constexpr Index kLongestWait = 4;

/// A mesh is kept if regridding would change at most this fraction of its effective cells. A new
/// mesh may leave the same fraction of the budget unused.
constexpr double kTolerance = 0.02;

Index shortest_interval(const Case& setup) {
  if (setup.adapt.interval) return *setup.adapt.interval;
  const double steps =
      std::ldexp(kCellsPerCheck / setup.model.lattice_velocity, 1 - setup.mesh.levels);
  return std::llround(std::clamp(steps, 1.0, 1e12));
}

/// Remapping holds the populations of both meshes, and about 40% more as workspace.
double remesh_bytes(const Model& model, Index cells) {
  const int real = bytes_of(model.precision);
  return 1.4 * real * population_count(model.lattice) * static_cast<double>(cells);
}

}  // namespace

Adapter::Adapter(Solver& solver, const LevelRule& rule)
    : solver_(solver),
      rule_(rule),
      threshold_(rule.threshold),
      mapper_(solver.setup(), solver.mesh().grid(0), wall_levels_of(solver.setup(), solver.mesh())),
      shortest_(shortest_interval(solver.setup())),
      longest_(solver.setup().adapt.interval ? shortest_ : kLongestWait * shortest_),
      interval_(shortest_),
      frames_(solver.setup().adapt.frames) {
  if (const Sensor sensor = solver.setup().mesh.sensor; static_cast<int>(sensor) >= kFlowSensors) {
    throw InputError(
        "the {} sensor is not computed from the running flow, so --adapt cannot use it; make the "
        "map with another sensor",
        name_of(sensor, kSensorNames));
  }
  mapper_.follow(solver.mesh());
}

void Adapter::begin(const std::function<void()>& start) {
  start();
  for (int round = 0; round < solver_.mesh().levels() && check(); ++round) start();
  interval_ = shortest_;
  next_check_ = solver_.steps() + interval_;
  add_row(history_);
  frames_.offer(solver_.time(), solver_.mesh().splits());
}

std::optional<Remap> Adapter::regrid() {
  if (solver_.steps() < next_check_) return {};
  const Stopwatch clock;
  std::optional<Remap> remap = check();
  next_check_ = solver_.steps() + interval_;
  if (remap) {
    add_row(history_);
    frames_.offer(solver_.time(), solver_.mesh().splits());
  }
  history_.seconds += clock.seconds();
  return remap;
}

Adapter::MeshState Adapter::assess(const CandidateMesh& candidate) const {
  const Mesh& mesh = solver_.mesh();
  const int finest = mesh.levels() - 1;
  double changed = 0;
  bool exposed = false;
  for (int level = 0; level < finest; ++level) {
    const CellSet& present = mesh.splits()[level];
    const CellSet missing = candidate.splits[level] - present;
    const Index cells = missing.size() + (present - candidate.splits[level]).size();
    changed += std::ldexp(static_cast<double>(cells * mesh.grid(0).children()), level + 1 - finest);
    if (missing.empty()) continue;
    if (!(missing & candidate.flagged[level]).empty()) return MeshState::kOverrun;
    exposed =
        exposed ||
        !(missing & dilated(candidate.flagged[level], mesh.grid(level), rule_.margin / 2)).empty();
  }
  const bool every_change = solver_.setup().adapt.interval.has_value();
  const double tolerated = every_change ? 0 : kTolerance * mesh.effective_cells();
  return exposed || changed > tolerated ? MeshState::kStale : MeshState::kGood;
}

std::optional<Remap> Adapter::check() {
  const Case& setup = solver_.setup();
  const Field values = weighted_for_goal(instantaneous_sensor(solver_, setup.mesh.sensor), setup,
                                         solver_.own(), rule_.goal);
  // If the last step diverged, report the divergence rather than a bad sensor value.
  if (!std::ranges::all_of(values.values, [](double k) { return std::isfinite(k); }))
    solver_.check();
  const SensorFlags sensor(solver_.mesh(), solver_.own(), values);
  if (sensor.range().most == 0) return {};
  CandidateMesh candidate =
      setup.mesh.budget ? mapper_.within(sensor, *setup.mesh.budget, rule_, threshold_, kTolerance)
                        : mapper_.candidate(sensor, rule_).value();
  threshold_ = candidate.rule.threshold;
  const MeshState state = assess(candidate);
  if (state == MeshState::kGood) {
    interval_ = std::min(2 * interval_, longest_);
    return {};
  }
  if (state == MeshState::kOverrun) interval_ = std::max(interval_ / 2, shortest_);
  Mesh mesh = without_pockets(setup, mapper_.mesh(std::move(candidate.splits)));
  require_memory(ranks::fraction_on_machine() *
                     remesh_bytes(setup.model, mesh.cells() + solver_.mesh().cells()),
                 "the next mesh of this run");
  return solver_.remesh(std::move(mesh));
}

void Adapter::add_row(MeshHistory& history) const {
  history.times.push_back(solver_.time());
  history.effective_cells.push_back(solver_.mesh().effective_cells());
  history.thresholds.push_back(threshold_);
}

MeshHistory Adapter::history() const {
  MeshHistory all = history_;
  all.seconds = ranks::greatest(all.seconds);
  add_row(all);
  return all;
}

void Adapter::serialise(Archive& archive) {
  archive.numbers("adapter", threshold_, interval_, next_check_, history_.seconds);
  archive.list("mesh_times", history_.times);
  archive.list("mesh_cells", history_.effective_cells);
  archive.list("mesh_thresholds", history_.thresholds);
  const std::size_t rows = history_.times.size();
  if (rows == 0 || history_.effective_cells.size() != rows || history_.thresholds.size() != rows)
    archive.reject("mesh_times");
  frames_.serialise(archive, solver_.mesh().levels());
}

}  // namespace knmesh
