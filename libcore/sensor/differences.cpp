#include "sensor/differences.h"

#include <algorithm>

namespace knmesh {

Differences::Differences(const Mesh& mesh) {
  for (int axis = 0; axis < mesh.dimension(); ++axis) {
    const std::array<Cell, 4> steps{along(axis, -1), along(axis, 1), along(axis, -2),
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
  const auto has = [&](int k) { return run.neighbours[k] != kAbsent; };
  const auto stretch = [&](int first, int second, double first_weight, double second_weight) {
    return Stretch{run.first + run.count,
                   {run.neighbours[first] - run.first, run.neighbours[second] - run.first},
                   {first_weight / spacing, second_weight / spacing}};
  };
  if (has(0) && has(1)) return stretch(0, 1, -0.5, 0.5);
  for (const int near : {0, 1}) {
    const double side = 2 * near - 1;
    if (has(near) && has(near + 2)) return stretch(near, near + 2, 2 * side, -0.5 * side);
    if (has(near)) return stretch(near, near, side, 0);
  }
  return {run.first + run.count, {}, {}};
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
