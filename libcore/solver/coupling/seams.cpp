#include "solver/coupling/seams.h"

#include <utility>

#include "solver/storage/packs.h"

namespace knmesh {

Seams::Seams(const BoundaryView& view, const CutLinks& cut, std::span<BlockWork> work) {
  add_coarse_side(view, cut);
  add_fine_side(view, cut);
  for (const Cell& step : view.steps()) outwards_.push_back(as_vec(step));
  for (auto& [key, piece] : pieces_) {
    work[key.first].gathers = true;
    list_leaves(view, key.second, piece);
  }
}

/// A leaf sums its crossings in the same order on any rank, so only the total needs an exact sum.
void Seams::list_leaves(const BoundaryView& view, int patch, Piece& piece) {
  std::map<std::uint32_t, std::array<int, 2>> counts;
  for (const int parity : {0, 1}) {
    std::ranges::stable_sort(piece.crossings[parity], {}, &Crossing::leaf);
    for (const Crossing& crossing : piece.crossings[parity]) ++counts[crossing.leaf][parity];
  }
  const Body& body = view.setup.bodies[Patches(view.setup).body_of(patch)];
  for (const auto& [leaf, crossings] : counts) {
    const Vec centre = view.grid.centre(view.part.stored.cell(leaf));
    piece.leaves.push_back({1 / view.grid.spacing * view.setup.arm(body, centre), crossings});
  }
}

void Seams::collect(std::span<PatchTally> tallies) {
  for (auto& [key, piece] : pieces_) tallies[key.second].add(std::exchange(piece.tally, {}));
}

std::optional<int> Seams::wall_near(const Case& setup, const Patches& patches, const Vec& point) {
  if (!setup.ports.empty() &&
      setup.wall_distance(point, kInfinity) > setup.bodies.distance(point, {0, kInfinity}))
    return {};
  const int number = setup.bodies.nearest(point);
  const Body& body = setup.bodies[number];
  return patches.first_wall(number) +
         (body.patch_count() == 1 ? 0 : body.solid.nearest(point).patch);
}

void Seams::add(const BoundaryView& view, const Cell& leaf, int outward, int patch, int parity,
                const BoundaryView::Slot& slot) {
  const Index number = view.number(leaf);
  pieces_[{number / kBlock, patch}].crossings[parity].push_back(
      {slot[parity], outward, static_cast<std::uint32_t>(number)});
}

void Seams::add_coarse_side(const BoundaryView& view, const CutLinks& cut) {
  const Patches patches(view.setup);
  (view.cells.seam & view.leaves.cells()).for_each([&](const Cell& leaf) {
    const std::optional<int> wall = wall_near(view.setup, patches, view.grid.centre(leaf));
    for (int q = 0; wall && q < view.count(); ++q) {
      const Cell other = view.neighbour(leaf, q);
      if (view.part.covered.find(other) == kAbsent || cut.has(view.number(leaf), q)) continue;
      for (const BoundaryView::Slot& slot :
           {view.leaving(leaf, q), view.leaving(other, view.opposite(q))}) {
        for (const int parity : {0, 1}) add(view, leaf, q, *wall, parity, slot);
      }
    }
  });
}

// Over a pair of fine steps a population moves as far as a coarse one. Each crossing belongs to the
// coarse cell in which that path begins or ends. In a smooth flow it then cancels that cell's own
// crossings, and the seam can end anywhere.
void Seams::add_fine_side(const BoundaryView& view, const CutLinks& cut) {
  const CellIndex seam(view.cells.coarser_seam);
  if (seam.size() == 0) return;
  const CellIndex ghosts(view.cells.ghosts);
  const Patches patches(view.setup);
  std::vector<std::optional<int>> walls;
  seam.cells().for_each([&](const Cell& cell) {
    walls.push_back(wall_near(view.setup, patches, 2 * view.grid.centre(cell)));
  });
  const CellSet nearby = dilated(children(seam.cells(), view.grid.dimension), view.grid, 2);
  (nearby & view.cells.ghosts & view.part.stored.cells()).for_each([&](const Cell& ghost) {
    for (int q = 0; q < view.count(); ++q) {
      const int back = view.opposite(q);
      const Cell leaf = view.neighbour(ghost, q);
      if (view.leaves.find(leaf) == kAbsent || cut.has(view.number(leaf), back)) continue;
      const auto note = [&](int parity, const BoundaryView::Slot& slot, const Cell& end) {
        const Index owner = seam.find(parent_of(ghosts.find(end) == kAbsent ? ghost : end));
        if (owner != kAbsent && walls[owner]) add(view, leaf, back, *walls[owner], parity, slot);
      };
      const Cell behind = view.neighbour(ghost, back);
      note(0, view.leaving(ghost, q), ghost);
      note(1, view.leaving(ghost, q), behind);
      note(0, view.leaving(leaf, back), behind);
      note(1, view.leaving(leaf, back), view.neighbour(leaf, q));  // It may have only cut a corner.
    }
  });
}

}  // namespace knmesh
