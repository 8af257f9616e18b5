#include "mesh/cell_index.h"

#include <utility>

namespace knmesh {

CellIndex::CellIndex(CellSet cells) : cells_(std::move(cells)) {
  const std::vector<Span>& spans = cells_.spans();
  if (spans.empty()) return;
  first_z_ = spans.front().z;
  planes_.resize(spans.back().z - first_z_ + 1);
  first_cell_.reserve(spans.size());
  Index count = 0;
  for (const Span& span : spans) {
    Plane& plane = planes_[span.z - first_z_];
    if (plane.rows == 0) plane = {span.y, 0, std::ssize(first_span_)};
    for (; plane.first_y + plane.rows <= span.y; ++plane.rows) {
      first_span_.push_back(std::ssize(first_cell_));
    }
    first_cell_.push_back(count);
    count += span.end - span.begin;
  }
  first_span_.push_back(std::ssize(spans));
}

Cell CellIndex::cell(Index index) const {
  Cell result{};
  for_each(index, index + 1, [&](const Cell& found) { result = found; });
  return result;
}

double CellIndex::bytes() const {
  return static_cast<double>(cells_.spans().size() * sizeof(Span) +
                             (first_span_.size() + first_cell_.size()) * sizeof(Index));
}

}  // namespace knmesh
