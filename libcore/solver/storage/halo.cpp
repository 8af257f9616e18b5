#include "solver/storage/halo.h"

#include "mesh/balance.h"

namespace knmesh {

std::vector<Exchange::Wish> wanted_populations(const Site& site, const Partition& partition,
                                               int level, int parity) {
  const CellSet swept = site.part.halo & site.cells.odd_cells;
  const CellSet senders = parity == 0 ? swept - site.cells.ghosts : swept;
  const CellIndex receivers(site.receivers());
  const FaceSet open = open_faces(site.setup);
  const CellIndex on_faces(
      senders & face_layer(site.grid, open, 1) &
      dilated(site.receivers() & face_layer(site.grid, open, 1), site.grid, 1));
  std::vector<Exchange::Wish> wishes;
  // One direction at a time, so that the slots of a row follow each other.
  for (int q = 0; q < site.count(); ++q) {
    senders.for_each([&](const Cell& cell) {
      if (receivers.find(site.neighbour(cell, q)) == kAbsent && on_faces.find(cell) == kAbsent)
        return;
      wishes.push_back({partition.owner(level, cell), {cell, q}, site.leaving(cell, q)[parity]});
    });
  }
  return wishes;
}

std::vector<Exchange::Wish> wanted_states(const Site& site, const Partition& partition, int level,
                                          bool fitted) {
  const CellSet& wanted = site.part.wanted;
  const CellIndex covered(wanted & site.cells.covered);
  std::vector<Exchange::Wish> wishes;
  (fitted ? wanted & site.cells.fitted_covered : wanted - site.cells.fitted_covered)
      .for_each([&](const Cell& cell) {
        const int rank = covered.find(cell) == kAbsent
                             ? partition.owner(level, cell)
                             : partition.owner(level + 1, child_of(cell, 0));
        wishes.push_back({rank, {cell, 0}, site.part.state_of(cell)});
      });
  return wishes;
}

Halo::Halo(const Site& site, const Partition& partition, int level) {
  if (partition.ranks() == 1) return;
  for (const int parity : {0, 1}) {
    populations[parity] = Exchange(
        wanted_populations(site, partition, level, parity),
        [&](const Exchange::Key& key) { return site.leaving(key.cell, key.part)[parity]; });
  }
  const auto state = [&](const Exchange::Key& key) { return site.part.state_of(key.cell); };
  states = Exchange(wanted_states(site, partition, level, false), state);
  fitted_states = Exchange(wanted_states(site, partition, level, true), state);
}

}  // namespace knmesh
