#pragma once

#include <functional>
#include <string>
#include <vector>

#include "mesh/mesh.h"

namespace knmesh {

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
