#include "gridstudy/conclusion.h"

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "case/body_sizes.h"
#include "case/flow_domain.h"
#include "gridstudy/descriptions.h"
#include "gridstudy/error_bar.h"

namespace knmesh {
namespace {

/// Why the answer does not meet the tolerance.
std::string shortfall(const StudyRecord& record) {
  const Answer& answer = record.answer;
  const MeshRun& mesh = record.meshes[answer.mesh];
  if (!answer.has_error_bar) {
    return fmt::format("there is no error bar, which needs {} similar meshes that ran to their end",
                       kMeshesForErrorBar);
  }
  const std::string state =
      fmt::format("the estimated error is {}, and the tolerance is {}",
                  format_share(record, answer.error()), format_tolerance(record));
  if (is_unresolved(mesh.warnings)) {
    return state +
           ", but no mesh has resolved the boundary layers and the ports, so the true error may be "
           "greater";
  }
  if (mesh.wires > record.tolerance / 2)
    return state + ", because parts of the geometry are too thin for the mesh to see";
  return span_of_family(record, answer.mesh) < kSpanToPass
             ? state + ", but the meshes differ too little in cell size to confirm that estimate"
             : state;
}

std::string cost_of_tolerance(const StudyRecord& record, const Planner& planner) {
  const MeshRun& last = record.meshes.back();
  const double resolution = planner.needed_resolution();
  Forecast cost = planner.forecast(resolution);
  // The error of a time average falls with the square root of its window.
  if (last.stationarity.regime == Regime::kIrregular && last.scale > 0)
    cost.seconds *= std::clamp(
        square(last.stationarity.averaging / (0.4 * record.tolerance * last.scale)), 2.0, 1e4);
  return fmt::format("{} {:.0f} cells per flow.length, {:.2g} cells in total, and {}",
                     record.answer.has_error_bar ? "about" : "at least", resolution, cost.cells,
                     format_duration(cost.seconds));
}

std::vector<std::string> left_out(const Problem& problem, const Scales& scales) {
  const Case& setup = problem.setup;
  std::vector<std::string> items;
  const bool is_given = problem.tunnel == 0;
  if (is_given && problem.is_of_bodies() && has_body_in_stream(setup) && open_faces(setup).any()) {
    items.emplace_back(
        "The size of the domain, which is taken as given. Its walls, inlet and outlet make the "
        "forces differ from those in an unbounded free stream.");
  } else if (is_given && !open_patches(setup).empty()) {
    items.emplace_back(
        "The boundary conditions at the inlets and outlets, and their distance from the region of "
        "interest.");
  }
  if (scales.is_turbulent || setup.model.has_subgrid_model()) {
    items.emplace_back(
        "The turbulence model. The errors of the subgrid model and the wall functions need not "
        "decrease steadily as the mesh is refined.");
  }
  if (!check_real_mach_number(setup).empty())
    items.emplace_back("The compressibility of the real fluid, which is above Mach 0.3.");
  if (symmetry_faces(setup).any()) {
    items.emplace_back(
        "Any loss of symmetry. The real flow may be unstable to it, as a wake that sheds vortices "
        "is.");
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
      "The errors of the run's other results, which may converge more slowly than the goals.");
  items.emplace_back("Uncertainty in the inputs of the case, such as the viscosity.");
  return items;
}

}  // namespace

bool is_within_tolerance(const StudyRecord& record, const Answer& answer) {
  // A value of zero has been confirmed by its own rule.
  return answer.has_error_bar &&
         (answer.is_zero() || span_of_family(record, answer.mesh) >= kSpanToPass) &&
         !is_unresolved(record.meshes[answer.mesh].warnings) &&
         answer.error() <= record.allowed_error(answer) && record.allowed_error(answer) > 0;
}

bool is_finished(const StudyRecord& record) {
  return std::ranges::all_of(by_goal(record), [](const StudyRecord& goal) {
    const Answer answer = best_answer(goal);
    return answer.is_zero() || is_within_tolerance(goal, answer);
  });
}

void conclude(StudyRecord& record, const Problem& problem, const Scales& scales,
              std::optional<Limit> limit) {
  std::vector<StudyRecord> goals = by_goal(record);
  record.passed = true;
  record.left_out = left_out(problem, scales);
  record.warnings = problem.warnings;
  append(record.warnings, record.meshes[best_answer(record).mesh].warnings);
  for (std::size_t k = 0; k < goals.size(); ++k) {
    StudyRecord& own = goals[k];
    (k == 0 ? record : record.other_goals[k - 1]).answer = own.answer = best_answer(own);
    const bool passed = is_within_tolerance(own, own.answer);
    record.passed = record.passed && passed;
    if (own.answer.is_zero() && (!passed || goals.size() == 1)) {
      warn(record.warnings, zero_goal(problem.goals[k], passed));
    } else if (!passed) {
      const std::string which =
          goals.size() == 1 ? "" : fmt::format("for the {}, ", own.goal_title);
      warn(record.warnings,
           tolerance_missed(limit.value_or(Limit::kSeconds), which + shortfall(own),
                            cost_of_tolerance(own, {problem, scales, own})));
    }
  }
}

}  // namespace knmesh
