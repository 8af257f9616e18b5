#include "solver/coupling/seams.h"

namespace knmesh {
Seams::Seams(const Site& site, const CutLinks& cut) {
  add_coarse_side(site, cut);
  add_fine_side(site, cut);
}

void Seams::add_coarse_side(const Site& site, const CutLinks& cut) {
  (site.cells.seam & site.leaves.cells()).for_each([&](const Cell& leaf) {
    const int body = site.setup.bodies.nearest(site.grid.centre(leaf));
    for (int q = 0; q < site.count(); ++q) {
      const Cell other = site.neighbour(leaf, q);
      if (site.part.covered.find(other) == kAbsent || cut.has(site.number(leaf), q)) continue;
      for (const Site::Slot& slot :
           {site.leaving(leaf, q), site.leaving(other, site.opposite(q))}) {
        for (const int parity : {0, 1})
          crossings_[parity].push_back({slot[parity], site.steps()[q], body});
      }
    }
  });
}

// Over a pair of fine steps a population moves as far as a coarse one. Each crossing belongs to the
// coarse cell in which that path begins or ends. In a smooth flow it then cancels that cell's own
// crossings, and the seam can end anywhere.
void Seams::add_fine_side(const Site& site, const CutLinks& cut) {
  const CellIndex seam(site.cells.coarser_seam);
  if (seam.size() == 0) return;
  const CellIndex ghosts(site.cells.ghosts);
  std::vector<int> bodies;
  seam.cells().for_each([&](const Cell& cell) {
    bodies.push_back(site.setup.bodies.nearest(2 * site.grid.centre(cell)));
  });
  const CellSet nearby = dilated(children(seam.cells(), site.grid.dimension), site.grid, 2);
  (nearby & site.cells.ghosts & site.part.stored.cells()).for_each([&](const Cell& ghost) {
    for (int q = 0; q < site.count(); ++q) {
      const int back = site.opposite(q);
      const Cell leaf = site.neighbour(ghost, q);
      if (site.leaves.find(leaf) == kAbsent || cut.has(site.number(leaf), back)) continue;
      const auto note = [&](int parity, const Site::Slot& slot, const Cell& end) {
        const Index owner = seam.find(parent_of(ghosts.find(end) == kAbsent ? ghost : end));
        if (owner != kAbsent)
          crossings_[parity].push_back({slot[parity], site.steps()[back], bodies[owner]});
      };
      const Cell behind = site.neighbour(ghost, back);
      note(0, site.leaving(ghost, q), ghost);
      note(1, site.leaving(ghost, q), behind);
      note(0, site.leaving(leaf, back), behind);
      note(1, site.leaving(leaf, back), site.neighbour(leaf, q));  // It may have only cut a corner.
    }
  });
}

}  // namespace knmesh
