#include "mesh/partition.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include <utility>

namespace knmesh {
namespace {

/// A cut across x breaks the rows that vectors run along, so its area counts this many times.
constexpr double kCostAcrossRows = 2;

/// The cells whose parents have one coordinate, and how many come before them.
struct Slab {
  int coordinate = 0;
  Index before = 0;
  CellSet cells;
};

/// The slab along `axis` that holds cell number `count` in that direction.
Slab slab_at(const CellSet& cells, int axis, Index count) {
  if (cells.empty()) return {};
  const auto range = [axis](const Span& span) {
    const int row = axis == 1 ? span.y : span.z;
    return axis == 0 ? std::pair(span.begin, span.end) : std::pair(row, row + 1);
  };
  int low = std::numeric_limits<int>::max();
  int high = 0;
  for (const Span& span : cells.spans()) {
    low = std::min(low, range(span).first / 2 * 2);
    high = std::max(high, range(span).second);
  }
  // How the count of cells changes from each plane to the next.
  std::vector<Index> changes(high - low + 2);
  for (const Span& span : cells.spans()) {
    const Index weight = axis == 0 ? 1 : span.end - span.begin;
    changes[range(span).first - low] += weight;
    changes[range(span).second - low] -= weight;
  }
  Slab slab{low / 2, 0, {}};
  for (Index plane = 0, at = 0; low + at + 2 < high; at += 2, ++slab.coordinate) {
    const Index size = 2 * (plane + changes[at]) + changes[at + 1];
    if (slab.before + size > count) break;
    slab.before += size;
    plane += changes[at] + changes[at + 1];
  }
  for (Span span : cells.spans()) {
    if (axis == 0) {
      span.begin = std::max(span.begin, 2 * slab.coordinate);
      span.end = std::min(span.end, 2 * slab.coordinate + 2);
    }
    if (axis == 0 || range(span).first / 2 == slab.coordinate) slab.cells.append(span);
  }
  return slab;
}

/// What a cut sends in a step of the coarsest level, from each level's cells in its slab.
/// Populations cross the slab itself. Where two levels are cut at different places, the states of
/// the coarser one travel from all slabs between.
double traffic(const std::vector<double>& areas, const std::vector<Cell>& keys) {
  double sum = 0;
  for (int level = 0; level < std::ssize(areas); ++level) {
    const bool coupled = level + 1 < std::ssize(areas) && areas[level + 1] > 0;
    const double between = coupled ? std::abs(keys[level][0] - 0.5 * keys[level + 1][0]) : 0;
    sum += std::ldexp(areas[level] * (1 + between), level);
  }
  return sum;
}

}  // namespace

Partition::Partition(int ranks, std::vector<CellSet> cells) : ranks_(ranks), cuts_(ranks) {
  bisect(0, ranks, std::move(cells));
}

void Partition::bisect(int first, int end, std::vector<CellSet> cells) {
  if (end - first == 1) return;
  const int middle = (first + end) / 2;
  Cut& best = cuts_[middle];
  double least = std::numeric_limits<double>::max();
  for (const std::array<int, 3> axes : {std::array{2, 1, 0}, {1, 2, 0}, {0, 2, 1}}) {
    Cut cut{axes, std::vector<Cell>(cells.size())};
    std::vector<double> areas(cells.size());
    for (int level = 0; level < std::ssize(cells); ++level) {
      Index count = cells[level].size() * (middle - first) / (end - first);
      Slab slab;
      for (int k = 0; k < 3; ++k) {
        slab = slab_at(k == 0 ? cells[level] : slab.cells, axes[k], count);
        cut.keys[level][k] = slab.coordinate;
        count -= slab.before;
        if (k == 0) areas[level] = static_cast<double>(slab.cells.size());
      }
    }
    const double cost = traffic(areas, cut.keys) * (axes[0] == 0 ? kCostAcrossRows : 1);
    if (cost >= least) continue;
    least = cost;
    best = std::move(cut);
  }
  std::vector<CellSet> upper(cells.size());
  for (int level = 0; level < std::ssize(cells); ++level) {
    upper[level] = best.side(true, level, cells[level]);
    cells[level] = best.side(false, level, cells[level]);
  }
  bisect(first, middle, std::move(cells));
  bisect(middle, end, std::move(upper));
}

bool Partition::Cut::is_above(int level, const Cell& cell) const {
  return Cell{cell[axes[0]] / 2, cell[axes[1]] / 2, cell[axes[2]] / 2} >= keys[level];
}

CellSet Partition::Cut::side(bool upper, int level, const CellSet& cells) const {
  const int key = keys[level][std::ranges::find(axes, 0) - axes.begin()];
  CellSet result;
  for (Span span : cells.spans()) {
    // Along a row, the side can change only before or after the key's own family.
    int change = span.end;
    for (const int x : {2 * key + 2, 2 * key, span.begin}) {
      if (x >= span.begin && x < change && is_above(level, {x, span.y, span.z})) change = x;
    }
    (upper ? span.begin : span.end) = change;
    result.append(span);
  }
  return result;
}

int Partition::owner(int level, const Cell& cell) const {
  int first = 0;
  for (int end = ranks_; end - first > 1;) {
    const int middle = (first + end) / 2;
    (cuts_[middle].is_above(level, cell) ? first : end) = middle;
  }
  return first;
}

CellSet Partition::owned(int rank, int level, CellSet cells) const {
  for (int first = 0, end = ranks_; end - first > 1;) {
    const int middle = (first + end) / 2;
    cells = cuts_[middle].side(rank >= middle, level, cells);
    (rank >= middle ? first : end) = middle;
  }
  return cells;
}

}  // namespace knmesh
