#include "solver/level_plan.h"

#include <functional>

namespace knmesh {

LevelPlan::LevelPlan(const Site& site, const std::vector<LevelPart>& parts,
                     const Partition& partition, int level, int lanes,
                     std::span<const std::uint32_t> counted)
    : halo(site, partition, level) {
  const LevelPart& part = site.part;
  const PackSource source{part.stored, site.grid, site.steps(), lanes, site.stride};
  const bool finest = level + 1 == std::ssize(parts);
  Grid coarser = site.grid;
  for (int axis = 0; axis < coarser.dimension; ++axis) coarser.cells[axis] /= 2;
  coarser.spacing *= 2;

  const std::array<std::function<void()>, 2> halves{
      [&] {
        // Odd steps fall between the coarser level's, so only a finer level can need their states.
        sweeps[1] = make_packs(source, part.odd_cells, PackUse::kOdd,
                               finest ? CellSet() : part.tapped.cells(), counted);
        covered[1] = make_packs(source, part.covered.cells(), PackUse::kOdd);
      },
      [&] {
        sweeps[0] = make_packs(source, part.leaves, PackUse::kEvenSweep, part.tapped.cells());
        covered[0] = make_packs(source, part.covered.cells(), PackUse::kEven);
        fitted_ghosts = make_packs(source, part.fitted_ghosts.cells(), PackUse::kEven);
        const std::vector<CellSet> groups = ghosts_by_task(part, site.grid.dimension);
        ghosts = make_packs(source, groups);
        if (!finest) restriction = make_restriction(part, parts[level + 1], site.grid);
        if (level > 0) prolongation = make_prolongation(parts[level - 1], part, groups, coarser);
      }};
  parallel_for(2, part.stored.size() > 50 * kBlock ? 1 : 2, [&](Index begin, Index end) {
    for (Index half = begin; half < end; ++half) halves[half]();
  });
  const std::vector<Body>& bodies = site.flow.bodies;
  if (!finest) fitted_restriction = fit_restriction(bodies, part, parts[level + 1], site.grid);
  if (level > 0) fitted_prolongation = fit_prolongation(bodies, parts[level - 1], part, coarser);
}

}  // namespace knmesh
