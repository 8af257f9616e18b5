#pragma once

#include <array>
#include <mutex>
#include <vector>

#include "base/exact_sum.h"
#include "base/parallel.h"
#include "base/ranks.h"
#include "mesh/own_leaves.h"

namespace knmesh {

/// All ranks. The sum of a value times the volume, in coarsest cells, over the leaves of all ranks.
/// `fill(begin, end, values)` gives those of a chunk. `Parts` is as for `ExactSum`.
template <int Parts, typename Fill>
double integrate(const OwnLeaves& own, Fill&& fill) {
  std::vector<ExactSum<Parts>> sums(own.levels());
  std::mutex mutex;
  parallel_chunks(own.cells(), [&](Index begin, Index end) {
    std::array<double, kChunk> values;
    fill(begin, end, values.data());
    own.for_each_level(begin, end, [&](int level, Index low, Index high) {
      ExactSum<Parts> sum;
      for (Index i = low; i < high; ++i) sum += values[i - begin];
      const std::scoped_lock lock(mutex);
      sums[level].add(sum);
    });
  });
  ranks::sum(std::span(sums));
  double total = 0;
  for (int level = 0; level < own.levels(); ++level)
    total += own.relative_volume(level) * sums[level].value();
  return total;
}

}  // namespace knmesh
