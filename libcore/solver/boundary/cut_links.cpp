#include "solver/boundary/cut_links.h"

#include <numeric>
#include <tuple>
#include <utility>

#include "base/parallel.h"
#include "mesh/voxels.h"

namespace knmesh {
namespace {

using Link = CutLinks::Link;

bool earlier(const Link& a, const Link& b) {
  return std::tie(a.cell, a.direction) < std::tie(b.cell, b.direction);
}

/// `stored` has the level's stored cells around the cell, on whichever rank.
bool ends_in_solid(const Site& site, const CellIndex& stored, const Cell& cell, int q) {
  return stored.find(site.image(cell, q)) == kAbsent &&
         (site.crossed(cell, q) & velocity_faces(site.flow)).none();
}

/// The share of a link before the body's wall, or infinity if the link stays open. `hit` is where
/// it first meets the surface.
double wall_fraction(const Site& site, const CellIndex& stored, const Body& body, const Cell& cell,
                     int q, double hit) {
  if (hit > 1) return kInfinity;
  if (ends_in_solid(site, stored, cell, q)) return body.wall == WallMethod::kStaircase ? 0.5 : hit;
  if (body.wall == WallMethod::kStaircase) return kInfinity;
  // A face is at 1/2, and it wins against a surface that lies flush with it.
  const bool cut = site.crossed(cell, q).any()
                       ? hit < 0.499
                       : body.solid.separates(site.grid.centre(cell),
                                              site.grid.spacing * as_vec(site.steps()[q]));
  if (!cut) return kInfinity;
  return hit;
}

/// Merges in the links that `find(cell, found)` appends for each of the cells, by direction. Where
/// bodies overlap, a link belongs to the one that it meets first.
template <typename Find>
void add_links(CellSet cells, std::vector<Link>& links, Find&& find) {
  const CellIndex index(std::move(cells));
  std::vector<std::vector<Link>> parts(index.size() / kChunk + 1);
  parallel_chunks(index.size(), [&](Index begin, Index end) {
    index.for_each(begin, end, [&](const Cell& cell) { find(cell, parts[begin / kChunk]); });
  });
  const Index known = std::ssize(links);
  links.reserve(
      std::accumulate(parts.begin(), parts.end(), links.size(),
                      [](std::size_t sum, const auto& part) { return sum + part.size(); }));
  for (const std::vector<Link>& part : parts) links.insert(links.end(), part.begin(), part.end());
  std::inplace_merge(links.begin(), links.begin() + known, links.end(),
                     [](const Link& a, const Link& b) {
                       return std::tie(a.cell, a.direction, a.fraction) <
                              std::tie(b.cell, b.direction, b.fraction);
                     });
  links.erase(std::unique(links.begin(), links.end(),
                          [](const Link& a, const Link& b) { return !earlier(a, b); }),
              links.end());
}

}  // namespace

CutLinks::CutLinks(const Site& site) {
  const std::vector<Body>& bodies = site.flow.bodies;
  if (bodies.empty()) return;
  const Grid& grid = site.grid;
  const double reach = link_reach(grid);
  const CellSet cells = site.cells.odd_cells & site.part.stored.cells();
  const CellSet around = dilated(cells, grid, 1);
  const CellIndex stored(around & site.cells.stored);
  std::vector<Vec> steps;
  for (const Cell& step : site.steps()) steps.push_back(grid.spacing * as_vec(step));
  for (int body = 0; body < std::ssize(bodies); ++body) {
    add_links(cells & cells_near(bodies[body].solid, grid, reach, 2 * reach), links_,
              [&](const Cell& cell, std::vector<Link>& found) {
                std::array<double, kMostVelocities> hits{};
                bodies[body].solid.first_hits(grid.centre(cell), steps, hits);
                const Index number = site.number(cell);
                for (int q = 0; q < site.count(); ++q) {
                  if (q == site.opposite(q)) continue;
                  const double fraction =
                      wall_fraction(site, stored, bodies[body], cell, q, hits[q]);
                  if (fraction <= 1) found.push_back({number, q, body, fraction});
                }
              });
  }
  // Some links end in a solid cell without meeting a surface: its centre is on the surface itself,
  // or the cell is solid on the coarser level, or the body stops at an open face.
  const CellSet missing = around - stored.cells();
  add_links(cells & dilated(missing, grid, 1), links_,
            [&](const Cell& cell, std::vector<Link>& found) {
              const Index number = site.number(cell);
              const Directions known = of(number);
              for (int q = 0; q < site.count(); ++q) {
                if (known[q] || !ends_in_solid(site, stored, cell, q)) continue;
                const int body = nearest_body(bodies, grid.centre(site.image(cell, q)));
                const bool halfway =
                    bodies[body].wall == WallMethod::kStaircase || site.crossed(cell, q).any();
                found.push_back({number, q, body, halfway ? 0.5 : 1.0});
              }
            });
}

CellSet CutLinks::cells(const Site& site) const {
  CellSet result;
  Index last = kAbsent;
  for (const Link& link : links_) {
    if (std::exchange(last, link.cell) == link.cell) continue;
    const Cell cell = site.part.stored.cell(link.cell);
    result.append({cell[2], cell[1], cell[0], cell[0] + 1});
  }
  return result;
}

CutLinks::Directions CutLinks::of(Index cell) const {
  Directions cut;
  for (auto link = std::lower_bound(links_.begin(), links_.end(), Link{cell, 0, 0, 0}, earlier);
       link != links_.end() && link->cell == cell; ++link)
    cut.set(link->direction);
  return cut;
}

}  // namespace knmesh
