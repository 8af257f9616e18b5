#include "benchmarks/projection.h"

#include <cmath>
#include <mutex>
#include <set>

#include "run/time_loop.h"
#include "solver/storage/halo.h"
#include "solver/storage/kernels.h"

namespace knmesh {
namespace {

// The model's network: what one rank of a busy node sees of InfiniBand.
constexpr double kSecondsPerMessage = 2e-6;
constexpr double kBytesPerSecond = 0.4e9;

struct Traffic {
  double bytes = 0;
  double messages = 0;
};

/// One step of one level of a rank.
struct LevelLoad {
  /// The cells that it owns, and those of its halo that it fills.
  double own = 0;
  double halo = 0;
  /// Those that it fills from states, its halo's among them.
  double filled = 0;
  /// Those in the packs that it sweeps before it sends: states, populations, and both.
  double before_states = 0;
  double before_halo = 0;
  double before_both = 0;
  Traffic populations;
  Traffic states;
};

Traffic traffic_of(const std::vector<Exchange::Wish>& wishes, int width) {
  std::set<int> peers;
  for (const Exchange::Wish& wish : wishes) peers.insert(wish.rank);
  return {static_cast<double>(wishes.size() * width * sizeof(float)),
          static_cast<double>(peers.size())};
}

double cells_in_packs_with(const CellSet& cells, const CellIndex& stored, Index lanes) {
  Index packs = 0;
  Index next = 0;
  for (const Span& span : cells.spans()) {
    const Index first = stored.find({span.begin, span.y, span.z});
    const Index end = (first + span.end - span.begin - 1) / lanes + 1;
    packs += end - std::max(first / lanes, next);
    next = end;
  }
  return static_cast<double>(packs * lanes);
}

/// By rank and level.
std::vector<std::vector<LevelLoad>> loads_of(const Case& setup, const Mesh& mesh, int ranks) {
  const std::vector<LevelCells> cells = classify_cells(setup.bodies, mesh);
  const Partition partition = partition_cells(cells, ranks);
  const Kernels<float> kernels = select_kernels<float>(setup.model);
  std::vector loads(ranks, std::vector<LevelLoad>(mesh.levels()));
  std::vector<std::vector<LevelPart>> parts(ranks);
  std::vector sent(ranks, std::vector<std::vector<Cell>>(mesh.levels()));
  std::mutex mutex;
  parallel_each(ranks, [&](Index rank) {
    parts[rank] = find_parts(mesh, cells, partition, static_cast<int>(rank));
    for (int level = 0; level < mesh.levels(); ++level) {
      const LevelPart& part = parts[rank][level];
      const CellSet& all_leaves = mesh.leaves(level).cells();
      const CellIndex leaves(part.leaves);
      const Site site{setup, mesh.grid(level), all_leaves,         cells[level],
                      part,  leaves,           part.stored.size(), level};
      LevelLoad& load = loads[rank][level];
      load.own = static_cast<double>(part.stored.size() - part.halo.size());
      load.halo = static_cast<double>((part.halo - all_leaves).size());
      load.filled = load.own + load.halo - static_cast<double>(leaves.size());
      const Traffic even = traffic_of(wanted_populations(site, partition, 0), 1);
      const Traffic odd = traffic_of(wanted_populations(site, partition, 1), 1);
      load.populations = {(even.bytes + odd.bytes) / 2, (even.messages + odd.messages) / 2};
      const std::vector<Exchange::Wish> wishes = wanted_states(site, partition, false);
      load.states = traffic_of(wishes, kernels.state_size);
      const std::scoped_lock lock(mutex);
      for (const Exchange::Wish& wish : wishes) sent[wish.rank][level].push_back(wish.key.cell);
    }
  });
  parallel_each(ranks, [&](Index rank) {
    CellSet coarser_sent;
    for (int level = 0; level < mesh.levels(); ++level) {
      const LevelPart& part = parts[rank][level];
      const CellSet own_sent = set_of(sent[rank][level]);
      const AwaitedCells awaited(part, mesh.grid(level), own_sent,
                                 std::exchange(coarser_sent, own_sent));
      LevelLoad& load = loads[rank][level];
      load.before_states = cells_in_packs_with(awaited.for_states, part.stored, kernels.lanes);
      load.before_halo = cells_in_packs_with(awaited.at_halo, part.stored, kernels.lanes);
      load.before_both =
          cells_in_packs_with(awaited.at_halo | awaited.for_states, part.stored, kernels.lanes);
    }
  });
  return loads;
}

/// The seconds that a rank takes for a step of the levels from `coarsest` on: with overlap and
/// without. It sweeps the cells whose states others wait for and sends those, and then does the
/// same for populations. While they travel it sweeps the rest, and fills cells once the states have
/// come. A message costs it time in any case.
std::array<double, 2> tick_seconds(std::span<const LevelLoad> levels, double per_cell) {
  const bool coupled = levels.size() > 1;
  double work = 0;
  double before_states = 0;
  double before_halo = 0;
  double filled = 0;
  double states = 0;
  double populations = 0;
  double messages = 0;
  for (const LevelLoad& load : levels) {
    work += per_cell * (load.own + load.halo);
    before_states += coupled ? per_cell * load.before_states : 0;
    before_halo += per_cell * (coupled ? load.before_both : load.before_halo);
    filled += per_cell * load.filled;
    states += coupled ? load.states.bytes / kBytesPerSecond : 0;
    populations += load.populations.bytes / kBytesPerSecond;
    messages +=
        kSecondsPerMessage * (load.populations.messages + (coupled ? load.states.messages : 0));
  }
  const double states_come = before_states + states;
  return {messages + std::max({work, states_come + filled,
                               std::max(states_come, before_halo) + populations}),
          messages + work + states + populations};
}

}  // namespace

Projection project(const Case& setup, const Mesh& mesh, int ranks, double seconds) {
  const std::vector<std::vector<LevelLoad>> loads = loads_of(setup, mesh, ranks);
  Projection result;
  double all = 0;
  for (const std::vector<LevelLoad>& levels : loads) {
    Projection own;
    for (int level = 0; level < mesh.levels(); ++level) {
      const LevelLoad& load = levels[level];
      const double steps = std::ldexp(1.0, level);
      own.own += steps * load.own;
      own.halo += steps * load.halo;
      own.bytes += steps * (load.populations.bytes + load.states.bytes);
      own.messages += steps * (load.populations.messages + load.states.messages);
    }
    all += own.own;
    result = {std::max(result.own, own.own), std::max(result.halo, own.halo / own.own),
              std::max(result.bytes, own.bytes), std::max(result.messages, own.messages)};
  }
  result.own *= ranks / all;

  // Each step of level 0 ends in one sum over all ranks, and each tick waits for its slowest rank.
  std::array<double, 2> projected{};
  projected.fill(kSecondsPerMessage * std::ceil(std::log2(ranks)));
  for (int coarsest = 0; coarsest < mesh.levels(); ++coarsest) {
    for (const int way : {0, 1}) {
      double slowest = 0;
      for (const std::vector<LevelLoad>& levels : loads)
        slowest = std::max(slowest,
                           tick_seconds(std::span(levels).subspan(coarsest), seconds / all)[way]);
      projected[way] += std::ldexp(slowest, std::max(coarsest - 1, 0));
    }
  }
  result.efficiency = seconds / ranks / projected[0];
  result.without_overlap = seconds / ranks / projected[1];
  return result;
}

double seconds_on_one_core(const Case& setup, const Mesh& mesh) {
  constexpr int kSteps = 4;
  Solver solver(setup, mesh);
  const int threads = thread_count();
  set_thread_count(1);
  const double seconds = advance(solver, kSteps).seconds / kSteps;
  set_thread_count(threads);
  return seconds;
}

}  // namespace knmesh
