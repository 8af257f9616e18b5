#include "mesh/cell_set.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace knmesh {
namespace {

bool earlier_row(const Span& a, const Span& b) { return std::tie(a.z, a.y) < std::tie(b.z, b.y); }

bool same_row(const Span& a, const Span& b) { return a.z == b.z && a.y == b.y; }

struct Earlier {
  bool operator()(const Span& a, const Span& b) const {
    return std::tie(a.z, a.y, a.begin) < std::tie(b.z, b.y, b.begin);
  }
};

/// Calls `cut(span, first, last)` for each span of `a` with the spans of `b` that overlap it.
template <typename Cut>
void for_each_overlap(const CellSet& a, const CellSet& b, Cut&& cut) {
  auto first = b.spans().begin();
  const auto end = b.spans().end();
  for (const Span& span : a.spans()) {
    while (first != end &&
           (earlier_row(*first, span) || (same_row(*first, span) && first->end <= span.begin))) {
      ++first;
    }
    auto last = first;
    while (last != end && same_row(*last, span) && last->begin < span.end) ++last;
    cut(span, first, last);
  }
}

CellSet widened(const CellSet& cells, const Grid& grid, int distance) {
  const int width = grid.cells[0];
  std::vector<Span> spans;
  spans.reserve(cells.spans().size());
  for (const Span& span : cells.spans()) {
    const int begin = span.begin - distance;
    const int end = span.end + distance;
    spans.push_back({span.z, span.y, std::max(begin, 0), std::min(end, width)});
    if (!grid.periodic[0]) continue;
    if (begin < 0) spans.push_back({span.z, span.y, std::max(begin + width, 0), width});
    if (end > width) spans.push_back({span.z, span.y, 0, std::min(end - width, width)});
  }
  return CellSet(std::move(spans));
}

/// The set moved along y or z.
CellSet moved(const CellSet& cells, const Grid& grid, int axis, int distance) {
  std::vector<Span> spans;
  spans.reserve(cells.spans().size());
  for (const Span& span : cells.spans()) {
    const Cell row = grid.wrapped(shifted({0, span.y, span.z}, along(axis, distance)));
    if (row[axis] >= 0 && row[axis] < grid.cells[axis]) {
      spans.push_back({row[2], row[1], span.begin, span.end});
    }
  }
  return CellSet(std::move(spans));
}

/// Replaces each span by the box of rows and columns that `range(axis, begin, end)` gives.
template <typename Range>
CellSet rescaled(const CellSet& cells, Range&& range) {
  std::vector<Span> spans;
  for (const Span& span : cells.spans()) {
    const auto [begin, end] = range(0, span.begin, span.end);
    const auto [y_begin, y_end] = range(1, span.y, span.y + 1);
    const auto [z_begin, z_end] = range(2, span.z, span.z + 1);
    for (int z = z_begin; z < z_end; ++z) {
      for (int y = y_begin; y < y_end; ++y) spans.push_back({z, y, begin, end});
    }
  }
  return CellSet(std::move(spans));
}

}  // namespace

CellSet::CellSet(std::vector<Span> spans) {
  if (!std::is_sorted(spans.begin(), spans.end(), Earlier())) {
    std::stable_sort(spans.begin(), spans.end(), Earlier());  // Merging suits nearly sorted input.
  }
  spans_.reserve(spans.size());
  for (const Span& span : spans) append(span);
  if (spans_.size() < spans.size() / 2) spans_.shrink_to_fit();
}

CellSet CellSet::box(const Cell& low, const Cell& high) {
  CellSet result;
  for (int z = low[2]; z < high[2]; ++z) {
    for (int y = low[1]; y < high[1]; ++y) result.append({z, y, low[0], high[0]});
  }
  return result;
}

void CellSet::append(const Span& span) {
  if (span.begin >= span.end) return;
  if (spans_.empty() || !same_row(spans_.back(), span) || span.begin > spans_.back().end) {
    spans_.push_back(span);
    size_ += span.end - span.begin;
  } else if (span.end > spans_.back().end) {
    size_ += span.end - spans_.back().end;
    spans_.back().end = span.end;
  }
}

CellSet operator|(const CellSet& a, const CellSet& b) {
  if (a.empty()) return b;
  if (b.empty()) return a;
  CellSet result;
  auto other = b.spans().begin();
  for (const Span& span : a.spans()) {
    for (; other != b.spans().end() && Earlier()(*other, span); ++other) result.append(*other);
    result.append(span);
  }
  for (; other != b.spans().end(); ++other) result.append(*other);
  return result;
}

CellSet operator&(const CellSet& a, const CellSet& b) {
  CellSet result;
  for_each_overlap(a, b, [&](const Span& span, auto other, auto last) {
    for (; other != last; ++other) {
      result.append(
          {span.z, span.y, std::max(span.begin, other->begin), std::min(span.end, other->end)});
    }
  });
  return result;
}

CellSet operator-(const CellSet& a, const CellSet& b) {
  CellSet result;
  for_each_overlap(a, b, [&](Span rest, auto other, auto last) {
    for (; other != last; ++other) {
      result.append({rest.z, rest.y, rest.begin, other->begin});
      rest.begin = other->end;
    }
    result.append(rest);
  });
  return result;
}

CellSet children(const CellSet& cells, int dimension) {
  return rescaled(cells, [&](int axis, int begin, int end) {
    return axis < dimension ? std::pair(2 * begin, 2 * end) : std::pair(begin, end);
  });
}

CellSet parents(const CellSet& cells) {
  return rescaled(cells,
                  [](int, int begin, int end) { return std::pair(begin / 2, (end + 1) / 2); });
}

CellSet dilated(const CellSet& cells, const Grid& grid, int distance) {
  CellSet result = widened(cells, grid, distance);
  for (int axis = 1; axis < grid.dimension; ++axis) {
    // A longer step would leave a gap beside a face, which has cut off one side of the reach.
    for (int reach = 0; reach < distance;) {
      const int step = std::min(reach + 1, distance - reach);
      result = result | moved(result, grid, axis, -step) | moved(result, grid, axis, step);
      reach += step;
    }
  }
  return result;
}

CellSet eroded(const CellSet& cells, const Grid& grid, int distance) {
  return cells - dilated(dilated(cells, grid, 1) - cells, grid, distance);
}

CellSet overlapping(const CellSet& cells, const Grid& from, const Grid& to) {
  return rescaled(cells, [&](int axis, Index begin, Index end) {
    const Index old_count = from.cells[axis];
    const Index new_count = to.cells[axis];
    return std::pair(static_cast<int>(begin * new_count / old_count),
                     static_cast<int>((end * new_count + old_count - 1) / old_count));
  });
}

}  // namespace knmesh
