#pragma once

#include <array>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "base/vec.h"
#include "case/body.h"
#include "case/case_units.h"
#include "case/flow_domain.h"
#include "geometry/cross_section.h"
#include "mesh/grid.h"

namespace knmesh {

enum class Sensor { kKnudsen, kVorticity, kQ, kFakhari, kWallDistance, kUser };
inline constexpr std::array<std::string_view, 6> kSensorNames{"knudsen", "vorticity",     "q",
                                                              "fakhari", "wall-distance", "user"};

/// The quantity that a mesh is refined for. Unless it is `kNone`, it weights the sensor.
enum class MeshGoal { kNone, kFlow, kForces };
inline constexpr std::array<std::string_view, 3> kMeshGoalNames{"none", "flow", "forces"};

/// Each axis has three names: two for its positive direction and one for its negative direction.
inline constexpr std::array<std::string_view, 9> kDirectionNames{"x",  "+x", "-x", "y", "+y",
                                                                 "-y", "z",  "+z", "-z"};

constexpr Cell direction_of(int name) { return along(name / 3, name % 3 == 2 ? -1 : 1); }

inline constexpr int kMostWallBuffer = 1'000'000;
inline constexpr int kMostMargin = 100;
inline constexpr double kLeastScale = 0.05;

enum class InletProfile { kDeveloped, kPlug };
inline constexpr std::array<std::string_view, 2> kInletProfileNames{"developed", "plug"};

/// The vessels beyond an outlet: a `proximal` resistance, and then a `distal` one in parallel with
/// a capacitance. The outlet's `pressure` holds at their far end.
struct Windkessel {
  double proximal = 0;
  double capacitance = 0;
  double distal = 0;
};

/// An inlet or an outlet on a part of a body's surface.
struct Port {
  std::string name;
  bool is_inlet = false;
  /// An index into `Case::bodies`.
  int body = 0;
  /// The normal of the section points into the fluid.
  std::shared_ptr<const CrossSection> section;
  /// An inlet has either a volume flow rate with a profile, or a velocity.
  std::optional<Formula> flow_rate;
  InletProfile profile = InletProfile::kDeveloped;
  VectorFormula velocity;
  InletTurbulence turbulence;
  /// Only outlets use these.
  PressureFormula pressure;
  Windkessel windkessel;

  /// The volume flow rate into the domain through an inlet, without the start-up ramp.
  [[nodiscard]] double inflow(double instant) const;
};

/// A point whose flow is recorded over time, or a line of points for a profile.
struct Probe {
  std::string name;
  Vec from{};
  Vec to = from;
  int points = 1;

  bool operator==(const Probe&) const = default;
};

struct InitialCondition {
  VectorFormula velocity;
  PressureFormula pressure;
  /// The amplitude, as a fraction of the flow speed, of the initial eddies that break the symmetry
  /// of a wake or trigger turbulence in a periodic duct.
  double perturbation = 0.3;
};

/// Times are in units of length / velocity.
struct TimeSettings {
  double end = 100;
  std::optional<double> steady;
  double average = 1;
  std::optional<double> average_from;
  /// If this is absent, `record_stride` and `SampleClock` choose the interval.
  std::optional<double> sample_interval;
  /// The duration over which inflow, wall motion and forces rise smoothly from zero.
  double ramp = 0;
  /// Whether the time averages include the Reynolds stresses.
  bool reynolds_stresses = false;
  /// See `Accelerator`.
  bool accelerate = false;
  /// Whether a run stores the Knudsen sensor of its last step, so that a map can be made from it.
  bool final_sensor = false;
  /// See `LevelSteps`.
  int local_steps = 0;
};

/// Bounds on the level of every cell that overlaps a box.
struct LevelBox {
  Vec from{};
  Vec to{};
  int min_level = 0;
  int max_level = kMostLevels;

  bool operator==(const LevelBox&) const = default;
};

struct MeshSettings {
  /// Cells per reference length on the coarsest level.
  std::optional<double> base;
  int levels = 3;
  Sensor sensor = Sensor::kKnudsen;
  int wall_buffer = 4;
  /// The largest y+ that a mesh may have in the first cells of a wall with a wall function.
  std::optional<double> y_plus;
  std::optional<int> margin;
  // At most one of budget, threshold and fit is set.
  std::optional<double> budget;
  std::optional<double> threshold;
  bool fit = false;
  std::optional<double> scale;

  std::optional<MeshGoal> goal;
  std::optional<bool> tidy;
  std::vector<LevelBox> boxes;

