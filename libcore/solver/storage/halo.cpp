#include "solver/storage/halo.h"

#include "mesh/balance.h"

namespace knmesh {
namespace {

/// The cells among `senders` of which an open face or an outlet port reads all populations.
CellSet measured_cells(const Site& site, const CellSet& senders) {
  const CellSet layer = face_layer(site.grid, open_faces(site.setup), 1);
  CellSet cells = senders & layer & dilated(site.receivers() & layer, site.grid, 1);
  if (site.setup.ports.empty()) return cells;
  CellSet near;
  senders.for_each([&](const Cell& cell) {
    if (is_near_outlet_port(site, cell)) near.append({cell[2], cell[1], cell[0], cell[0] + 1});
  });
  return cells | near;
}

}  // namespace

CellSet set_of(std::span<const Cell> cells) {
  std::vector<Span> spans;
  for (const auto& [x, y, z] : cells) spans.push_back({z, y, x, x + 1});
  return CellSet(std::move(spans));
}

bool is_near_outlet_port(const Site& site, const Cell& cell) {
  return std::ranges::any_of(site.setup.ports, [&](const Port& port) {
    return !port.is_inlet &&
           port.section->shape().is_near(site.grid.centre(cell), 2.1 * site.grid.diagonal());
  });
}

std::vector<Exchange::Wish> wanted_populations(const Site& site, const Partition& partition,
                                               int parity) {
  const CellSet swept = site.part.halo & site.cells.odd_cells;
  const CellSet senders = parity == 0 ? swept - site.cells.ghosts : swept;
  // After an odd step the ghosts are filled anew.
  const CellIndex receivers(parity == 0 ? site.receivers() : site.part.leaves);
  const CellIndex measured(measured_cells(site, senders));
  std::vector<Exchange::Wish> wishes;
  // One direction at a time, so that the slots of a row follow each other.
  for (int q = 0; q < site.count(); ++q) {
    senders.for_each([&](const Cell& cell) {
      if (receivers.find(site.neighbour(cell, q)) == kAbsent && measured.find(cell) == kAbsent)
        return;
      wishes.push_back(
          {partition.owner(site.level, cell), {cell, q}, site.leaving(cell, q)[parity]});
    });
  }
  return wishes;
}

std::vector<Exchange::Wish> wanted_states(const Site& site, const Partition& partition,
                                          bool fitted) {
  const CellSet& wanted = site.part.wanted;
  const CellIndex covered(wanted & site.cells.covered);
  std::vector<Exchange::Wish> wishes;
  (fitted ? wanted & site.cells.fitted_covered : wanted - site.cells.fitted_covered)
      .for_each([&](const Cell& cell) {
        const int rank = covered.find(cell) == kAbsent
                             ? partition.owner(site.level, cell)
                             : partition.owner(site.level + 1, child_of(cell, 0));
        wishes.push_back({rank, {cell, 0}, site.part.state_of(cell)});
      });
  return wishes;
}

AwaitedCells::AwaitedCells(const LevelPart& part, const Grid& grid, const CellSet& sent,
                           const CellSet& coarser_sent)
    : at_halo(part.odd_cells & dilated(part.halo, grid, 1)),
      for_states((sent | children(coarser_sent, grid.dimension)) & part.donors.cells()) {}

Halo::Halo(const Site& site, const Partition& partition) {
  if (partition.ranks() == 1) return;
  for (const int parity : {0, 1}) {
    populations[parity] = Exchange(
        wanted_populations(site, partition, parity),
        [&](const Exchange::Key& key) { return site.leaving(key.cell, key.part)[parity]; });
  }
  const auto state = [&](const Exchange::Key& key) { return site.part.state_of(key.cell); };
  std::vector<Cell> sent;
  states = Exchange(wanted_states(site, partition, false), [&](const Exchange::Key& key) {
    return site.part.state_of(sent.emplace_back(key.cell));
  });
  sent_states = set_of(sent);
  fitted_states = Exchange(wanted_states(site, partition, true), state);
}

}  // namespace knmesh
