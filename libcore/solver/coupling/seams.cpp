#include "solver/coupling/seams.h"

#include <utility>

#include "solver/storage/packs.h"

namespace knmesh {

Seams::Seams(const Site& site, const CutLinks& cut, std::span<BlockDuties> duties) {
  add_coarse_side(site, cut);
  add_fine_side(site, cut);
  for (const auto& [key, piece] : pieces_) duties[key.first].gathers = true;
}

void Seams::collect(std::span<PatchTally> tallies) {
  for (auto& [key, piece] : pieces_) tallies[key.second].add(std::exchange(piece.tally, {}));
}

std::optional<Seams::Wall> Seams::wall_near(const Case& setup, const Patches& patches,
                                            const Vec& point) {
  if (!setup.ports.empty() &&
      setup.wall_distance(point, kInfinity) > setup.bodies.distance(point, {0, kInfinity}))
    return {};
  const int number = setup.bodies.nearest(point);
  const Body& body = setup.bodies[number];
  return Wall{&body, patches.first_wall(number) +
                         (body.patch_count() == 1 ? 0 : body.solid.nearest(point).patch)};
}

void Seams::add(const Site& site, const Cell& leaf, int outward, const Wall& wall, int parity,
                const Site::Slot& slot) {
  pieces_[{site.number(leaf) / kBlock, wall.patch}].crossings[parity].push_back(
      {slot[parity], site.steps()[outward],
       1 / site.grid.spacing * site.setup.arm(*wall.body, site.grid.centre(leaf))});
}

void Seams::add_coarse_side(const Site& site, const CutLinks& cut) {
  const Patches patches(site.setup);
  (site.cells.seam & site.leaves.cells()).for_each([&](const Cell& leaf) {
    const std::optional<Wall> wall = wall_near(site.setup, patches, site.grid.centre(leaf));
    for (int q = 0; wall && q < site.count(); ++q) {
      const Cell other = site.neighbour(leaf, q);
      if (site.part.covered.find(other) == kAbsent || cut.has(site.number(leaf), q)) continue;
      for (const Site::Slot& slot :
           {site.leaving(leaf, q), site.leaving(other, site.opposite(q))}) {
        for (const int parity : {0, 1}) add(site, leaf, q, *wall, parity, slot);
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
  const Patches patches(site.setup);
  std::vector<std::optional<Wall>> walls;
  seam.cells().for_each([&](const Cell& cell) {
    walls.push_back(wall_near(site.setup, patches, 2 * site.grid.centre(cell)));
  });
  const CellSet nearby = dilated(children(seam.cells(), site.grid.dimension), site.grid, 2);
  (nearby & site.cells.ghosts & site.part.stored.cells()).for_each([&](const Cell& ghost) {
    for (int q = 0; q < site.count(); ++q) {
      const int back = site.opposite(q);
      const Cell leaf = site.neighbour(ghost, q);
      if (site.leaves.find(leaf) == kAbsent || cut.has(site.number(leaf), back)) continue;
      const auto note = [&](int parity, const Site::Slot& slot, const Cell& end) {
        const Index owner = seam.find(parent_of(ghosts.find(end) == kAbsent ? ghost : end));
        if (owner != kAbsent && walls[owner]) add(site, leaf, back, *walls[owner], parity, slot);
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