  bool operator==(const MeshSettings&) const = default;
};

/// How a mesh follows the flow in an adaptive run.
struct AdaptSettings {
  /// Steps of the coarsest level between regrid checks. By default the run chooses them.
  std::optional<int> interval;
  /// Extra layers of refined cells beyond `mesh.margin`, for flow features to move into.
  int buffer = 1;
  /// Refined cells merge once the sensor falls below this fraction of the refinement threshold.
  double hysteresis = 0.8;
  /// The maximum number of meshes to store for a time series.
  int frames = 100;
};

inline constexpr std::string_view kLatticeVelocityKey = "model.lattice_velocity";
inline constexpr std::string_view kTurbulenceKey = "model.turbulence";
inline constexpr std::string_view kRampKey = "time.ramp";
inline constexpr std::string_view kEndKey = "time.end";
inline constexpr std::string_view kAverageKey = "time.average";
/// The keys whose defaults follow from the rest of the case.
inline constexpr std::array kAutomaticKeys{kLatticeVelocityKey, kTurbulenceKey, kRampKey, kEndKey,
                                           kAverageKey};

/// A flow problem as the user has stated it, in SI units or in any consistent ones.
struct Case : FlowDomain {
  std::string name;
  /// See `CaseUnits`.
  bool has_units = false;
  bool has_density = true;
  /// An index into `kNamedFluids`.
  std::optional<int> named_fluid;
  /// The angles of attack and of sideslip, in degrees, by which the bodies have been turned.
  double angle = 0;
  double yaw = 0;
  /// The domain's low corner in the coordinates of the solver that the flow was imported from, if
  /// they differ from the case's. Exports use those coordinates.
  std::optional<Vec> export_origin;
  /// A point in the fluid, for surfaces whose fluid side is ambiguous.
  std::optional<Vec> fluid_at;
  /// The direction of lift, if the case gives one.
  std::optional<Cell> up;
  /// Cells per reference length in the uniform run.
  double resolution = 0;
  /// A uniform acceleration, which may change with time. It lacks the part that is `gravity`.
  VectorFormula force;
  /// An alternative to `force`: the mean velocity that a body force maintains along periodic axes.
  std::optional<Vec> bulk_velocity;
  /// The `drive_period`.
  double period = 0;
  Bodies bodies;
  std::vector<Port> ports;
  std::vector<Probe> probes;
  InitialCondition initial;
  TimeSettings time;
  MeshSettings mesh;
  AdaptSettings adapt;
  /// Those of `kAutomaticKeys` that the user has left to knmesh, whether or not it has chosen yet.
  std::set<std::string_view> automatic;
  /// TOML that reproduces this case, with the overrides applied and every model key written out.
  std::string text;

  /// The name, followed by any angles, and the Reynolds number where that is meaningful.
  [[nodiscard]] std::string title() const;
  [[nodiscard]] CaseUnits units() const { return {has_units, has_density, dimension, time_unit()}; }
  [[nodiscard]] Variables space_variables() const {
    return {dimension == 2 ? "xy" : "xyz", origin, velocity};
  }
  [[nodiscard]] Variables space_time_variables() const {
    return {space_variables().names + "t", origin, velocity};
  }
  [[nodiscard]] Variables time_variables() const { return {"t", {}, velocity}; }

  /// Whether any outlet has a resistance. All outlets' pressures then come from `OutletNetwork`.
  [[nodiscard]] bool has_resistances() const;

  /// The start-up factor, from 0 to 1, that scales everything that drives the flow at this time.
  [[nodiscard]] double ramp(double instant) const;

  /// The shortest vector from a body's centre to a point, allowing for periodic faces.
  [[nodiscard]] Vec arm(const Body& body, const Vec& point) const;
  /// The distance to the nearest wall of a body, capped at `most`. Ports do not count as walls.
  [[nodiscard]] double wall_distance(const Vec& point, double most) const;

  /// The first body that contains the point strictly inside its surface, or null.
  [[nodiscard]] const Body* body_around(const Vec& point) const;

  /// The number of layers of finest cells that a mesh keeps along a face or around a body.
  [[nodiscard]] int wall_buffer(int face) const {
    return faces[face].wall_buffer.value_or(faces[face].type == FaceType::kWall ? mesh.wall_buffer
                                                                                : 0);
  }
  [[nodiscard]] int wall_buffer(const Body& body) const {
    return body.wall_buffer.value_or(mesh.wall_buffer);
  }
};

/// The point probes if `points` is true, and the line probes otherwise.
std::vector<Probe> probes_of(const Case& setup, bool points);

}  // namespace knmesh
