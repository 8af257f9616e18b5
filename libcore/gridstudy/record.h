#pragma once

#include <cmath>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "base/warning.h"
#include "results/goal.h"
#include "timeseries/stopping_rule.h"

namespace knmesh {

/// The fraction by which a tunnel is expected to raise the forces, if no trial measures that.
struct TunnelEffect {
  double value = 0;
  double error = 0;
};

/// The mesh and the time step of a run.
struct MeshPlan {
  /// Cells per reference length on the coarsest level.
  double base = 0;
  int levels = 1;
  double lattice_velocity = 0;
  /// Meshes with the same number are similar, and differ only in cell size. 0 is in no family.
  int family = 0;
  /// See `Problem::tunnel`.
  double tunnel = 0;
  TunnelEffect tunnel_effect = {};

  /// Cells per reference length on the finest level.
  [[nodiscard]] double resolution() const { return std::ldexp(base, levels - 1); }
};

/// The run on one mesh of a grid study, with the value of the first goal.
struct MeshRun : GoalValue {
  std::vector<GoalValue> other_goals;
  MeshPlan plan;
  Index cells = 0;
  double effective_cells = 0;
  /// The wall time of all stages for this mesh, and of the time steps alone.
  double seconds = 0;
  double stepping_seconds = 0;
  /// The simulated time on the finest level, in units of length / velocity.
  double flow_time = 0;
  double peak_mach_number = 0;
  /// See `StoppingCriteria::slowest_time`.
  double slowest_time = 0;
  /// The relative error that round-off may have added up to.
  double round_off = 0;
  /// A bound on the relative error from ports and sharp edges, if one is known.
  std::optional<double> first_order_error = {};
  /// See `wire_fraction`.
  double wires = 0;
  /// Whether the flow has a wake that is, or may become, unsteady.
  bool may_be_unstable = false;
  bool is_cut_short = false;
  Warnings warnings;

  GoalValue& goal(std::size_t number) { return number == 0 ? *this : other_goals[number - 1]; }
  [[nodiscard]] const GoalValue& goal(std::size_t number) const {
    return number == 0 ? *this : other_goals[number - 1];
  }
  /// The time limit may end the average of an irregular flow, whose error then says how short it
  /// is.
  [[nodiscard]] bool is_complete() const {
    return !is_cut_short || stationarity.regime == Regime::kIrregular;
  }
  /// Whether the flow is steady, and has no wake that could begin to shed.
  [[nodiscard]] bool is_calm() const {
    return stationarity.regime == Regime::kSteady && !may_be_unstable;
  }
};

/// A trial repeats a run on the same mesh with one of knmesh's own choices changed: the grid's
/// position, the size of the tunnel, or the lattice velocity.
enum class TrialKind { kPosition, kDomain, kMach };
inline constexpr std::array<std::string_view, 3> kTrialNames{"position", "domain", "mach"};

struct Trial {
  TrialKind kind = TrialKind::kPosition;
  /// An index into `StudyRecord::meshes`.
  int mesh = 0;
  /// The change in the goal in each of the trial's runs. It is empty if one of them failed.
  std::vector<double> changes;
  double seconds = 0;
  /// The same for each of the other goals.
  std::vector<std::vector<double>> other_changes = {};
};

/// How the values of a family converge.
enum class Convergence { kUnknown, kMonotonic, kOscillating, kStalling };
inline constexpr std::array<std::string_view, 4> kConvergenceNames{"unknown", "monotonic",
                                                                   "oscillating", "stalling"};

/// The best estimate of the goal, and the contributions to its error in the same units.
struct Answer {
  /// The finest mesh that it rests on.
  int mesh = 0;
  double value = 0;
  /// Without enough trusted meshes there is no error bar, and the contributions mean nothing.
  bool has_error_bar = true;
  double discretisation = 0;
  double averaging = 0;
  double iterative_error = 0;
  double compressibility = 0;
  double domain = 0;
  Convergence convergence = Convergence::kUnknown;
  /// Only monotonic convergence gives an order and a value extrapolated to zero cell size.
  std::optional<double> order = {};
  std::optional<double> extrapolated = {};

  [[nodiscard]] bool is_zero() const { return has_error_bar && value == 0; }
  [[nodiscard]] double error() const {
    return discretisation + averaging + iterative_error + compressibility + domain;
  }
};

/// One goal of a grid study.
struct StudyGoal {
  std::string goal;
  std::string goal_owner;
  std::string goal_title;
  GoalUnits units;
  /// See `Goal::is_component`.
  bool is_component = false;
  /// The tolerance is a fraction of the goal's value, or else of this velocity.
  std::optional<double> reference_velocity;
  /// This is set when the study ends.
  Answer answer;

  /// The title without the owner, such as "drag coefficient".
  [[nodiscard]] std::string quantity() const {
    const std::size_t quote = goal_title.find('\'');
    return goal_title.substr(0,
                             quote == std::string::npos ? quote : goal_title.rfind(' ', quote - 2));
  }
};

/// The state of a grid study, with its first goal. It is enough to resume the study and to report
/// on it. A function of a record speaks of that goal; `by_goal` gives it each of the others.
struct StudyRecord : StudyGoal {
  std::vector<StudyGoal> other_goals;
  /// A hash of the case, the goals and the kind of mesh.
  double fingerprint = 0;
  std::string command;
  double tolerance = 0;
  /// See `Scales::formal_order` and `Scales::port_error`.
  int formal_order = 2;
  double port_error = 0;
  /// Retries scale the planned resolution of the first mesh, and the time step, by these factors.
  double first_mesh_factor = 1;
  double time_step_factor = 1;
  /// The current `MeshPlan::family`. A retry with another time step begins a new one.
  int family = 1;
  std::vector<MeshRun> meshes;
  std::vector<Trial> trials;
  /// The mesh whose run is in progress, and may have a checkpoint.
  std::optional<MeshPlan> pending;
  double seconds = 0;

  // The remaining members are set when the study ends.
  /// Whether every goal meets the tolerance.
  bool passed = false;
  /// What the error bar does not cover, in whole sentences.
  std::vector<std::string> left_out;
  Warnings warnings;

  /// Whether the tolerance is a fraction of the whole force, because the goal is small beside it.
  [[nodiscard]] bool is_judged_by_force(const Answer& found) const {
    return is_component && is_small_component(found.value, meshes[found.mesh].magnitude);
  }
  /// What the tolerance is a fraction of.
  [[nodiscard]] double scale_of(const Answer& found) const {
    return is_judged_by_force(found) ? meshes[found.mesh].magnitude
                                     : reference_velocity.value_or(std::abs(found.value));
  }
  [[nodiscard]] double allowed_error(const Answer& found) const {
    return tolerance * scale_of(found);
  }
  [[nodiscard]] int last_mesh() const { return static_cast<int>(meshes.size()) - 1; }
};

/// For each goal, the record of a study that had only that goal.
std::vector<StudyRecord> by_goal(const StudyRecord& record);

/// The first mesh of a plan's family, which may be the plan itself.
MeshPlan first_of_family(const StudyRecord& record, const MeshPlan& plan);

}  // namespace knmesh
