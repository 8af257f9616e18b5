#pragma once

#include "mesh/field.h"
#include "mesh/mesh.h"
#include "refine/level_rule.h"

namespace knmesh {

/// Finds where a sensor reaches a value. The mesh and the field must outlive it.
class SensorFlags {
 public:
  SensorFlags(const Mesh& mesh, const Field& sensor)
      : mesh_(mesh), sensor_(sensor), range_(sensor.values) {}

  [[nodiscard]] const SensorRange& range() const { return range_; }

  /// The share of the domain in which the sensor is at least `value`.
  [[nodiscard]] double share(double value) const;

  /// The cells of any grid of the domain that overlap that part.
  [[nodiscard]] CellSet cells(double value, const Grid& grid) const;

 private:
  [[nodiscard]] CellSet leaves(int level, double value) const;

  const Mesh& mesh_;
  const Field& sensor_;
  SensorRange range_;
};

}  // namespace knmesh
