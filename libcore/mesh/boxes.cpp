#include "mesh/boxes.h"

#include <algorithm>
#include <map>

namespace knmesh {
namespace {

/// The boxes must be one cell thick along the axis, and sorted along it within each cross-section.
std::vector<CellBox> joined(const std::vector<CellBox>& boxes, int axis, int most) {
  std::vector<CellBox> result;
  // By cross-section, the last box that has it.
  std::map<std::array<Cell, 2>, std::size_t> last;
  for (const CellBox& box : boxes) {
    std::array section{box.low, box.high};
    section[0][axis] = section[1][axis] = 0;
    const auto [entry, is_new] = last.try_emplace(section, result.size());
    if (!is_new) {
      CellBox& before = result[entry->second];
      if (before.high[axis] == box.low[axis] && box.high[axis] - before.low[axis] <= most) {
        before.high[axis] = box.high[axis];
        continue;
      }
      entry->second = result.size();
    }
    result.push_back(box);
  }
  return result;
}

}  // namespace

std::vector<CellBox> boxes_of(const CellSet& cells, int most) {
  std::vector<CellBox> rows;
  for (const Span& span : cells.spans()) {
    for (int x = span.begin; x < span.end; x = rows.back().high[0])
      rows.push_back(
          {{x, span.y, span.z}, {x + std::min(most, span.end - x), span.y + 1, span.z + 1}});
  }
  return joined(joined(rows, 1, most), 2, most);
}

}  // namespace knmesh
