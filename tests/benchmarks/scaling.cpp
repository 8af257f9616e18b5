// What each rank would hold and receive of the benchmark's 3D mesh, measured by cutting it up in
// one process, and the speed that a simple cost model projects from that.

#include <fmt/core.h>

#include <cmath>
#include <set>

#include "benchmarks/cavities.h"
#include "run/time_loop.h"
#include "solver/storage/halo.h"
#include "solver/storage/kernels.h"

using namespace knmesh;

namespace {

// The model's network: what one rank of a busy node sees of InfiniBand.
constexpr double kSecondsPerMessage = 2e-6;
constexpr double kBytesPerSecond = 0.4e9;

/// Of one rank, in a step of the coarsest level.
struct RankLoad {
  /// Updates of the cells that it owns, and of those of its halo that it fills.
  double own = 0;
  double halo = 0;
  double bytes = 0;
  double messages = 0;
};

RankLoad load_of(const Case& setup, const Mesh& mesh, const std::vector<LevelCells>& cells,
                 const Partition& partition, int rank) {
  const std::vector<LevelPart> parts = find_parts(mesh, cells, partition, rank);
  const int state_size = select_kernels<float>(setup.model).state_size;
  RankLoad load;
  for (int level = 0; level < mesh.levels(); ++level) {
    const LevelPart& part = parts[level];
    const CellIndex leaves(part.leaves);
    const Site site{setup, mesh.grid(level), mesh.leaves(level).cells(), cells[level],
                    part,  leaves,           part.stored.size(),         level};
    const double steps = std::ldexp(1.0, level);
    const auto receive = [&](const std::vector<Exchange::Wish>& wishes, int width, double times) {
      std::set<int> peers;
      for (const Exchange::Wish& wish : wishes) peers.insert(wish.rank);
      load.bytes += times * static_cast<double>(wishes.size() * width * sizeof(float));
      load.messages += times * static_cast<double>(peers.size());
    };
    load.own += steps * static_cast<double>(part.stored.size() - part.halo.size());
    load.halo += steps * static_cast<double>((part.halo - mesh.leaves(level).cells()).size());
    for (const int parity : {0, 1})
      receive(wanted_populations(site, partition, parity), 1, steps / 2);
    receive(wanted_states(site, partition, false), state_size, steps);
  }
  return load;
}

}  // namespace

int main() {
  constexpr int kMostSampled = 50;
  const Case setup = cavity(3);
  const Mesh mesh = cavity_mesh(3);
  const std::vector<LevelCells> cells = classify_cells(setup.bodies, mesh);
  Solver solver(setup, mesh);
  set_thread_count(1);
  const double seconds = advance(solver, 4).seconds / 4;
  const double all = load_of(setup, mesh, cells, Partition(), 0).own;

  fmt::print(
      "{} leaves at {:.0f} MLUPS on one core. The worst of up to {} ranks, in a step of level 0:\n",
      mesh.cells(), 1e-6 * solver.updates_per_step() / seconds, kMostSampled);
  fmt::print("{:>6}{:>12}{:>12}{:>10}{:>10}{:>18}{:>12}\n", "ranks", "over mean", "halo cells",
             "kB", "messages", "projected MLUPS", "efficiency");
  for (const int ranks : {2, 16, 128, 1000}) {
    const Partition partition = partition_cells(cells, ranks);
    RankLoad worst;
    // An odd stride, so that the sample does not follow the halves of the bisection.
    for (int rank = 0; rank < ranks; rank += ranks / kMostSampled | 1) {
      const RankLoad load = load_of(setup, mesh, cells, partition, rank);
      worst = {std::max(worst.own, load.own), std::max(worst.halo, load.halo),
               std::max(worst.bytes, load.bytes), std::max(worst.messages, load.messages)};
    }
    // Nothing is taken to overlap. Each step of level 0 ends in one sum over all ranks.
    const double messages = worst.messages + std::ceil(std::log2(ranks));
    const double projected = seconds * (worst.own + worst.halo) / all +
                             messages * kSecondsPerMessage + worst.bytes / kBytesPerSecond;
    fmt::print("{:6}{:11.2f}%{:11.1f}%{:10.0f}{:10.0f}{:18.0f}{:11.0f}%\n", ranks,
               100 * (worst.own * ranks / all - 1), 100 * worst.halo / worst.own,
               1e-3 * worst.bytes, worst.messages, 1e-6 * solver.updates_per_step() / projected,
               100 * seconds / ranks / projected);
  }
}
