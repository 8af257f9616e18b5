#include "solver/stepping/level_plan.h"

#include <functional>

#include "base/parallel.h"
#include "mesh/balance.h"

namespace knmesh {
namespace {

/// For the ghosts and the covered cells, the populations that a sweep or a boundary condition
/// reads.
std::vector<std::uint32_t> find_wanted(const Site& site, const CellSet& at_boundaries) {
  const CellSet& stored = site.part.stored.cells();
  const CellSet filled = stored & (site.cells.ghosts | site.cells.covered);
  if (filled.empty()) return {};
  const CellIndex receivers(stored & site.cells.odd_cells);
  const CellSet all_read = at_boundaries | face_layer(site.grid, velocity_faces(site.setup), 1);
  std::vector<std::uint32_t> wanted(stored.size(), ~0U);
  const std::vector<CellSet> slabs = slabs_of(filled - all_read, site.part.stored);
  parallel_each(std::ssize(slabs), [&](Index slab) {
    const std::vector<std::uint32_t> found =
        neighbours_in(receivers, slabs[slab], site.grid, site.steps());
    auto bits = found.begin();
    for (const Span& span : slabs[slab].spans()) {
      std::copy_n(bits, span.end - span.begin,
                  wanted.begin() + site.number({span.begin, span.y, span.z}));
      bits += span.end - span.begin;
    }
  });
  return wanted;
}

}  // namespace

LevelPlan::LevelPlan(const Site& site, const std::vector<LevelPart>& parts,
                     const Partition& partition, int lanes, LinkBits counted,
                     const CellSet& at_boundaries)
    : halo(site, partition) {
  const int level = site.level;
  const LevelPart& part = site.part;
  const PackSource source{part.stored, site.grid, site.steps(), lanes, site.stride};
  const bool finest = level + 1 == std::ssize(parts);
  const Grid coarser = site.grid.coarsened();

  // Odd steps fall between the coarser level's, so only a finer level can need their states.
  sweeps[1] = make_packs(source, part.odd_cells, PackUse::kOdd,
                         {finest ? nullptr : &part.donors.cells(), counted});
  const std::vector<std::uint32_t> wanted = find_wanted(site, at_boundaries);
  covered = {make_packs(source, part.covered.cells(), PackUse::kEven, {.wanted = wanted}),
             make_packs(source, part.covered.cells(), PackUse::kOdd, {.wanted = wanted})};
  const std::vector<CellSet> groups = ghosts_by_task(part, site.grid.dimension);
  // The tables of the transfers take one thread each, so the cheap lists are made beside them.
  const std::array<std::function<void()>, 5> jobs{
      [&] {
        if (level > 0) prolongation = make_prolongation(parts[level - 1], part, groups, coarser);
      },
      [&] { ghosts = make_packs(source, groups, wanted); },
      [&] {
        sweeps[0] = make_packs(source, part.leaves, PackUse::kEvenSweep, {&part.donors.cells()});
      },
      [&] {
        if (!finest) restriction = make_restriction(part, parts[level + 1], site.grid);
      },
      [&] { fitted_ghosts = make_packs(source, part.fitted_ghosts.cells(), PackUse::kEven); }};
  parallel_each(std::ssize(jobs), [&](Index job) { jobs[job](); });
  if (!finest) fitted_restriction = fit_restriction(site.setup, part, parts[level + 1], site.grid);
  if (level > 0)
    fitted_prolongation = fit_prolongation(site.setup, parts[level - 1], part, coarser);
}

}  // namespace knmesh
