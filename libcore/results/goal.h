#pragma once

#include <array>
#include <string>
#include <string_view>

#include "case/case.h"

namespace knmesh {

/// The numbers are a part of a stored study's fingerprint, so new kinds go at the end.
enum class GoalKind {
  kDrag,
  kLift,
  kStrouhal,
  kTorque,
  kPressureDrop,
  kFlowRate,
  kVelocity,
  kSide,
  kMoment,
  kLossCoefficient,
  kTawss,
  kOsi
};
inline constexpr std::array<std::string_view, 12> kGoalNames{
    "drag",     "lift", "strouhal", "torque",           "pressure-drop", "flow-rate",
    "velocity", "side", "moment",   "loss-coefficient", "tawss",         "osi"};

/// The quantity of interest of a flow.
struct Goal {
  static constexpr int kWholeFlow = -1;

  GoalKind kind = GoalKind::kVelocity;
  /// An index into the case's bodies, its walls as `WallMesh` numbers them, or its `open_patches`.
  int of = kWholeFlow;
  /// The name of that body, wall, inlet or outlet.
  std::string owner = {};

  bool operator==(const Goal&) const = default;

  /// Whether it is a part of a body's load that may be far smaller than the whole force.
  [[nodiscard]] bool is_component() const {
    return kind == GoalKind::kLift || kind == GoalKind::kSide || kind == GoalKind::kMoment;
  }
  [[nodiscard]] bool is_of_body() const { return kind <= GoalKind::kTorque || is_component(); }
  [[nodiscard]] bool is_of_wall() const {
    return kind == GoalKind::kTawss || kind == GoalKind::kOsi;
  }
  [[nodiscard]] bool is_loss() const {
    return kind == GoalKind::kPressureDrop || kind == GoalKind::kLossCoefficient;
  }
  [[nodiscard]] std::string name() const { return std::string(name_of(kind, kGoalNames)); }
  /// Such as "drag coefficient of 'wing'".
  [[nodiscard]] std::string title() const;
};

/// Parses a list of "KIND" or "KIND:NAME", with commas between. An empty text gives the default
/// goal for the case. Throws an InputError if the case has no such quantity.
std::vector<Goal> choose_goals(const Case& setup, std::string_view text);

/// The mean speed in the inlets, or the bulk velocity, on which a loss coefficient is based.
double loss_velocity(const Case& setup, const Goal& goal);

/// What a goal's value means.
struct GoalUnits {
  /// This is empty for a coefficient, and in a case without units.
  std::string unit;
  /// For a coefficient in a case with units: what it stands for, such as "drag force", and the size
  /// and the unit of that for a coefficient of 1.
  std::string dimensional_name = {};
  double dimensional_factor = 0;
  std::string dimensional_unit = {};
  /// The scales of a coefficient, as the end of a sentence.
  std::string basis = {};
};

/// `areas` are the `reference_areas` of the bodies.
GoalUnits units_of(const Goal& goal, const Case& setup, std::span<const double> areas);

}  // namespace knmesh
