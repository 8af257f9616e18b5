#include "results/goal.h"

#include <algorithm>

#include "base/error.h"
#include "base/text.h"
#include "case/body_sizes.h"
#include "case/drive.h"
#include "sampling/wall_mesh.h"
#include "settings/references.h"
#include "settings/run_length.h"

namespace knmesh {
namespace {

bool has_inlet_and_outlet(const Case& setup) {
  return has_outlet(setup) && !std::ranges::all_of(open_patches(setup), &OpenPatch::is_outlet);
}

GoalKind usual_kind(const Case& setup) {
  // In a periodic domain, a prescribed body force fixes the drag on any mesh.
  const bool drag_is_given = is_force_driven(setup) && !setup.bulk_velocity;
  if (has_body_in_stream(setup) && !drag_is_given) return GoalKind::kDrag;
  return has_inlet_and_outlet(setup) ? GoalKind::kPressureDrop : GoalKind::kVelocity;
}

template <typename Items>
int position_of(std::string_view name, const Items& items, std::string_view goal,
                std::string_view what) {
  std::vector<std::string_view> names;
  names.reserve(items.size());
  for (const auto& item : items) names.emplace_back(item.name);
  const auto found = std::ranges::find(names, name);
  if (found == names.end())
    throw InputError("--goal {}: the case has no {} named '{}'; {}", goal, what, name,
                     suggestion(name, names));
  return static_cast<int>(found - names.begin());
}

int usual_body(const Case& setup, GoalKind kind) {
  const auto merit = [&](const Body& body) {
    const bool spins = kind == GoalKind::kTorque && !is_zero(body.motion.spin);
    return (spins ? 2 : 0) + (body.solid.fluid_inside() ? 0 : 1);
  };
  return static_cast<int>(std::ranges::max_element(setup.bodies, {}, merit) - setup.bodies.begin());
}

Goal of_body(const Case& setup, GoalKind kind, std::string_view name, std::string_view text) {
  if (setup.bodies.empty()) throw InputError("--goal {} needs a case with a [[body]]", text);
  if (kind == GoalKind::kSide && setup.dimension == 2)
    throw InputError("--goal {}: a 2D flow has no side force", text);
  const int body =
      name.empty() ? usual_body(setup, kind) : position_of(name, setup.bodies, text, "body");
  return {kind, body, setup.bodies[body].name};
}

Goal of_opening(const Case& setup, GoalKind kind, std::string_view name, std::string_view text) {
  const std::vector<OpenPatch> open = open_patches(setup);
  const bool is_drop = Goal{kind}.is_loss();
  if (open.empty() && name.empty() &&
      (is_drop ? setup.bulk_velocity.has_value() : is_force_driven(setup)))
    return {kind};
  if (is_drop && !has_inlet_and_outlet(setup)) {
    throw InputError(
        "--goal {} needs an inlet and an outlet, or flow.bulk_velocity; if pressures or a body "
        "force drive the flow, use --goal flow-rate",
        text);
  }
  if (open.empty())
    throw InputError("--goal {} needs an inlet, an outlet, or a force along a periodic axis", text);
  // An inlet's flow rate and an outlet's pressure are prescribed, so default to the other kind.
  const auto usual = std::ranges::find(open, !is_drop, &OpenPatch::is_outlet);
  const int number = name.empty() ? static_cast<int>(usual == open.end() ? 0 : usual - open.begin())
                                  : position_of(name, open, text, "inlet or outlet");
  return {kind, number, open[number].name};
}

Goal of_wall(const Case& setup, GoalKind kind, std::string_view name, std::string_view text) {
  if (kind == GoalKind::kOsi && !is_cyclic(setup)) {
    throw InputError("--goal {} needs a drive that repeats, and no time.end or time.average_from",
                     text);
  }
  struct Wall {
    std::string name;
    int number;
  };
  std::vector<Wall> walls;
  for (int wall = 0; wall < wall_of_face(setup, 2 * setup.dimension); ++wall) {
    const std::optional<int> face = face_of_wall(setup, wall);
    if (!face || setup.faces[*face].type == FaceType::kWall)
      walls.push_back({name_of_wall(setup, wall), wall});
  }
  if (walls.empty()) throw InputError("--goal {} needs a case with a wall", text);
  if (name.empty()) return {kind};
  const Wall& wall = walls[position_of(name, walls, text, "body or wall")];
  return {kind, wall.number, wall.name};
}

Goal choose_goal(const Case& setup, std::string_view text) {
  const std::size_t colon = text.find(':');
  const std::string_view name = colon == std::string_view::npos ? "" : text.substr(colon + 1);
  const GoalKind kind =
      text.empty() ? usual_kind(setup)
                   : static_cast<GoalKind>(choose(text.substr(0, colon), kGoalNames, "--goal"));
  if (kind == GoalKind::kVelocity) {
    if (!name.empty())
      throw InputError(
          "--goal {}: the velocity goal covers the whole fluid, so it takes no body or port name",
          text);
    return {kind};
  }
  if (Goal{kind}.is_of_wall()) return of_wall(setup, kind, name, text);
  return (Goal{kind}.is_of_body() ? of_body : of_opening)(setup, kind, name, text);
}

}  // namespace

std::string Goal::title() const {
  constexpr std::array<std::string_view, kGoalNames.size()> kTitles{
      "drag coefficient",
      "lift coefficient",
      "Strouhal number",
      "torque",
      "pressure drop",
      "flow rate",
      "rms velocity",
      "side force coefficient",
      "pitching moment coefficient",
      "loss coefficient",
      "mean wall shear stress (TAWSS)",
      "mean oscillatory shear index"};
  const std::string_view title = name_of(kind, kTitles);
  if (owner.empty()) return std::string(title);
  return fmt::format("{} {} '{}'", title, is_of_body() || is_of_wall() ? "of" : "at", owner);
}

std::vector<Goal> choose_goals(const Case& setup, std::string_view text) {
  // A comma belongs to a name, unless a kind of goal follows it or no name precedes it.
  std::vector<std::string> items;
  for (const std::string_view piece : split(text, ',')) {
    const std::string kind = lower_case(trimmed(piece.substr(0, piece.find(':'))));
    if (!items.empty() && items.back().find(':') != std::string::npos &&
        std::ranges::count(kGoalNames, kind) == 0) {
      items.back() += fmt::format(",{}", piece);
    } else if (!kind.empty() || items.empty()) {
      items.emplace_back(trimmed(piece));
    }
  }
  std::vector<Goal> goals;
  for (const std::string& item : items) {
    const Goal goal = choose_goal(setup, item);
    if (std::ranges::count(goals, goal) > 0) throw InputError("--goal names {} twice", item);
    if (goal.kind == GoalKind::kLossCoefficient && !(loss_velocity(setup, goal) > 0))
      throw InputError("--goal {} needs a mean flow into the domain", item);
    goals.push_back(goal);
  }
  return goals;
}

double loss_velocity(const Case& setup, const Goal& goal) {
  if (goal.of == Goal::kWholeFlow) return norm(setup.bulk_velocity.value_or(Vec{}));
  const std::vector<OpenPatch> open = open_patches(setup);
  double inflow = 0;
  double total = 0;
  for (int k = 0; k < std::ssize(open); ++k) {
    if (open[k].is_outlet() || (k != goal.of && !open[goal.of].is_outlet())) continue;
    const auto [area, rate] = mean_inflow(setup, open[k].patch);
    inflow += rate;
    total += area;
  }
  return inflow / total;
}

GoalUnits units_of(const Goal& goal, const Case& setup, std::span<const double> areas) {
  const CaseUnits units = setup.units();
  const auto coefficient = [&](const char* name, double factor, Quantity quantity,
                               const std::string& basis) {
    return setup.has_units ? GoalUnits{"", name, factor, units.of(quantity), basis}
                           : GoalUnits{.unit = "", .basis = basis};
  };
  const auto of_force = [&](const char* name) {
    return coefficient(name, setup.dynamic_pressure() * areas[goal.of], Quantity::kForce,
                       describe_area(setup, setup.bodies[goal.of], areas[goal.of]));
  };
  const std::string length = "the length of " + units.readable(setup.length, Quantity::kLength);
  switch (goal.kind) {
    case GoalKind::kDrag:
      return of_force("drag force");
    case GoalKind::kLift:
      return of_force("lift force");
    case GoalKind::kSide:
      return of_force("side force");
    case GoalKind::kMoment: {
      const GoalUnits force = of_force("");
      return coefficient(
          "pitching moment", force.dimensional_factor * setup.length, Quantity::kTorque,
          fmt::format("{} and {}, nose up about {}", force.basis, length,
                      units.after(setup.place(setup.bodies[goal.of].centre), Quantity::kLength)));
    }
    case GoalKind::kStrouhal:
      return coefficient("shedding frequency", 1 / setup.time_unit(), Quantity::kFrequency, length);
    case GoalKind::kLossCoefficient: {
      const double speed = loss_velocity(setup, goal);
      return coefficient("loss of total pressure", setup.density * square(speed) / 2,
                         Quantity::kPressure,
                         "the mean inflow speed of " + units.readable(speed, Quantity::kSpeed));
    }
    case GoalKind::kTorque:
      return {units.of(Quantity::kTorque)};
    case GoalKind::kOsi:
      return {};
    case GoalKind::kTawss:
    case GoalKind::kPressureDrop:
      return {units.of(Quantity::kPressure)};
    case GoalKind::kFlowRate:
      return {units.of(Quantity::kFlowRate)};
    case GoalKind::kVelocity:
      break;
  }
  return {units.of(Quantity::kSpeed)};
}

}  // namespace knmesh
