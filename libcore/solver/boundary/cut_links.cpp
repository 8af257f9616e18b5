#include "solver/boundary/cut_links.h"

#include <tuple>

#include "base/parallel.h"
#include "mesh/voxels.h"

namespace knmesh {
namespace {

using Link = CutLinks::Link;

bool earlier(const Link& a, const Link& b) {
  return std::tie(a.cell, a.direction) < std::tie(b.cell, b.direction);
}

/// The share of a link before the body's surface, or infinity if that does not cut it.
double wall_fraction(const Site& site, const Body& body, const Cell& cell, int q) {
  const Vec from = site.grid.centre(cell);
  const Vec step = site.grid.spacing * as_vec(site.steps()[q]);
  const double hit = body.solid.first_hit(from, step);
  if (hit > 1) return kInfinity;
  if (site.ends_in_solid(cell, q)) return body.wall == WallMethod::kStaircase ? 0.5 : hit;
  if (body.wall == WallMethod::kStaircase) return kInfinity;
  // A face is at 1/2, and it wins against a surface that lies flush with it.
  const bool cut = site.crossed(cell, q).any() ? hit < 0.499 : body.solid.separates(from, step);
  return cut ? hit : kInfinity;
}

/// Appends what `find(cell, q)` gives for each link of the cells.
template <typename Find>
void add_links(const Site& site, CellSet cells, std::vector<Link>& links, Find&& find) {
  const CellIndex index(std::move(cells));
  std::vector<std::vector<Link>> parts(index.size() / kChunk + 1);
  parallel_chunks(index.size(), [&](Index begin, Index end) {
    index.for_each(begin, end, [&](const Cell& cell) {
      for (int q = 0; q < site.count(); ++q) {
        const auto [body, fraction] =
            q == site.opposite(q) ? std::pair(0, kInfinity) : find(cell, q);
        if (fraction <= 1) parts[begin / kChunk].push_back({site.number(cell), q, body, fraction});
      }
    });
  });
  for (const std::vector<Link>& part : parts) links.insert(links.end(), part.begin(), part.end());
}

/// Where bodies overlap, a link belongs to the one that it meets first.
void keep_first_hits(std::vector<Link>& links) {
  std::sort(links.begin(), links.end(), [](const Link& a, const Link& b) {
    return std::tie(a.cell, a.direction, a.fraction, a.body) <
           std::tie(b.cell, b.direction, b.fraction, b.body);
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
  for (int body = 0; body < std::ssize(bodies); ++body) {
    add_links(site, site.receivers() & cells_near(bodies[body].solid, grid, 1.01 * grid.diagonal()),
              links_, [&](const Cell& cell, int q) {
                return std::pair(body, wall_fraction(site, bodies[body], cell, q));
              });
  }
  keep_first_hits(links_);
  // Some links end in a solid cell without meeting a surface: its centre is on the surface itself,
  // or the cell is solid on the coarser level, or the body stops at an open face.
  const CellSet missing = dilated(site.receivers(), grid, 1) - site.cells.stored.cells();
  add_links(site, site.receivers() & dilated(missing, grid, 1), links_,
            [&](const Cell& cell, int q) {
              if (!site.ends_in_solid(cell, q) || has(site.number(cell), q))
                return std::pair(0, kInfinity);
              const int body = nearest_body(bodies, grid.centre(site.image(cell, q)));
              const bool halfway =
                  bodies[body].wall == WallMethod::kStaircase || site.crossed(cell, q).any();
              return std::pair(body, halfway ? 0.5 : 1.0);
            });
  keep_first_hits(links_);
}

bool CutLinks::has(Index cell, int direction) const {
  return std::binary_search(links_.begin(), links_.end(), Link{cell, direction, 0, 0}, earlier);
}

}  // namespace knmesh
