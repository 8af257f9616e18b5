#pragma once

#include "case/formula.h"
#include "geometry/domain.h"
#include "geometry/faces.h"
#include "physics/units.h"

namespace knmesh {

enum class FaceType { kWall, kPeriodic, kInlet, kOutlet, kSlip };
inline constexpr std::array<std::string_view, 5> kFaceTypeNames{"wall", "periodic", "inlet",
                                                                "outlet", "slip"};

enum class InletMethod { kBounceBack, kZouHe, kRegularised };
inline constexpr std::array<std::string_view, 3> kInletMethodNames{"bounce-back", "zou-he",
                                                                   "regularised"};

enum class OutletMethod { kPressure, kZeroGradient };
inline constexpr std::array<std::string_view, 2> kOutletMethodNames{"pressure", "zero-gradient"};

/// A pressure, which a case gives either directly or as a density. A gas has both.
struct PressureFormula {
  Formula pressure{0.0};
  Formula density{1.0};
  /// Whether an incompressible fluid takes its pressure from `density` instead of `pressure`.
  bool by_density = true;
  /// Under gravity, a pressure that has no formula in x, y or z holds at this point, and is
  /// hydrostatic around it. The default is `FlowDomain::datum_point`.
  std::optional<Vec> holds_at = {};

  [[nodiscard]] bool depends_on_time() const {
    return pressure.depends_on_time() || density.depends_on_time();
  }
};

/// The part of the pressure that drives no flow, at one instant: a level, and the hydrostatic
/// gradient. It is kept out of the lattice, whose fluid it would compress.
struct ReferencePressure {
  double level = 0;
  Vec gradient{};
  /// Where the pressure equals `level`.
  Vec point{};

  double operator()(const Vec& at) const { return level + dot(gradient, at - point); }
};

/// Synthetic turbulence on an inlet.
struct InletTurbulence {
  /// The rms of each velocity component, as a fraction of the local speed.
  double intensity = 0;
  /// The integral length scale.
  double length = 0;
};

struct Face {
  FaceType type = FaceType::kWall;
  /// Only walls and inlets use this.
  VectorFormula velocity;
  InletMethod inlet = InletMethod::kBounceBack;
  InletTurbulence turbulence;
  /// Whether an inlet adds the `oseen_velocity` of the force on the bodies.
  bool far_field = false;
  /// Only walls use this.
  std::optional<WallFunction> wall_function;
  /// Only outlets use this.
  PressureFormula pressure{.by_density = false};
  OutletMethod outlet = OutletMethod::kPressure;
  /// The width of the sponge layer, in which the viscosity rises linearly towards the face, and the
  /// Reynolds number that it reaches at the face.
  double sponge = 0;
  double sponge_reynolds = 10;
  std::optional<int> wall_buffer;
  /// Whether a slip wall absorbs sound. See `absorbs_sound`.
  std::optional<bool> absorbing;
  /// Whether a slip wall is a plane of symmetry, beyond which lies the flow's mirror image.
  bool is_symmetry = false;
};

/// The part of a case that the low layers need: the box, the conditions on its faces, and the fluid
/// in it. It is cheap to copy, and each thread that evaluates its formulas needs its own copy.
struct FlowDomain : FlowParameters {
  int dimension = 2;
  /// The low corner, in the user's coordinates. All other points are relative to it.
  Vec origin{};
  Vec size{};
  std::array<Face, 6> faces;
  /// The reference pressure at `datum_point` and time 0.
  double pressure_datum = 0;
  Vec datum_point{};
  /// An outlet's pressure, whose changes in time the reference pressure follows, and its value at
  /// time 0.
  Formula outlet_level;
  double first_outlet_level = 0;
  /// The body force along the axes that are not periodic. A pressure gradient balances it.
  VectorFormula gravity;

  /// Formats a point for a message, in the user's coordinates.
  [[nodiscard]] std::string place(const Vec& point) const;

  /// Formats a box for a message, such as "from (0, 0) to (2, 1)".
  [[nodiscard]] std::string place(const Bounds& box) const;

  [[nodiscard]] Domain domain() const;
  /// The pressure at which the lattice density is 1. Its level also acts on a body wherever no
  /// fluid touches it.
  [[nodiscard]] ReferencePressure reference_pressure(double instant) const;
  [[nodiscard]] ReferencePressure mean_reference_pressure(const Interval& instants) const;
  /// Whether the reference pressure is the same everywhere and always.
  [[nodiscard]] bool has_constant_reference() const {
    return outlet_level.is_constant() && is_zero(gravity);
  }
  /// A given pressure minus the reference pressure.
  [[nodiscard]] double gauge_pressure(const PressureFormula& formula, const Vec& point,
                                      double instant = 0) const;

  /// The point of a face that is nearest to `point`.
  [[nodiscard]] Vec on_face(Vec point, int face) const {
    point[face / 2] = face % 2 == 0 ? 0 : size[face / 2];
    return point;
  }
};

FaceSet faces_of(const FlowDomain& setup, FaceType type);

FaceSet symmetry_faces(const FlowDomain& setup);
/// Outlets and slip walls.
FaceSet open_faces(const FlowDomain& setup);
/// Walls and inlets.
FaceSet velocity_faces(const FlowDomain& setup);
/// The inlets that use `zou-he` or `regularised`.
FaceSet node_inlets(const FlowDomain& setup);
/// The walls and inlets that are not at rest.
FaceSet moving_faces(const FlowDomain& setup);

bool velocities_depend_on_time(const FlowDomain& setup);

/// The velocity, without the ramp, at a point that lies on all of `faces`, which must include a
/// wall or an inlet. On an edge an inlet takes precedence. Otherwise the walls' velocities are
/// averaged and components normal to a closed face are removed, so a lid's corners are at rest.
/// Throws an InputError if a wall has a velocity normal to itself.
Vec wall_velocity(const FlowDomain& setup, FaceSet faces, const Vec& point, double time);

bool has_sponge(const FlowDomain& setup);

/// What the sponges add to the viscosity at a point, in the case's units.
double sponge_viscosity(const FlowDomain& setup, const Vec& point);

}  // namespace knmesh
