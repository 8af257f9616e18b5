#include "checks/checks.h"

namespace knmesh {

bool is_unresolved(const Warnings& warnings) {
  return std::ranges::any_of(warnings, [](const Warning& warning) {
    return warning.is(codes::kBoundaryLayer) || warning.is(codes::kOpeningUnresolved);
  });
}

Warning tolerance_missed(Limit limit, std::string_view shortfall, std::string_view cost) {
  constexpr std::array<std::string_view, 4> kCauses{
      "a finer mesh or a longer run would exceed --max-seconds",
      "a finer mesh would exceed --max-cells", "a finer mesh would not fit into memory",
      "the flow diverged on every finer mesh that was tried"};
  constexpr std::array<std::string_view, 4> kRemedies{
      "repeat the command with a higher --max-seconds",
      "repeat the command with a higher --max-cells",
      "repeat the command on more machines, using MPI",
      "start again with a lower --set model.lattice_velocity, or with --turbulence les"};
  return {codes::kToleranceMissed,
          "{}: {}. Meeting the tolerance would take {}; {}",
          name_of(limit, kCauses),
          shortfall,
          cost,
          name_of(limit, kRemedies)};
}

Warning zero_goal(const Goal& goal, bool passed) {
  if (goal.kind == GoalKind::kStrouhal)
    return {codes::kZeroGoal,
            "the flow is steady, so the body sheds no vortices and has no Strouhal number"};
  return {codes::kZeroGoal,
          "the {} is zero to within its error bar, as when the flow is symmetric{}", goal.title(),
          passed ? "" : ", so no relative tolerance can be met"};
}

}  // namespace knmesh
