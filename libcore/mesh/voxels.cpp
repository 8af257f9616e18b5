#include "mesh/voxels.h"

#include <fmt/core.h>

#include <mutex>
#include <utility>

#include "base/parallel.h"
#include "base/text.h"

namespace knmesh {
namespace {

/// The union of the spans that `find(k, spans)` appends for each k below `count`, in parallel.
template <typename Find>
CellSet collect(Index count, Find&& find) {
  // Each thread takes every n-th item, since the work gathers where the bodies are.
  const Index parts = std::min<Index>(thread_count(), count / 16 + 1);
  CellSet result;
  std::mutex mutex;
  parallel_for(parts, 1, [&](Index part, Index end) {
    std::vector<Span> spans;
    for (; part < end; ++part) {
      for (Index k = part; k < count; k += parts) find(k, spans);
    }
    const CellSet found(std::move(spans));
    const std::scoped_lock lock(mutex);
    result = result | found;
  });
  return result;
}

/// The whole rows that hold any of the cells.
CellSet rows_of(const CellSet& cells, const Grid& grid) {
  CellSet rows;
  for (const Span& span : cells.spans()) rows.append({span.z, span.y, 0, grid.cells[0]});
  return rows;
}

/// The cells from `low` up to, but without, `high`.
struct Block {
  Cell low;
  Cell high;

  [[nodiscard]] std::array<Block, 2> halves() const {
    const Cell size{high[0] - low[0], high[1] - low[1], high[2] - low[2]};
    const auto axis = std::max_element(size.begin(), size.end()) - size.begin();
    std::array<Block, 2> parts{*this, *this};
    parts[0].high[axis] = parts[1].low[axis] = low[axis] + size[axis] / 2;
    return parts;
  }
};

/// Halves blocks until each is wholly near the surface or wholly far from it.
class NearSearch {
 public:
  NearSearch(const Solid& solid, const Grid& grid, double distance, double slack)
      : solid_(solid), grid_(grid), distance_(distance), slack_(slack) {}

  /// Appends the cells of a block that is settled, and returns whether it was.
  bool settle(const Block& block, std::vector<Span>& spans) const {
    const Bounds centres{grid_.centre(block.low), grid_.centre(shifted(block.high, {-1, -1, -1}))};
    const double reach = norm(centres.extent()) / 2;
    const Interval range{std::max(distance_ - reach, 0.0), (distance_ + reach) * (1 + 1e-9)};
    // Two questions with early answers cost less than one exact distance.
    const auto within = [&](double limit) {
      const double beyond = limit * (1 + 1e-12);
      return solid_.distance(centres.middle(), {limit, beyond}) < beyond;
    };
    if (!within(range.high)) return true;
    if (2 * reach > slack_ && (range.low == 0 || !within(range.low))) return false;
    for (int z = block.low[2]; z < block.high[2]; ++z) {
      for (int y = block.low[1]; y < block.high[1]; ++y)
        spans.push_back({z, y, block.low[0], block.high[0]});
    }
    return true;
  }

  void finish(const Block& block, std::vector<Span>& spans) const {
    if (settle(block, spans)) return;
    for (const Block& half : block.halves()) finish(half, spans);
  }

 private:
  const Solid& solid_;
  const Grid& grid_;
  double distance_;
  double slack_;
};

}  // namespace

CellSet solid_cells(const Solid& solid, const Grid& grid, const CellSet& cells) {
  const CellSet rows = rows_of(cells, grid);
  const double width = grid.cells[0];
  return cells & collect(std::ssize(rows.spans()), [&](Index k, std::vector<Span>& spans) {
           const Span& row = rows.spans()[k];
           const Vec centre = grid.centre({0, row.y, row.z});
           for (const auto [low, high] : solid.row(centre[1], centre[2])) {
             spans.push_back(
                 {row.z, row.y,
                  static_cast<int>(std::clamp(std::ceil(low / grid.spacing - 0.5), 0.0, width)),
                  static_cast<int>(std::clamp(std::floor(high / grid.spacing + 0.5), 0.0, width))});
           }
         });
}

CellSet cells_near(const Solid& solid, const Grid& grid, double distance, double slack) {
  const NearSearch search(solid, grid, distance, slack);
  std::vector<Span> settled;
  std::vector<Block> open{{{}, grid.cells}};
  while (!open.empty() && open.size() < 256) {
    for (const Block& block : std::exchange(open, {})) {
      if (search.settle(block, settled)) continue;
      for (const Block& half : block.halves()) open.push_back(half);
    }
  }
  return CellSet(std::move(settled)) |
         collect(std::ssize(open),
                 [&](Index k, std::vector<Span>& spans) { search.finish(open[k], spans); });
}

CellSet cells_at_bodies(const std::vector<Body>& bodies, const Grid& grid) {
  CellSet cells;
  for (const Body& body : bodies) cells = cells | cells_near(body.solid, grid, link_reach(grid));
  return cells;
}

CellSet Voxeliser::solid_among(int level, const CellSet& cells) {
  if (bodies_.empty()) return {};
  const Grid grid = base_.refined(level);
  Rows& known = levels_[level];
  const CellSet rows = rows_of(cells, grid) - known.seen;
  for (const Body& body : bodies_) known.solid = known.solid | solid_cells(body.solid, grid, rows);
  known.seen = known.seen | rows;
  return cells & known.solid;
}

Mesh Voxeliser::mesh(Splits splits) {
  return Mesh(base_, std::move(splits),
              [this](int level, const CellSet& cells) { return solid_among(level, cells); });
}

Mesh uniform_mesh(const Case& flow) {
  return Voxeliser(flow.bodies, make_grid(flow, flow.resolution)).mesh();
}

std::vector<std::string> thin_parts(const Case& flow, const Grid& grid) {
  std::vector<std::string> messages;
  for (const Body& body : flow.bodies) {
    const CellSet surface = cells_near(body.solid, grid, grid.spacing / 2);
    const CellSet solid = solid_cells(body.solid, grid, dilated(surface, grid, 2));
    const CellIndex bare(surface - dilated(solid, grid, 2));
    std::string what;
    if (least_extent(body, flow.dimension) < grid.spacing * (1 - 1e-6) || solid.empty()) {
      what = "is";
    } else if (100 * bare.size() > surface.size()) {  // Sharp corners give a few.
      what = fmt::format("has a part near {} that is",
                         format_point(grid.centre(bare.cell(bare.size() / 2)), flow.dimension));
    } else {
      continue;
    }
    messages.push_back(
        fmt::format("the body '{}' {} thinner than a cell ({:.4g}), so its shape is not resolved{}",
                    body.name, what, grid.spacing,
                    body.wall == WallMethod::kStaircase
                        ? ", and with wall = \"staircase\" the fluid may pass through it"
                        : "; it blocks only the links that cross it"));
  }
  return messages;
}

}  // namespace knmesh
