#include "solver/level.h"

#include <algorithm>
#include <cmath>
#include <mutex>

#include "base/error.h"
#include "base/flush_to_zero.h"
#include "base/memory.h"
#include "solver/kernels.h"
#include "solver/moving_walls.h"

namespace knmesh {
namespace {

/// Less work than this, in populations, is not worth waking a thread for.
constexpr Index kPopulationsPerThread = 40'000;

/// Stored cells are numbered in 31 bits and the sources of a transfer in 32.
void check_size(const LevelCells& cells, int dimension) {
  constexpr Index kMostCells = 2'000'000'000;
  if (cells.stored.size() > kMostCells ||
      cells.states() * prolongation_width(dimension) > 2 * kMostCells) {
    throw RunError("a level of {} cells is too large for one process", cells.stored.size());
  }
}

/// The distance between arrays. It leaves room for a whole vector on both sides of each, and is
/// an odd number of cache lines, so that the arrays do not compete for cache sets.
template <typename Real>
Index array_stride(Index cells) {
  constexpr Index kLine = 64 / sizeof(Real);
  constexpr Index kPage = 4096 / sizeof(Real);
  return (cells + 2 * kMostLanes + kPage - 1) / kPage * kPage + 9 * kLine;
}

template <typename Real>
class TypedLevel final : public Level {
 public:
  TypedLevel(const Case& flow, const Mesh& mesh, const std::vector<LevelCells>& all, int level)
      : kernels_(select_kernels<Real>(flow.model)),
        q_(population_count(flow.model.lattice)),
        stored_(all[level].stored),
        tapped_(all[level].tapped.size()),
        populations_((q_ * array_stride<Real>(stored_.size()) + kMostLanes) * sizeof(Real)),
        states_((all[level].states() * kernels_.state_size + kMostLanes) * sizeof(Real)),
        view_{populations_.as<Real>() + kMostLanes, array_stride<Real>(stored_.size()),
              Relaxation(flow.model, LatticeUnits(flow, mesh.grid(level).spacing)),
              std::ldexp(1.0, -level), states_.as<Real>()},
        walls_(flow, mesh.grid(level), stored_) {
    const LevelCells& cells = all[level];
    const PackSource source{stored_, mesh.grid(level), velocities(flow.model.lattice),
                            kernels_.lanes};
    const bool finest = level + 1 == mesh.levels();
    sweeps_[0] =
        make_packs(source, mesh.leaves(level).cells(), Parity::kEven, cells.tapped.cells());
    // Odd steps fall between the coarser level's, so only a finer level can need their states.
    sweeps_[1] = make_packs(source, cells.odd_cells, Parity::kOdd,
                            finest ? CellSet() : cells.tapped.cells());
    if (!finest) {
      covered_ = {make_packs(source, cells.covered.cells(), Parity::kEven),
                  make_packs(source, cells.covered.cells(), Parity::kOdd)};
      restriction_ = TypedTransfer(make_restriction(cells, all[level + 1], mesh.grid(level)));
    }
    if (level > 0) {
      ghosts_ = make_packs(source, cells.ghosts, Parity::kEven);
      prolongation_ = TypedTransfer(make_prolongation(all[level - 1], cells, mesh.grid(level - 1)));
    }
    touch_pages();
  }

  std::optional<Cell> sweep() override {
    const PackList& list = sweeps_[parity_];
    Index diverged = kAbsent;
    std::mutex mutex;
    for_packs(list, [&](std::span<const Pack> packs) {
      const Index cell = kernels_.sweep[parity_](view_, packs, list.links.data());
      if (cell == kAbsent) return;
      const std::scoped_lock lock(mutex);
      diverged = diverged == kAbsent ? cell : std::min(diverged, cell);
    });
    if (diverged == kAbsent) return {};
    return stored_.cell(diverged);
  }

  void restrict_from(const Level& finer) override {
    inject(covered_[parity_], restriction_, finer, view_.states + tapped_ * kernels_.state_size);
  }

  void prolong_from(const Level& coarser) override {
    inject(ghosts_, prolongation_, coarser, nullptr);
  }

  void finish_step(double time) override {
    const std::vector<MovingWalls::Push>& pushes = walls_.pushes(time);
    parallel_for(std::ssize(pushes), kPopulationsPerThread / 4, [&](Index begin, Index end) {
      for (Index k = begin; k < end; ++k) {
        const MovingWalls::Push& push = pushes[k];
        view_.populations[push.population * view_.stride + push.cell] +=
            static_cast<Real>(push.amount);
      }
    });
    parity_ = 1 - parity_;
  }

  void read(Index begin, Index end, PopulationBatch& batch, Index at) const override {
    for_each_slot(begin, end, [&](int q, Index leaf, const Real* slots, int count) {
      std::copy_n(slots, count, &batch[q][at + leaf - begin]);
    });
  }

  void write(Index begin, Index end, const PopulationBatch& batch, Index at) override {
    for_each_slot(begin, end, [&](int q, Index leaf, Real* slots, int count) {
      for (int k = 0; k < count; ++k) slots[k] = static_cast<Real>(batch[q][at + leaf - begin + k]);
    });
  }

