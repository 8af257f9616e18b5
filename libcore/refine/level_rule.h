#pragma once

#include <cmath>
#include <vector>

#include "case/case.h"

namespace knmesh {

/// The levels added per doubling of a velocity gradient. Q is quadratic in it, and gets half.
inline constexpr double kLevelsPerOctave = 0.5;

/// Gives a sensor value K the level floor(scale * log2(K / threshold)), within the mesh's levels.
struct LevelRule {
  double threshold = 0;
  double scale = 1;
  /// Extra layers of cells to split around those that the sensor flags. They keep interfaces out of
  /// steep gradients, and cover a jet's axis, where the strain vanishes but the curvature peaks.
  int margin = 2;
  /// Whether isolated flagged cells are dropped and narrow gaps are closed.
  bool tidy = false;
  /// K is the sensor after `weighted_for_goal` with this goal.
  MeshGoal goal = MeshGoal::kNone;

  /// The lowest sensor value that gives `level` or a finer one.
  [[nodiscard]] double least_value(int level) const { return threshold * std::exp2(level / scale); }
};

/// The range of a sensor's values. Its lower end is at least 2^-20 of the largest value, since
/// zeros and round-off would otherwise set the range of log K.
struct SensorRange {
  /// With `shared`, this is collective over all ranks and gives the global range.
  explicit SensorRange(const std::vector<double>& values, bool shared = false);

  double least = 0;
  double most = 0;
};

}  // namespace knmesh
