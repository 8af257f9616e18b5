#pragma once

#include <functional>
#include <string>
#include <vector>

#include "mesh/mesh.h"

namespace knmesh {

/// The components of a symmetric tensor are xx, yy and xy in 2D. In 3D they are xx, yy, zz, xy, yz
/// and xz, as in VTK.
constexpr int stress_size(int dimension) { return dimension * (dimension + 1) / 2; }
constexpr std::array<int, 2> stress_axes(int dimension, int component) {
  if (component < dimension) return {component, component};
  return component == 5 ? std::array{0, 2}
                        : std::array{component - dimension, component - dimension + 1};
}

/// Values on the leaves of a mesh, in the case's units: a row of components for each leaf.
struct Field {
  std::string name;
  int components = 1;
  std::vector<double> values;

  [[nodiscard]] double at(Index leaf, int component = 0) const {
    return values[leaf * components + component];
  }
};

/// A field that is worked out a chunk at a time, so that writing it takes no memory.
struct LazyField {
  std::string name;
  int components = 1;
  /// Writes the rows of at most `kChunk` leaves. Threads may call it at once.
  std::function<void(Index begin, Index end, double* rows)> fill;
};

/// All `leaves` rows of a lazy field.
Field evaluated(const LazyField& field, Index leaves);

/// The level of each leaf.
Field level_field(const Mesh& mesh);

}  // namespace knmesh