 private:
  struct TypedTransfer {
    explicit TypedTransfer(Transfer from = {})
        : transfer(std::move(from)), weights(transfer.weights.begin(), transfer.weights.end()) {}
    Transfer transfer;
    std::vector<Real> weights;
  };

  template <typename Work>
  void for_packs(const PackList& list, Work&& work) const {
    const Index grain = kPopulationsPerThread / (Index{q_} * kernels_.lanes);
    parallel_for(std::ssize(list.packs), grain, [&](Index begin, Index end) {
      const FlushToZero flush;
      work(std::span(list.packs).subspan(begin, end - begin));
    });
  }

  void inject(const PackList& list, const TypedTransfer& how, const Level& from, Real* kept) {
    const Injection<Real> injection{how.transfer, how.weights.data(),
                                    static_cast<const TypedLevel&>(from).view_.states, kept};
    for_packs(list, [&](std::span<const Pack> packs) {
      kernels_.inject(view_, packs, list.links.data(), injection);
    });
  }

  /// Has each thread fault in the pages that it will sweep.
  void touch_pages() {
    parallel_for(stored_.size(), kPopulationsPerThread / q_, [&](Index begin, Index end) {
      for (int q = 0; q < q_; ++q) {
        std::fill_n(view_.populations + q * view_.stride + begin, end - begin, Real{0});
      }
    });
  }

  /// Calls `visit(q, leaf, slots, count)` for rows of slots that hold population q of consecutive
  /// leaves before the next collision.
  template <typename Visit>
  void for_each_slot(Index begin, Index end, Visit&& visit) const {
    const PackList& list = sweeps_[parity_];
    auto pack = std::partition_point(list.packs.begin(), list.packs.end(),
                                     [&](const Pack& p) { return p.ordinal <= begin; });
    for (--pack; pack != list.packs.end() && pack->ordinal < end; ++pack) {
      const bool whole = pack->ordinal >= begin && pack->ordinal + kernels_.lanes <= end;
      for (int q = 0; q < q_; ++q) {
        const int arriving = q_ - 1 - q;
        const Link link = list.links[pack->links + q];
        Real* own = view_.populations + arriving * view_.stride + pack->first;
        Real* neighbour = view_.populations + q * view_.stride + pack->first + link.offset;
        const unsigned all = (1U << kernels_.lanes) - 1;
        if (whole && (link.open == all || link.blocked == all)) {
          visit(arriving, pack->ordinal, link.open == all ? neighbour : own, kernels_.lanes);
          continue;
        }
        Index leaf = pack->ordinal;
        for (unsigned left = pack->active; left != 0; left &= left - 1, ++leaf) {
          const int lane = std::countr_zero(left);
          Real* slots = (link.open >> lane & 1) != 0 ? neighbour : own;
          if (leaf >= begin && leaf < end) visit(arriving, leaf, slots + lane, 1);
        }
      }
    }
  }

  Kernels<Real> kernels_;
  int q_;
  CellIndex stored_;
  Index tapped_;
  PageBuffer populations_;
  PageBuffer states_;
  LevelView<Real> view_;
  MovingWalls walls_;
  int parity_ = 0;
  std::array<PackList, 2> sweeps_;
  std::array<PackList, 2> covered_;
  PackList ghosts_;
  TypedTransfer restriction_;
  TypedTransfer prolongation_;
};

template <typename Real>
double typed_level_bytes(const Model& model, int dimension, const LevelCells& cells) {
  const Kernels<Real> kernels = select_kernels<Real>(model);
  const Index q = population_count(model.lattice);
  const Index stored = cells.stored.size();
  const Index values = q * array_stride<Real>(stored) + cells.states() * kernels.state_size;
  // Rows of changing length each break a few packs, and add a pattern of links.
  const Index breaks = std::ssize(cells.ghosts.spans()) + std::ssize(cells.covered.cells().spans());
  const Index packs = 2 * stored / kernels.lanes + 3 * breaks;
  const Index sources =
      cells.border.size() * prolongation_width(dimension) + (cells.covered.size() << dimension);
  const Index targets = cells.ghosts.size() + cells.covered.size();
  return static_cast<double>(values * sizeof(Real) + packs * sizeof(Pack) +
                             breaks * q * sizeof(Link) + sources * sizeof(std::uint32_t) +
                             targets * sizeof(Transfer::Target)) +
         cells.stored.bytes();
}

}  // namespace

std::unique_ptr<Level> make_level(const Case& flow, const Mesh& mesh,
                                  const std::vector<LevelCells>& cells, int level) {
  check_size(cells[level], flow.dimension);
  if (flow.model.precision == Precision::kFloat) {
    return std::make_unique<TypedLevel<float>>(flow, mesh, cells, level);
  }
  return std::make_unique<TypedLevel<double>>(flow, mesh, cells, level);
}

double level_bytes(const Model& model, int dimension, const LevelCells& cells) {
  return model.precision == Precision::kFloat ? typed_level_bytes<float>(model, dimension, cells)
                                              : typed_level_bytes<double>(model, dimension, cells);
}

}  // namespace knmesh
