#include "solver/level_plan.h"

#include <functional>

#include "mesh/balance.h"

namespace knmesh {
namespace {

/// For the ghosts and the covered cells, the populations that a sweep or a rule reads.
std::vector<std::uint32_t> find_wanted(const Site& site, const CellSet& held) {
  const CellSet& stored = site.part.stored.cells();
  const CellSet filled = stored & (site.cells.ghosts | site.cells.covered);
  if (filled.empty()) return {};
  const CellIndex receivers(stored & site.cells.odd_cells);
  const CellSet at_rules = held | face_layer(site.grid, velocity_faces(site.flow), 1);
  std::vector<std::uint32_t> wanted(stored.size(), ~0U);
  for_each_run(filled - at_rules, receivers, site.grid, site.steps(), [&](const NeighbourRun& run) {
    std::uint32_t bits = 0;
    for (int q = 0; q < site.count(); ++q) bits |= run.neighbours[q] == kAbsent ? 0 : 1U << q;
    std::fill_n(wanted.begin() + site.number(run.start), run.count, bits);
  });
  return wanted;
}

}  // namespace

LevelPlan::LevelPlan(const Site& site, const std::vector<LevelPart>& parts,
                     const Partition& partition, int level, int lanes, LinkBits counted,
                     const CellSet& held)
    : halo(site, partition, level) {
  const LevelPart& part = site.part;
  const PackSource source{part.stored, site.grid, site.steps(), lanes, site.stride};
  const bool finest = level + 1 == std::ssize(parts);
  const Grid coarser = site.grid.coarsened();

  const std::array<std::function<void()>, 2> halves{
      [&] {
        // Odd steps fall between the coarser level's, so only a finer level can need their states.
        sweeps[1] = make_packs(source, part.odd_cells, PackUse::kOdd,
                               {finest ? nullptr : &part.tapped.cells(), counted});
        sweeps[0] = make_packs(source, part.leaves, PackUse::kEvenSweep, {&part.tapped.cells()});
        if (!finest) restriction = make_restriction(part, parts[level + 1], site.grid);
      },
      [&] {
        const std::vector<std::uint32_t> wanted = find_wanted(site, held);
        covered = {make_packs(source, part.covered.cells(), PackUse::kEven, {.wanted = wanted}),
                   make_packs(source, part.covered.cells(), PackUse::kOdd, {.wanted = wanted})};
        fitted_ghosts = make_packs(source, part.fitted_ghosts.cells(), PackUse::kEven);
        const std::vector<CellSet> groups = ghosts_by_task(part, site.grid.dimension);
        ghosts = make_packs(source, groups, wanted);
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
