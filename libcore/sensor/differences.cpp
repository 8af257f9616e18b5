#include "sensor/differences.h"

#include <algorithm>

#include "mesh/difference.h"

namespace knmesh {

Differences::Differences(const Mesh& mesh) {
  for (int axis = 0; axis < mesh.dimension(); ++axis) {
    const std::array<Cell, 5> steps{along(axis, -2), along(axis, -1), Cell{}, along(axis, 1),
                                    along(axis, 2)};
    std::vector<Stretch>& stretches = stretches_[axis];
    for (int level = 0; level < mesh.levels(); ++level) {
      const CellIndex& leaves = mesh.leaves(level);
      for_each_run(leaves.cells(), leaves, mesh.grid(level), steps, [&](const NeighbourRun& run) {
        Stretch next = stretch_of(run, mesh.grid(level).spacing);
        next.end += mesh.first_leaf(level);
        if (!stretches.empty() && stretches.back().offsets == next.offsets &&
            stretches.back().weights == next.weights) {
          stretches.pop_back();
        }
        stretches.push_back(next);
      });
    }
  }
}

Differences::Stretch Differences::stretch_of(const NeighbourRun& run, double spacing) {
  Stretch stretch{run.first + run.count, {}, {}};
  for (const auto& [steps, weights] : kDifferences) {
    const std::array<Index, 2> found{run.neighbours[steps[0] + 2], run.neighbours[steps[1] + 2]};
    if (found[0] == kAbsent || found[1] == kAbsent) continue;
    stretch.offsets = {found[0] - run.first, found[1] - run.first};
    stretch.weights = {weights[0] / spacing, weights[1] / spacing};
    break;
  }
  return stretch;
}

void Differences::derivative(const std::vector<double>& values, int axis, Index begin, Index end,
                             Column& result) const {
  auto stretch = std::partition_point(stretches_[axis].begin(), stretches_[axis].end(),
                                      [&](const Stretch& s) { return s.end <= begin; });
  for (Index i = begin; i < end; ++stretch) {
    const auto [stop, offsets, weights] = *stretch;
    for (const Index last = std::min(stop, end); i < last; ++i) {
      result[i - begin] = weights[0] * (values[i + offsets[0]] - values[i]) +
                          weights[1] * (values[i + offsets[1]] - values[i]);
    }
  }
}

}  // namespace knmesh
