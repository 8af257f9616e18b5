#include "gridstudy/descriptions.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "case/body_sizes.h"
#include "gridstudy/error_bar.h"
#include "physics/fluids.h"

namespace knmesh {
namespace {

std::string describe_size(const Case& setup, const Body& body) {
  Vec extent = bounds_of(body.unturned_form, body.surface.get()).extent();
  for (int axis = 0; axis < setup.dimension; ++axis) {
    if (body.mirrors[2 * axis] || body.mirrors[2 * axis + 1] || extent[axis] == 0)
      extent[axis] = whole_bounds(setup, body).extent()[axis];
  }
  const auto sides = std::span(extent).first(setup.dimension);
  // Drawings are in millimetres up to a metre.
  const double largest = std::ranges::max(sides);
  const ShownUnit unit(largest < 1 ? std::min(largest, 1e-3) : 1,
                       setup.units().of(Quantity::kLength));
  for (double& side : sides) side /= unit.value;
  return std::string(trimmed(fmt::format("{:.4g} {}", fmt::join(sides, " × "), unit.name)));
}

}  // namespace

std::string describe_start(const Problem& problem, const Scales& scales,
                           const StudyRecord& record) {
  const Case& setup = problem.setup;
  const CaseUnits units = setup.units();
  std::vector<std::string> titles;
  titles.reserve(problem.goals.size());
  for (const Goal& goal : problem.goals) titles.push_back(goal.title());
  std::string line = fmt::format("{}: computing the {} to within {:g}%{}{}", setup.title(),
                                 fmt::join(titles, " and the "), 100 * record.tolerance,
                                 record.reference_velocity ? " of flow.velocity" : "",
                                 problem.tunnel > 0 ? " in an unbounded stream" : "");
  if (scales.is_transient && setup.time.average_from) {
    line +=
        fmt::format(", averaged from t = {} to {}", units.format_time(*setup.time.average_from, 6),
                    units.format_time(setup.time.end, 6));
  } else if (scales.is_transient) {
    line += ", at t = " + units.format_time(setup.time.end, 6);
  } else if (scales.period > 0) {
    line += ", averaged over cycles of " + units.format_time(scales.period, 6);
  }
  return line + (scales.is_turbulent ? ", by large-eddy simulation" : "");
}

std::string describe_mesh(const StudyRecord& record, int index, const CaseUnits& units) {
  const MeshRun& run = record.meshes[index];
  std::vector<std::string> values;
  std::vector<std::string> estimates;
  for (const StudyRecord& goal : by_goal(record)) {
    values.emplace_back(trimmed(fmt::format(
        "{} {:.5g} {}", goal.goal, goal.meshes[index].stationarity.value, goal.units.unit)));
    if (const Answer answer = answer_at(goal, index); answer.has_error_bar) {
      estimates.push_back((record.other_goals.empty() ? "" : goal.goal + " ") +
                          format_answer(answer, goal.units.unit));
    }
  }
  return fmt::format(
      "mesh {}: {} with {:.4g} cells per flow.length on {}, {:.0f} effective cells; {} t = {}, "
      "took {:.1f} s{}{}",
      index + 1, fmt::join(values, ", "), run.plan.resolution(),
      run.plan.levels == 1 ? "a uniform grid" : fmt::format("{} levels", run.plan.levels),
      run.effective_cells,
      run.is_cut_short
          ? "stopped by the time limit at"
          : fmt::format("{} flow, run to", name_of(run.stationarity.regime, kRegimeNames)),
      units.format_time(run.flow_time, 3), run.seconds,
      estimates.empty() ? "" : "; the estimate is ", fmt::join(estimates, ", "));
}

std::string describe_trial(const StudyRecord& record, const Trial& trial) {
  constexpr std::array<std::string_view, kTrialNames.size()> kChanges{
      "with the grid shifted by a quarter of a cell", "in a tunnel of twice the size",
      "at half the lattice velocity"};
  std::vector<std::string> goals;
  for (const StudyRecord& goal : by_goal(record)) {
    std::vector<double> values =
        goals.empty() ? trial.changes : trial.other_changes[goals.size() - 1];
    for (double& value : values) value += goal.meshes[trial.mesh].stationarity.value;
    goals.push_back(fmt::format("{} {:.5g}", goal.goal, fmt::join(values, " and ")));
  }
  return fmt::format(
      "mesh {} {}: {}, took {:.1f} s", trial.mesh + 1, name_of(trial.kind, kChanges),
      trial.changes.empty() ? "the run failed" : fmt::format("{}", fmt::join(goals, ", ")),
      trial.seconds);
}

std::vector<FlowCondition> conditions_of(const Case& setup) {
  const CaseUnits units = setup.units();
  std::vector<FlowCondition> conditions;
  if (setup.named_fluid)
    conditions.push_back({"Fluid", std::string(kNamedFluidNames[*setup.named_fluid])});
  conditions.push_back({has_body_in_stream(setup) ? "Speed" : "Reference speed",
                        units.readable(setup.velocity, Quantity::kSpeed)});
  if (setup.angle != 0)
    conditions.push_back({"Angle of attack", fmt::format("{:g}°", setup.angle)});
  if (setup.yaw != 0) conditions.push_back({"Yaw", fmt::format("{:g}°", setup.yaw)});
  if (setup.bodies.size() == 1)
    conditions.push_back({"Size", describe_size(setup, setup.bodies[0])});
  if (setup.viscosity > 0) {
    conditions.push_back(
        {"Reynolds number", fmt::format("{:g} on a length of {}", rounded(setup.reynolds(), 4),
                                        units.readable(setup.length, Quantity::kLength))});
  }
  if (setup.has_units ? setup.has_density : setup.density != 1)
    conditions.push_back({"Density", units.format(setup.density, Quantity::kDensity)});
  if (setup.has_units || setup.density != 1)
    conditions.push_back(
        {"Kinematic viscosity", units.format(setup.viscosity, Quantity::kKinematicViscosity)});
  return conditions;
}

std::string format_answer(const Answer& answer, const std::string& unit, double factor) {
  const double error = answer.has_error_bar ? answer.error() : 0;
  const ShownUnit shown(factor * std::max(std::abs(answer.value), error), unit);
  factor /= shown.value;
  const std::string text = answer.has_error_bar
                               ? format_with_error(factor * answer.value, factor * error)
                               : fmt::format("{:.3g}", factor * answer.value);
  return unit.empty() ? text : text + " " + shown.name;
}

std::string format_answer(const StudyGoal& goal) {
  return format_answer(goal.answer, goal.units.unit);
}

std::string format_dimensional(const StudyGoal& goal) {
  return format_answer(goal.answer, goal.units.dimensional_unit, goal.units.dimensional_factor);
}

std::string format_with_error(double value, double error) {
  if (!(error > 0)) return fmt::format("{:.6g} ± 0", value);
  const auto place = [](double number) { return static_cast<int>(std::floor(std::log10(number))); };
  const int digits = std::clamp(place(std::max(std::abs(value), error)) - place(error) + 2, 2, 9);
  const int decimals = 1 - place(error);
  if (decimals >= 0 && decimals <= 7)
    return fmt::format("{:.{}f} ± {:.{}f}", value, decimals, error, decimals);
  return fmt::format("{:.{}e} ± {:.1e}", value, digits - 1, error);
}

std::string format_tolerance(const StudyRecord& record) {
  return fmt::format("{:g}%{}", 100 * record.tolerance,
                     record.reference_velocity ? " of flow.velocity" : "");
}

std::string format_share(const StudyRecord& record, double error, bool says_of_what) {
  const Answer& answer = record.answer;
  const bool of_force = record.is_judged_by_force(answer);
  const double whole = of_force ? record.scale_of(answer) : std::abs(answer.value);
  if (whole == 0) return "undefined";
  const double percent = 100 * error / whole;
  const bool is_moment = record.goal == name_of(GoalKind::kMoment, kGoalNames);
  return (percent >= 10 ? fmt::format("{:.0f}%", percent) : fmt::format("{:.2g}%", percent)) +
         (!of_force || !says_of_what ? ""
          : is_moment                ? " of the whole force times the reference length"
                                     : " of the whole force");
}

}  // namespace knmesh
