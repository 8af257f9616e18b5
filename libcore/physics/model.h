#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace knmesh {

// Each list of names is in the order of its enumeration.

enum class Lattice { kD2Q9, kD3Q19, kD3Q27, kD2Q49 };
inline constexpr std::array<std::string_view, 4> kLatticeNames{"D2Q9", "D3Q19", "D3Q27", "D2Q49"};

/// Only an incompressible flow runs on refined meshes.
enum class Fluid { kIncompressible, kCompressible, kTwoPhase };
inline constexpr std::array<std::string_view, 3> kFluidNames{"incompressible", "compressible",
                                                             "two-phase"};

enum class Collision { kBgk, kRegularised, kTrt, kCumulant, kLaminar };
inline constexpr std::array<std::string_view, 5> kCollisionNames{"bgk", "regularised", "trt",
                                                                 "cumulant", "laminar"};

enum class Turbulence { kNone, kLes };
inline constexpr std::array<std::string_view, 2> kTurbulenceNames{"none", "les"};

/// `kAuto` applies a wall function on those levels where y+ may be high enough to need one.
enum class WallFunction { kOff, kOn, kAuto };

/// The constant of the QR subgrid model when `turbulence = "les"`.
inline constexpr double kLesConstant = 0.03;

enum class Precision { kFloat, kDouble };
inline constexpr std::array<std::string_view, 2> kPrecisionNames{"float", "double"};
constexpr int bytes_of(Precision precision) { return precision == Precision::kFloat ? 4 : 8; }

template <typename Enum, std::size_t N>
constexpr std::string_view name_of(Enum value, const std::array<std::string_view, N>& names) {
  return names[static_cast<std::size_t>(value)];
}

/// On a refined mesh, TRT gives up its exact walls for stability below this relaxation time.
inline constexpr double kLeastExactTime = 0.549;

struct Model {
  Lattice lattice = Lattice::kD2Q9;
  Collision collision = Collision::kRegularised;
  Precision precision = Precision::kFloat;
  double smagorinsky = 0;
  /// The flow's reference velocity in lattice units.
  double lattice_velocity = 0.05;
  /// A gas's ratio of specific heats.
  double gamma = 1.4;
  /// The strength G of the force between the cells of a two-phase flow.
  std::optional<double> shan_chen = {};

  Turbulence turbulence = Turbulence::kNone;
  /// The constant of the QR subgrid model, which excludes Smagorinsky's.
  double qr = 0;
  /// The default for walls that do not set their own.
  WallFunction wall_function = WallFunction::kOff;

  /// Whether the case leaves the collision to `choose_collision`.
  bool automatic = false;
  /// Whether the collision was chosen for a mesh with more than one level.
  bool is_refined = false;

  /// Whether the collision is stable at any cell Reynolds number.
  [[nodiscard]] bool is_robust() const {
    return collision == Collision::kRegularised || has_cumulants();
  }
  [[nodiscard]] bool has_cumulants() const {
    return collision == Collision::kCumulant || collision == Collision::kLaminar;
  }
  [[nodiscard]] bool has_subgrid_model() const { return smagorinsky > 0 || qr > 0; }

  [[nodiscard]] Fluid fluid() const {
    if (lattice == Lattice::kD2Q49) return Fluid::kCompressible;
    return shan_chen ? Fluid::kTwoPhase : Fluid::kIncompressible;
  }
};

/// Such as "D2Q9 bgk in float".
std::string describe(const Model& model);

}  // namespace knmesh
