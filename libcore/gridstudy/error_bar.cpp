#include "gridstudy/error_bar.h"

#include <algorithm>
#include <cmath>

#include "gridstudy/grid_convergence.h"
#include "physics/units.h"
#include "results/goal.h"
#include "timeseries/stopping_rule.h"

namespace knmesh {
namespace {

/// Single precision and the rounding of the geometry cause relative errors of up to this size.
constexpr double kLeastError = 1e-4;

/// The last trial of a kind that succeeded on one of these meshes, or null.
const Trial* last_trial(const StudyRecord& record, TrialKind kind, std::span<const int> meshes) {
  const Trial* found = nullptr;
  for (const Trial& trial : record.trials) {
    if (trial.kind == kind && !trial.changes.empty() && std::ranges::count(meshes, trial.mesh) > 0)
      found = &trial;
  }
  return found;
}

std::vector<GridValue> grid_values(const StudyRecord& record, const std::vector<int>& family) {
  std::vector<GridValue> values;
  for (const int index : family) {
    const MeshRun& mesh = record.meshes[index];
    values.push_back({mesh.plan.resolution(), mesh.stationarity.value});
    if (const Trial* trial = last_trial(record, TrialKind::kPosition, std::array{index}))
      values.back().shifts = trial->changes;
  }
  return values;
}

/// The rms error of the finest velocity field. The fields converge like the sums of the differences
/// between them.
double field_error(const StudyRecord& record, const std::vector<int>& family) {
  std::vector<GridValue> values;
  values.reserve(family.size());
  for (const int index : family) {
    const MeshRun& mesh = record.meshes[index];
    values.push_back(
        {mesh.plan.resolution(), values.empty() ? 0 : values.back().value + mesh.change});
  }
  const GridEstimate estimate = estimate_limit(values, record.formal_order);
  return std::abs(estimate.value - values.back().value) + estimate.error;
}

/// The tunnel's effect falls at first order in its width or faster, so the whole of it is between
/// once and twice the change in a tunnel twice as wide.
void correct_for_tunnel(const StudyRecord& record, const std::vector<int>& family, Answer& answer) {
  const MeshRun& mesh = record.meshes[answer.mesh];
  if (mesh.plan.tunnel == 0) return;
  const Trial* trial = last_trial(record, TrialKind::kDomain, family);
  const TunnelEffect& expected = mesh.plan.tunnel_effect;
  const double correction =
      trial != nullptr ? 1.5 * trial->changes[0] : -expected.value * answer.value;
  answer.domain = trial != nullptr ? std::abs(trial->changes[0]) / 2 +
                                         record.meshes[trial->mesh].stationarity.error()
                                   : expected.error * std::max(std::abs(answer.value), mesh.scale);
  answer.value += correction;
  if (answer.extrapolated) *answer.extrapolated += correction;
}

bool is_zero_on(const MeshRun& mesh) {
  // An average that is too short to tell a tenth of the whole signal from zero says nothing.
  const double noise = mesh.stationarity.error();
  return mesh.is_complete() && noise <= 0.1 * mesh.magnitude &&
         std::abs(mesh.stationarity.value) <= kZeroFraction * mesh.magnitude + noise;
}

/// Whether this mesh and the one before found a goal that cannot be told from zero. A wake that may
/// be unstable can lose its symmetry on a finer mesh, so then a whole family must have found that.
bool is_zero_goal(const StudyRecord& record, int index) {
  const MeshRun& mesh = record.meshes[index];
  return index > 0 && mesh.plan.family > 0 && is_zero_on(mesh) &&
         is_zero_on(record.meshes[index - 1]) &&
         (!mesh.may_be_unstable || span_of_family(record, index) >= kSpanToPass);
}

}  // namespace

std::vector<int> trusted_family(const StudyRecord& record, int index) {
  // Sharp tips and the ends of thin plates make up less than this fraction of a surface.
  constexpr double kMoreWires = 0.1;
  const MeshRun& last = record.meshes[index];
  const auto is_steady = [](const MeshRun& run) {
    return run.stationarity.regime == Regime::kSteady;
  };
  std::vector<int> family;
  if (last.plan.family == 0 || !last.is_complete()) return family;
  for (int k = 0; k <= index; ++k) {
    const MeshRun& mesh = record.meshes[k];
    const bool is_alike = mesh.plan.family == last.plan.family &&
                          is_steady(mesh) == is_steady(last) &&
                          mesh.wires <= last.wires + kMoreWires;
    if (is_alike) family.push_back(k);
    if (!is_alike) family.clear();
  }
  return family;
}

double span_of_family(const StudyRecord& record, int index) {
  const std::vector<int> family = trusted_family(record, index);
  if (family.empty()) return 1;
  return record.meshes[index].plan.resolution() / record.meshes[family.front()].plan.resolution();
}

/// If the error from ports and edges is small, the rest of the flow converges at second order.
int formal_order_at(const StudyRecord& record, int index) {
  constexpr double kMostOfTolerance = 0.5;
  const std::optional<double>& bound = record.meshes[index].first_order_error;
  return bound && *bound < kMostOfTolerance * record.tolerance ? 2 : record.formal_order;
}

double position_scatter(const StudyRecord& record, int index) {
  return position_scatter(grid_values(record, trusted_family(record, index)),
                          formal_order_at(record, index));
}

/// The error is of second order in the lattice velocity, except that an unsteady flow in a channel
/// loses energy to sound at first order. A trial halves the velocity.
std::optional<double> measured_compressibility(const StudyRecord& record, int index) {
  const Trial* trial = last_trial(record, TrialKind::kMach, trusted_family(record, index));
  if (trial == nullptr) return {};
  const bool is_steady = record.meshes[index].stationarity.regime == Regime::kSteady;
  return std::abs(trial->changes[0]) * (is_steady ? 4.0 / 3 : 2);
}

Answer answer_at(const StudyRecord& record, int index) {
  const MeshRun& last = record.meshes[index];
  if (is_zero_goal(record, index)) {
    return {.mesh = index,
            .discretisation = kZeroFraction * last.magnitude,
            .averaging = last.stationarity.averaging,
            .iterative_error = last.stationarity.iterative_error};
  }
  const std::vector<int> family = trusted_family(record, index);
  if (std::ssize(family) < kMeshesForErrorBar || last.stationarity.value == 0)
    return {.mesh = index, .value = last.stationarity.value, .has_error_bar = false};

  const int order = formal_order_at(record, index);
  const GridEstimate grid = estimate_limit(grid_values(record, family), order);
  // The relative errors of a small component are those of the whole force.
  const double size = record.is_judged_by_force({.mesh = index, .value = grid.value})
                          ? last.magnitude
                          : std::abs(grid.value);
  Answer answer{.mesh = index,
                .value = grid.value,
                .convergence = grid.convergence,
                .order = grid.order,
                .extrapolated = grid.limit};
  answer.discretisation =
      order > record.formal_order
          ? std::hypot(grid.error, size * last.first_order_error.value_or(0))
          : std::max(grid.error, size * record.port_error / last.plan.resolution());
  if (record.goal == name_of(GoalKind::kVelocity, kGoalNames))
    answer.discretisation = std::max(answer.discretisation, field_error(record, family));
  answer.discretisation +=
      size * (last.wires + std::max(last.round_off, std::min(kLeastError, record.tolerance / 10)));
  for (std::size_t k = 0; k < family.size(); ++k) {
    const Stationarity& run = record.meshes[family[k]].stationarity;
    answer.iterative_error =
        std::hypot(answer.iterative_error, grid.weights[k] * run.iterative_error);
    answer.averaging = std::hypot(answer.averaging, grid.weights[k] * run.averaging);
  }
  // A lattice velocity that falls with the cell size leaves its error in the discretisation error.
  // If no trial has measured that of a constant one, Bernoulli's equation for a gas gives Ma^2 / 4.
  const double velocity = last.plan.lattice_velocity;
  if (record.meshes[family[0]].plan.lattice_velocity ==
      record.meshes[family[1]].plan.lattice_velocity) {
    const double assumed = last.stationarity.regime == Regime::kSteady
                               ? kSteadyCompressibility * square(last.peak_mach_number)
                               : square(velocity) / kSoundSpeedSquared / 4;
    answer.compressibility = measured_compressibility(record, index).value_or(size * assumed);
  }
  correct_for_tunnel(record, family, answer);
  return answer;
}

Answer best_answer(const StudyRecord& record) {
  int index = record.last_mesh();
  while (index > 0 && !record.meshes[index].is_complete()) --index;
  const Answer answer = answer_at(record, index);
  for (int earlier = index - 1; earlier >= 0 && !answer.has_error_bar; --earlier) {
    if (record.meshes[earlier].plan.family == record.meshes[index].plan.family) continue;
    if (const Answer found = answer_at(record, earlier); found.has_error_bar) return found;
  }
  if (!record.meshes[index].is_cut_short || index == 0) return answer;
  // The time limit may have left the last average too short to improve on the mesh before.
  const Answer before = answer_at(record, index - 1);
  return before.has_error_bar && before.error() < answer.averaging ? before : answer;
}

}  // namespace knmesh
