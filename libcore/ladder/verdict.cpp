#include "ladder/verdict.h"

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "case/body_sizes.h"
#include "case/drive.h"
#include "case/walls.h"
#include "ladder/descriptions.h"
#include "ladder/error_bar.h"

namespace knmesh {
namespace {

/// Values can agree from mesh to mesh while all of them miss a layer that is thinner than a cell.
bool is_unresolved(const Rung& rung) {
  return std::ranges::any_of(rung.warnings, [](const Warning& warning) {
    return warning.code == WarningCode::kBoundaryLayer ||
           warning.code == WarningCode::kOpeningUnresolved;
  });
}

bool is_within_tolerance(const LadderRecord& record, const Answer& answer) {
  const Rung& rung = record.rungs[answer.rung];
  return family_size(record, answer.rung) >= 3 && !is_unresolved(rung) &&
         answer.error() <= record.tolerance * rung.scale;
}

/// Whether the error is small only beside the other forces or the swing, and not beside the value.
bool is_about_zero(const Problem& problem, const Answer& answer) {
  return problem.goal.kind != GoalKind::kVelocity &&
         (answer.value == 0 || answer.error() > problem.tolerance * std::abs(answer.value));
}

Warning zero_goal(const Problem& problem) {
  if (problem.goal.kind == GoalKind::kStrouhal)
    return {WarningCode::kZeroGoal,
            "the flow is steady, so the body sheds no vortices and has no Strouhal number"};
  return {WarningCode::kZeroGoal,
          "the {} is nearly zero compared with the other forces or with its own oscillation, so a "
          "relative tolerance cannot be met; the error bar is still valid",
          problem.goal.title()};
}

std::string cost_of_tolerance(const LadderRecord& record, const Planner& planner) {
  const Rung& last = record.rungs.back();
  const double resolution = planner.needed_resolution();
  Forecast cost = planner.forecast(resolution);
  // The error of a mean falls with the root of its window.
  if (last.settling.regime == Regime::kIrregular && last.scale > 0)
    cost.seconds *= std::clamp(
        square(last.settling.averaging / (0.4 * record.tolerance * last.scale)), 2.0, 1e4);
  return fmt::format("{} {:.0f} cells per flow.length, {:.2g} cells in total, and {}",
                     record.rungs.size() < 3 ? "very roughly" : "about", resolution, cost.cells,
                     format_duration(cost.seconds));
}

Warning tolerance_missed(const LadderRecord& record, const Planner& planner, Limit limit) {
  constexpr std::array<std::string_view, 4> kCauses{
      "a finer mesh or a longer run would exceed --max-seconds",
      "a finer mesh would exceed --max-cells", "a finer mesh would not fit into memory",
      "the flow diverged on every finer mesh that was tried"};
  constexpr std::array<std::string_view, 4> kCures{
      "raise --max-seconds and add --resume", "raise --max-cells and add --resume",
      "continue with --resume on more machines, using MPI",
      "start again with a lower --set model.lattice_velocity, or with --turbulence les"};
  const Answer& answer = record.answer;
  std::string state = fmt::format("the estimated error is {}, and the tolerance is {:g}%",
                                  format_share(record, answer.error()), 100 * record.tolerance);
  if (const int count = family_size(record, answer.rung); count < 3) {
    state =
        fmt::format("a reliable error bar needs three meshes, and this is a rough estimate from {}",
                    count == 1 ? "one" : "two");
  } else if (is_unresolved(record.rungs[answer.rung])) {
    state +=
        ", but no mesh has resolved the boundary layers and the ports, so the true error may be "
        "greater";
  }
  return {WarningCode::kToleranceMissed,
          "{}: {}. Meeting the tolerance would take {}; {}",
          name_of(limit, kCauses),
          state,
          cost_of_tolerance(record, planner),
          name_of(limit, kCures)};
}

std::vector<std::string> left_out(const Problem& problem) {
  const Case& setup = problem.setup;
  std::vector<std::string> items;
  if (has_body_in_stream(setup) && open_faces(setup).any()) {
    items.emplace_back(
        "The size of the domain. Its walls, inlet and outlet make the forces differ from those in "
        "an unbounded free stream.");
  } else if (!open_patches(setup).empty()) {
    items.emplace_back(
        "The boundary conditions at the inlets and outlets, and their distance from the region of "
        "interest.");
  }
  if (Scales(problem).is_turbulent || setup.model.has_subgrid_model()) {
    items.emplace_back(
        "The turbulence model. The errors of the subgrid model and the wall functions need not "
        "decrease steadily as the mesh is refined.");
  }
  if (setup.dimension == 2) {
    items.emplace_back(
        "Three-dimensional effects. The case is 2D, and the real flow may be unstable in 3D.");
  }
  if (std::ranges::any_of(setup.bodies, [](const Body& body) { return body.surface != nullptr; }))
    items.emplace_back(
        "Errors in the geometry: the triangulation of the real part, and details that are smaller "
        "than a cell on every mesh.");
  items.emplace_back(
      "The errors of the run's other results, which may converge more slowly than this quantity.");
  items.emplace_back("Uncertainty in the inputs of the case, such as the viscosity.");
  return items;
}

}  // namespace

bool is_finished(const LadderRecord& record) {
  return is_within_tolerance(record, best_answer(record));
}

void conclude(LadderRecord& record, const Problem& problem, const Planner& planner,
              std::optional<Limit> limit) {
  const Answer& answer = record.answer = best_answer(record);
  const bool is_within = is_within_tolerance(record, answer);
  record.passed = is_within && !is_about_zero(problem, answer);
  record.left_out = left_out(problem);
  record.warnings = record.rungs[answer.rung].warnings;
  std::erase_if(record.warnings, [](const Warning& warning) {
    return warning.code == WarningCode::kCheckpointReplaced;
  });
  if (answer.convergence > Convergence::kMonotonic && answer.discretisation > answer.error() / 2) {
    warn(record.warnings,
         {WarningCode::kIrregularConvergence,
          "the values on the last three meshes {}, so Richardson extrapolation does not apply; the "
          "error bar has been widened, and is less reliable",
          answer.convergence == Convergence::kOscillating ? "oscillate" : "barely converge"});
  }
  if (record.passed) return;
  warn(record.warnings, is_within
                            ? zero_goal(problem)
                            : tolerance_missed(record, planner, limit.value_or(Limit::kSeconds)));
}

}  // namespace knmesh
