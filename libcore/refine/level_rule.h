#pragma once

#include <cmath>
#include <vector>

#include "case/case.h"

namespace knmesh {

/// Gives a sensor value K the level floor(scale * log2(K / threshold)), within the mesh's levels.
struct LevelRule {
  double threshold = 0;
  double scale = 1;
  /// Further cells to split around those that the sensor flags. It keeps interfaces out of steep
  /// gradients, and covers the crest of a jet, where the strain vanishes but the curvature peaks.
  int margin = 2;
  /// Whether specks are dropped and narrow gaps closed.
  bool tidy = false;
  /// K is the sensor as `weighted_for_goal` leaves it.
  MeshGoal goal = MeshGoal::kNone;

  /// The least value that asks for `level` or a finer one.
  [[nodiscard]] double least_value(int level) const { return threshold * std::exp2(level / scale); }
};

/// A sensor's values, with those below 2^-20 of the largest raised to that floor: zeros and
/// round-off would otherwise set the range of log K.
struct SensorRange {
  /// With `shared`, all ranks give their values and get the range of all.
  explicit SensorRange(const std::vector<double>& values, bool shared = false);

  double least = 0;
  double most = 0;
};

}  // namespace knmesh
