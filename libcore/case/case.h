#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "base/vec.h"
#include "case/formula.h"

namespace knmesh {

// Each list of names is in the order of its enumeration.

enum class Lattice { kD2Q9, kD3Q19, kD3Q27 };
inline constexpr std::array<std::string_view, 3> kLatticeNames{"D2Q9", "D3Q19", "D3Q27"};

enum class Collision { kBgk, kRegularised };
inline constexpr std::array<std::string_view, 2> kCollisionNames{"bgk", "regularised"};

enum class Precision { kFloat, kDouble };
inline constexpr std::array<std::string_view, 2> kPrecisionNames{"float", "double"};

enum class FaceType { kWall, kPeriodic };
inline constexpr std::array<std::string_view, 2> kFaceTypeNames{"wall", "periodic"};

enum class Sensor { kKnudsen, kVorticity, kQ, kFakhari, kWallDistance };
inline constexpr std::array<std::string_view, 5> kSensorNames{"knudsen", "vorticity", "q",
                                                              "fakhari", "wall-distance"};

/// Face `2 * axis + side`, with side 0 at the origin.
inline constexpr std::array<std::string_view, 6> kFaceNames{"x_min", "x_max", "y_min",
                                                            "y_max", "z_min", "z_max"};

template <typename Enum, std::size_t N>
constexpr std::string_view name_of(Enum value, const std::array<std::string_view, N>& names) {
  return names[static_cast<std::size_t>(value)];
}

inline constexpr int kMostLevels = 16;

struct Face {
  FaceType type = FaceType::kWall;
  VectorFormula velocity;
};

struct InitialCondition {
  VectorFormula velocity;
  Formula pressure;
  Formula density{1.0};
};

struct Model {
  Lattice lattice = Lattice::kD2Q9;
  Collision collision = Collision::kRegularised;
  Precision precision = Precision::kFloat;
  double smagorinsky = 0;
  /// The flow's reference velocity in lattice units.
  double lattice_velocity = 0.05;
};

/// Such as "D2Q9 bgk in float".
std::string describe(const Model& model);

/// Times are in units of length / velocity.
struct TimeSettings {
  double end = 100;
  std::optional<double> steady;
  double average = 1;
  std::optional<double> average_from;
  double sample_interval = 0.01;
};

struct MeshSettings {
  /// Cells per reference length on the coarsest level.
  std::optional<double> base;
  int levels = 3;
  Sensor sensor = Sensor::kKnudsen;
  int wall_buffer = 4;
  /// Further cells to split around those that the sensor flags. It keeps interfaces out of steep
  /// gradients, and covers the crest of a jet, where the strain vanishes but the curvature peaks.
  int margin = 2;
  // At most one of budget, threshold and fit is set.
  std::optional<double> budget;
  std::optional<double> threshold;
  bool fit = false;
  std::optional<double> scale;

  bool operator==(const MeshSettings&) const = default;
};

/// A flow problem, in the user's own consistent units.
struct Case {
  std::string name;
  int dimension = 2;
  Vec size{};
  /// Cells per reference length in the uniform run.
  double resolution = 0;
  double length = 1;
  double velocity = 1;
  double viscosity = 0;
  std::array<Face, 6> faces;
  InitialCondition initial;
  Model model;
  TimeSettings time;
  MeshSettings mesh;
  /// TOML that gives this case again, with overrides applied and the model spelt out.
  std::string text;

  [[nodiscard]] double reynolds() const { return velocity * length / viscosity; }
  [[nodiscard]] double time_unit() const { return length / velocity; }
  [[nodiscard]] bool is_wall(int face) const {
    return face < 2 * dimension && faces[face].type == FaceType::kWall;
  }
};

}  // namespace knmesh
