#include "sensor/differences.h"

#include <algorithm>

#include "mesh/difference.h"

namespace knmesh {

namespace {

std::vector<CellSet> within_reach(const Mesh& mesh, const OwnLeaves& own) {
  std::vector<CellSet> cells(mesh.levels());
  CellSet beside_coarser;
  for (int level = 0; level < mesh.levels() && own.partition().ranks() > 1; ++level) {
    const CellSet beside = dilated(own.leaves(level).cells(), mesh.grid(level), 1);
    cells[level] = mesh.leaves(level).cells() & (dilated(beside, mesh.grid(level), 1) |
                                                 children(beside_coarser, mesh.dimension()));
    if (level + 1 < mesh.levels()) beside_coarser = beside & mesh.splits()[level];
  }
  return cells;
}

}  // namespace

Differences::Differences(const Mesh& mesh, const OwnLeaves& own)
    : borrowed_(own, within_reach(mesh, own)) {
  for (int axis = 0; axis < mesh.dimension(); ++axis) {
    const std::array<Cell, 5> steps{along(axis, -2), along(axis, -1), Cell{}, along(axis, 1),
                                    along(axis, 2)};
    std::vector<Stretch>& stretches = stretches_[axis];
    for (int level = 0; level < mesh.levels(); ++level) {
      const auto probe = [&](const Cell& cell) { return borrowed_.probe(own, level, cell); };
      for_each_run(own.leaves(level).cells(), probe, mesh.grid(level), steps,
                   [&](const NeighbourRun& run) {
                     Stretch next = stretch_of(run, mesh.grid(level).spacing);

                     if (next.weights[0] == 0) {
                       const Index first = next.end - run.count;
                       own.for_each_leaf(first, next.end, [&](const Mesh::Leaf& leaf) {
                         stretches.push_back(towards_finer(own, leaf, axis));
                       });
                       return;
                     }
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

Differences::Stretch Differences::towards_finer(const Leaves& own, const Leaves::Leaf& leaf,
                                                int axis) const {
  const Grid& grid = own.grid(leaf.level);
  for (const int side : {-1, 1}) {
    if (leaf.level + 1 == own.levels()) break;
    // Two opposite children on the neighbour's near face, whose midpoint is 3/4 of a cell away.
    const Cell neighbour = grid.wrapped(shifted(leaf.cell, along(axis, side)));
    const int first = side < 0 ? 1 << axis : 0;
    const int second = first ^ (grid.children() - 1) ^ (1 << axis);
    const auto finer = [&](int which) {
      return borrowed_.probe(own, leaf.level + 1, child_of(neighbour, which)).index;
    };
    const std::array<Index, 2> found{finer(first), finer(second)};
    if (found[0] == kAbsent || found[1] == kAbsent) continue;

    const double weight = side / (1.5 * grid.spacing);
    return {leaf.index + 1, {found[0] - leaf.index, found[1] - leaf.index}, {weight, weight}};
  }
  return {leaf.index + 1, {}, {}};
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
