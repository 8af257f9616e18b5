#include "results/goal_reader.h"

#include <algorithm>
#include <cmath>

#include "base/ranks.h"
#include "callbacks/sample_clock.h"
#include "case/drive.h"
#include "results/time_series.h"
#include "solver/fields.h"
#include "timeseries/statistics.h"

namespace knmesh {
namespace {

using Channel = Signal::Channel;

/// The points of a low-discrepancy sequence (an additive recurrence) that lie in a leaf.
std::vector<Vec> spread_points(const Case& setup, const Mesh& mesh) {
  constexpr std::size_t kPoints = 200;
  constexpr int kMostTries = 1'000'000;
  const Vec steps{std::sqrt(2.0), std::sqrt(3.0), std::sqrt(7.0)};
  std::vector<Vec> points;
  for (int k = 1; k <= kMostTries && points.size() < kPoints; ++k) {
    Vec point{};
    for (int axis = 0; axis < setup.dimension; ++axis)
      point[axis] = std::fmod(k * steps[axis], 1.0) * setup.size[axis];
    if (mesh.leaf_at(point).index != kAbsent) points.push_back(point);
  }
  if (points.empty())
    mesh.for_each_leaf(0, 1, [&](const Mesh::Leaf& leaf) { points.push_back(mesh.centre(leaf)); });
  return points;
}

void add_forces(Signal& signal, const Series& forces, GoalKind kind) {
  const std::string wanted =
      Goal{kind == GoalKind::kStrouhal ? GoalKind::kDrag : kind}.name() + "_coefficient";
  for (const Series::Column& column : forces.columns) {
    if (column.name.ends_with("_coefficient"))
      (column.name == wanted ? signal.goal : signal.monitors).push_back(column.values);
  }
}

/// A body's spin axis, or z if it does not spin.
Vec spin_axis(const Body& body) {
  const Vec axis = normalised(evaluate(body.motion.spin, body.centre, 0));
  if (axis == Vec{}) return {0, 0, 1};
  return axis[greatest_axis(axis)] < 0 ? -1 * axis : axis;
}

/// The product of the torque with a vector.
Channel torque_of(const Vec& axis, const Series& torques) {
  Channel values(torques.columns[0].values.size());
  for (int a = 0; a < 3; ++a) {
    for (std::size_t row = 0; row < values.size(); ++row)
      values[row] += axis[a] * torques.columns[a + 1].values[row];
  }
  return values;
}

/// The pressure drop from an inlet to the area-weighted mean of the outlets, or from the
/// area-weighted mean of the inlets to an outlet.
Channel pressure_drop(const Case& setup, const Records& records, int port) {
  const std::vector<OpenPatch> open = open_patches(setup);
  const std::vector<Series> series = port_series(setup, records);
  const bool to_outlet = open[port].is_outlet();
  const Channel& own = series[port].column("pressure");
  double area = 0;
  Channel drop(own.size());
  for (std::size_t other = 0; other < open.size(); ++other) {
    if (open[other].is_outlet() == to_outlet) continue;
    area += records.port_areas[other];
    const Channel& pressure = series[other].column("pressure");
    for (std::size_t row = 0; row < drop.size(); ++row)
      drop[row] += records.port_areas[other] * (own[row] - pressure[row]);
  }
  for (double& value : drop) value /= to_outlet ? -area : area;
  return drop;
}

/// The same for the total pressure, as in Idelchik's handbook: each port has the dynamic pressure
/// of its mean speed, and counts by its flow rate.
Channel total_pressure_drop(const Case& setup, const Records& records, int port) {
  const std::vector<OpenPatch> open = open_patches(setup);
  const std::vector<Series> series = port_series(setup, records);
  const bool to_outlet = open[port].is_outlet();
  Channel drop(series[port].column("pressure").size());
  for (std::size_t row = 0; row < drop.size(); ++row) {
    const auto flow = [&](std::size_t k) { return std::abs(series[k].column("flow_rate")[row]); };
    const auto total = [&](std::size_t k) {
      return series[k].column("pressure")[row] +
             setup.density / 2 * square(flow(k) / records.port_areas[k]);
    };
    double sum = 0;
    for (std::size_t other = 0; other < open.size(); ++other) {
      if (open[other].is_outlet() == to_outlet) continue;
      sum += flow(other);
      drop[row] += flow(other) * (total(port) - total(other));
    }
    if (sum > 0) drop[row] /= to_outlet ? -sum : sum;
  }
  return drop;
}

/// Extracts the signal of a body, inlet or outlet goal from the records.
Signal recorded_signal(const Case& setup, const Records& records, const Goal& goal,
                       const std::array<Vec, 3>& axes) {
  Signal signal;
  if (goal.kind == GoalKind::kPressureDrop) {
    signal.goal = {pressure_drop(setup, records, goal.of)};
  } else if (goal.kind == GoalKind::kLossCoefficient) {
    signal.goal = {total_pressure_drop(setup, records, goal.of)};
  } else if (goal.kind == GoalKind::kFlowRate) {
    signal.goal = {port_series(setup, records)[goal.of].column("flow_rate")};
  } else if (goal.kind == GoalKind::kTorque) {
    signal.goal = {
        torque_of(spin_axis(setup.bodies[goal.of]), torque_series(setup, records)[goal.of])};
    // The force's moment at the reference length shows whether a torque is negligible.
    Series forces = force_series(setup, records, axes)[goal.of];
    for (Series::Column& column : forces.columns) {
      if (!column.name.starts_with("f")) continue;
      for (double& value : column.values) value *= setup.length;
      signal.monitors.push_back(std::move(column.values));
    }
  } else {
    add_forces(signal, force_series(setup, records, axes)[goal.of], goal.kind);
    if (goal.kind != GoalKind::kMoment) return signal;
    const double unit = setup.dynamic_pressure() * records.areas[goal.of] * setup.length;
    signal.goal = {torque_of(1 / unit * pitch_axis(axes), torque_series(setup, records)[goal.of])};
  }
  return signal;
}

}  // namespace

GoalReader::GoalReader(const Solver& solver, Recorder& recorder, Goal goal, double time_scale,
                       bool is_cyclic)
    : solver_(solver),
      recorder_(recorder),
      goal_(std::move(goal)),
      stride_(record_stride(solver)),
      wind_axes_(wind_axes(solver.setup())) {
  if (goal_.kind == GoalKind::kLossCoefficient)
    unit_ = solver.setup().density / 2 * square(loss_velocity(solver.setup(), goal_));
  if (goal_.is_of_wall())
    walls_.emplace(solver, goal_.of == Goal::kWholeFlow ? std::nullopt : std::optional(goal_.of));
  if (is_recorded()) return;
  // The step count is even, because the lattice has harmless modes that change sign at every step.
  stride_ = 2 * std::max<Index>(steps_in(solver, time_scale / 20), 2);
  if (is_cyclic) stride_ = cycle_stride(solver);
  if (goal_.kind == GoalKind::kVelocity) {
    points_ = spread_points(solver.setup(), solver.mesh());
    follow_mesh();
    return;
  }
  if (solver.setup().time.average_from && solver.setup().time.sample_interval == 0.0)
    stride_ = walls_ ? std::min(stride_, cycle_stride(solver)) : 1;
}

void GoalReader::follow_mesh() {
  if (walls_) walls_->forget_mesh();
  leaves_.clear();
  for (const Vec& point : points_) leaves_.push_back(solver_.mesh().leaf_at(point).index);
}

std::vector<double> GoalReader::sample_velocity() const {
  const int dimension = solver_.setup().dimension;
  const double unit = solver_.units().velocity / std::sqrt(static_cast<double>(leaves_.size()));
  std::vector<double> row(leaves_.size() * dimension);
  FlowBatch batch;
  for (std::size_t k = 0; k < leaves_.size(); ++k) {
    const Index own = leaves_[k] == kAbsent ? kAbsent : solver_.own().from_whole(leaves_[k]);
    if (own == kAbsent) continue;
    solver_.read(own, own + 1, batch);
    for (int a = 0; a < dimension; ++a) row[k * dimension + a] = unit * batch.velocity[a][0];
  }
  ranks::sum(std::span<double>(row));
  return row;
}

/// The flow rate through a cross-section, or the pressure drop over one domain length that is
/// equivalent to the body force.
double GoalReader::sample_periodic_duct() const {
  const Case& setup = solver_.setup();
  const int axis = greatest_axis(wind_axes_[0]);
  if (const std::optional<BulkForce>& control = solver_.bulk_force(); control && goal_.is_loss())
    return setup.density * std::abs(control->drag()[axis]) * setup.size[axis];
  double area = 1;
  for (int other = 0; other < setup.dimension; ++other)
    area *= other == axis ? 1 : setup.size[other];
  return area * superficial_velocity(solver_, velocity_field(solver_))[axis];
}

void GoalReader::sample() {
  if (is_recorded()) return;
  if (walls_) return samples_.push_back(walls_->sample());
  const std::vector<double> row =
      leaves_.empty() ? std::vector{sample_periodic_duct()} : sample_velocity();
  samples_.insert(samples_.end(), row.begin(), row.end());
}

/// The index belongs to a whole cycle, so it replaces all of that cycle's samples.
void GoalReader::end_cycle() {
  if (!walls_ || goal_.kind != GoalKind::kOsi) return;
  std::fill(samples_.begin() + cycle_start_, samples_.end(), walls_->mean_oscillation());
  cycle_start_ = std::ssize(samples_);
  walls_->clear_sums();
}

Signal GoalReader::signal(double from) {
  Signal signal;
  if (is_recorded()) {
    signal = recorded_signal(solver_.setup(), recorder_.records(), goal_, wind_axes_);
  } else {
    signal.goal.resize(std::max<std::size_t>(leaves_.size() * solver_.setup().dimension, 1));
    for (std::size_t k = 0; k < samples_.size(); ++k)
      signal.goal[k % signal.goal.size()].push_back(samples_[k]);
  }
  signal.interval = static_cast<double>(stride_) * solver_.time_step();
  const auto skipped = std::min(static_cast<std::size_t>(from / signal.interval + 1e-6),
                                std::max<std::size_t>(signal.rows(), 1) - 1);
  signal.start = static_cast<double>(skipped) * signal.interval;
  for (std::vector<Channel>* kind : {&signal.goal, &signal.monitors}) {
    for (Channel& channel : *kind)
      channel.erase(channel.begin(), channel.begin() + static_cast<std::ptrdiff_t>(skipped));
  }
  // The cycle that is under way has no index yet.
  if (goal_.kind == GoalKind::kOsi) signal.keep_rows(std::max<Index>(cycle_start_, 1));
  if (goal_.kind == GoalKind::kLossCoefficient) {
    for (double& loss : signal.goal[0]) loss /= unit_;
  }
  // The goal is the magnitude of the flow rate, whether it goes in or out.
  if (goal_.kind == GoalKind::kFlowRate && signal.rows() > 0 &&
      mean_of(signal.rows_of(signal.goal[0], signal.part(0.5, 1))) < 0) {
    for (double& rate : signal.goal[0]) rate = -rate;
  }
  return signal;
}

void GoalReader::serialise(Archive& archive, std::size_t number) {
  const std::string name = number == 0 ? "goal_samples" : fmt::format("goal_samples_{}", number);
  archive.list(name, samples_);
  if (walls_) {
    walls_->serialise(archive, name + "_wall");
    archive.numbers(name + "_cycle", cycle_start_);
    if (cycle_start_ > std::ssize(samples_)) archive.reject(name);
  }
  if (!leaves_.empty() && samples_.size() % (leaves_.size() * solver_.setup().dimension) != 0)
    archive.reject(name);
}

}  // namespace knmesh
