#pragma once

#include <functional>

#include "case/walls.h"
#include "mesh/field.h"
#include "mesh/mesh.h"

namespace knmesh {

/// Evaluates a field of up to three components anywhere in the domain, to at least second order.
///
/// It fits a tensor-product polynomial to the nearest cell centres on the level of the point's
/// leaf. A centre that is split takes the mean of its children, and one that lies in a coarser leaf
/// is interpolated on that leaf's level.
class Sampler {
 public:
  /// The field's value at a point on some walls.
  using WallValue = std::function<Vec(FaceSet faces, const Vec& point)>;

  static constexpr int kMostNodes = 4;

  struct Sample {
    Vec value{};
    Gradient gradient{};
  };

  /// `nodes` per axis: 4 is cubic. Without `wall_value` the polynomial is extrapolated over the
  /// last half cell. The mesh and the field must outlive the sampler.
  Sampler(const Mesh& mesh, const Field& field, int nodes = kMostNodes, WallValue wall_value = {});

  Sample operator()(const Vec& point) const { return on_level(mesh_.leaf_at(point).level, point); }

 private:
  [[nodiscard]] Sample on_level(int level, const Vec& point) const;
  [[nodiscard]] Vec node_value(int level, const Cell& node) const;
  [[nodiscard]] Vec cell_value(int level, const Cell& cell) const;

  const Mesh& mesh_;
  const Field& field_;
  int nodes_;
  WallValue wall_value_;
};

}  // namespace knmesh
