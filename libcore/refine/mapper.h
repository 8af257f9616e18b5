#pragma once

#include <optional>

#include "mesh/voxels.h"
#include "refine/limits.h"
#include "refine/sensor_flags.h"

namespace knmesh {

/// A balanced mesh, and the steps that led to it.
struct Draft {
  LevelRule rule;
  /// The cells that the sensor asks to split; the same with their margin; and all that are split.
  Splits flagged;
  Splits sensed;
  Splits splits;
  double effective_cells = 0;
};

/// Draws meshes from sensors, under a case's margin and limits. The case must outlive it.
class Mapper {
 public:
  Mapper(const Case& setup, const Grid& base, const WallLevels& walls = {});

  /// From now on, draws successors to `mesh`, which must outlive it and may change between drafts.
  /// They have the buffer and the hysteresis of `flow.adapt`, and keep its levels at the bodies.
  void follow(const Mesh& mesh);

  /// Nothing if the mesh passes the budget.
  [[nodiscard]] std::optional<Draft> draft(const SensorFlags& sensor, const LevelRule& rule,
                                           double budget = kInfinity) const;

  /// The draft of the lowest threshold that fits the budget, from `lowest`'s up. The search starts
  /// at `guess`, and ends early at a draft that leaves no more than the share `spare` unused.
  /// Throws an InputError that gives the smallest budget that works, if none fits.
  [[nodiscard]] Draft within(const SensorFlags& sensor, double budget, const LevelRule& lowest,
                             double guess = kInfinity, double spare = 0) const;

  [[nodiscard]] const LevelLimits& limits() const { return limits_; }
  [[nodiscard]] Mesh mesh(Splits splits) const { return voxels_.mesh(std::move(splits)); }

 private:
  void complete(Draft& draft) const;
  [[nodiscard]] double cost(const Splits& splits) const;
  void require_budget(double budget) const;

  const Case& setup_;
  Grid base_;
  LevelLimits limits_;
  /// The narrow gaps in the least mesh. They stay open, so that it is a mesh that can be drawn.
  mutable Splits own_gaps_;
  const Mesh* present_ = nullptr;
  mutable Voxeliser voxels_;
};

}  // namespace knmesh
