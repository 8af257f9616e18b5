#pragma once

#include "base/memory.h"
#include "base/vec.h"

namespace knmesh {

/// The fastest that any in-place scheme could run: all threads scale an array of floats, with the
/// widest vectors and the same kind of pages as the solver.
class MemoryLimit {
 public:
  explicit MemoryLimit(Index floats);

  /// Bytes read plus bytes written per second, over a few passes. The array is taken as one stream
  /// for each thread and as several, and the fastest way counts.
  [[nodiscard]] double measure() const;

 private:
  Index floats_;
  PageBuffer array_;
};

/// For D3Q27 in float.
inline double limit_mlups(const MemoryLimit& memory) {
  return 1e-6 * memory.measure() / (2 * sizeof(float) * 27);
}

}  // namespace knmesh
