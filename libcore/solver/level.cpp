#include "solver/level.h"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <utility>

#include "base/error.h"
#include "base/memory.h"
#include "mesh/balance.h"
#include "mesh/voxels.h"
#include "solver/boundary/boundaries.h"
#include "solver/fitted_transfer.h"
#include "solver/kernels.h"
#include "solver/share.h"
#include "solver/sponge.h"

namespace knmesh {
namespace {

/// A level gets a thread for this many populations. On a smaller one, passing cache lines between
/// cores costs more than a second thread saves.
constexpr Index kPopulationsPerThread = 120'000;

/// The populations of a level of up to this size stay near the core from step to step.
constexpr std::size_t kCachedBytes = 2 << 20;

/// Cells, states and the offsets between cells have 32 bits.
void check_size(const LevelCells& cells) {
  if (cells.stored.size() > 2'000'000'000) {
    throw RunError("a level of {} cells is too large for one process", cells.stored.size());
  }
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
        ghost_states_(all[level].ghosts.size() * kernels_.state_size * sizeof(Real)),
        view_{populations_.as<Real>() + kMostLanes, array_stride<Real>(stored_.size()),
              Relaxation(flow.model, LatticeUnits(flow, mesh.grid(level).spacing)),
              std::ldexp(1.0, -level), states_.as<Real>()},
        boundaries_({flow, mesh.grid(level), mesh.leaves(level), all[level], view_.stride}) {
    const LevelCells& cells = all[level];
    const PackSource source{stored_, mesh.grid(level), velocities(flow.model.lattice),
                            kernels_.lanes};
    const bool finest = level + 1 == mesh.levels();
    sweeps_[0] =
        make_packs(source, mesh.leaves(level).cells(), Parity::kEven, cells.tapped.cells());
    // Odd steps fall between the coarser level's, so only a finer level can need their states.
    sweeps_[1] =
        make_packs(source, cells.odd_cells, Parity::kOdd, finest ? CellSet() : cells.tapped.cells(),
                   boundaries_.flux_from_coarser().take_counted());
    if (!finest) {
      covered_ = {make_packs(source, cells.covered.cells(), Parity::kEven),
                  make_packs(source, cells.covered.cells(), Parity::kOdd)};
      restriction_ = make_restriction(cells, all[level + 1], mesh.grid(level));
      covered_count_ = cells.covered.size();
      fitted_restriction_ = fit_restriction(flow.bodies, cells, all[level + 1], mesh.grid(level));
    }
    if (level > 0) {
      gains_.resize(sweeps_[1].packs.size());
      view_.gains = gains_.data();
      view_.odd_packs = sweeps_[1].packs.data();
      ghosts_ = make_packs(source, cells.ghosts, Parity::kEven);
      prolongation_ = make_prolongation(all[level - 1], cells, mesh.grid(level - 1));
      fitted_prolongation_ =
          fit_prolongation(flow.bodies, all[level - 1], cells, mesh.grid(level - 1));
    }
    add_sponge(flow, mesh.grid(level));
    view_.beyond_cache = q_ * stored_.size() * sizeof(Real) > kCachedBytes;
    touch_pages();
  }

  std::optional<Cell> sweep(const Vec& force) override {
    view_.force = force;
    view_.forced = force != Vec{};
    const PackList& list = sweeps_[parity_];
    boundaries_.remember(view_.populations, view_.stride);
    Index diverged = kAbsent;
    std::mutex mutex;
    for_packs(list, [&](std::span<const Pack> packs) {
      const Index cell = kernels_.sweep[parity_](view_, packs, list.links.data());
      if (cell == kAbsent) return;
      const std::scoped_lock lock(mutex);
      diverged = diverged == kAbsent ? cell : std::min(diverged, cell);
    });
    if (parity_ == 1) boundaries_.flux_from_coarser().add_counted(gains_);
    if (diverged == kAbsent) return {};
    return stored_.cell(diverged);
  }

  void restrict_from(const Level& finer) override {
    Real* covered = view_.states + tapped_ * kernels_.state_size;
    share(covered_count_, [&](Index begin, Index end) {
      kernels_.average(restriction_.data(), states_of(finer), view_.time_step, begin, end, covered);
    });
    fit(fitted_restriction_, states_of(finer), covered);
    inject(covered_[parity_], covered);
  }

  void prolong_from(const Level& coarser) override {
    share(std::ssize(prolongation_.kinds), [&](Index begin, Index end) {
      kernels_.prolong(prolongation_, states_of(coarser), 2 * view_.time_step, begin, end,
                       ghost_states_.as<Real>());
    });
    fit(fitted_prolongation_, states_of(coarser), ghost_states_.as<Real>());
    inject(ghosts_, ghost_states_.as<Real>());
  }

  FaceTotals finish_step(double time, std::span<Vec> momenta) override {
    const int parity = std::exchange(parity_, 1 - parity_);
    return boundaries_.apply({view_.populations, view_.stride, parity, time}, view_.force, momenta);
  }

  void shift_outlets(const FaceValues& shifts) override {
    boundaries_.shift_outlets(view_.populations, shifts);
  }

  double settle_with(Level& finer) override {
    return boundaries_.settle(view_.populations, static_cast<TypedLevel&>(finer).boundaries_);
  }

  void read(Index begin, Index end, PopulationBatch& batch, Index at) const override {
    kernels_.read[parity_](view_, packs_of(begin, end), sweeps_[parity_].links.data(), begin, end,
                           batch, at);
  }

  void write(Index begin, Index end, const PopulationBatch& batch, Index at) override {
    for_each_slot(begin, end, [&](int q, Index leaf, Real* slots, Index count) {
      for (Index k = 0; k < count; ++k)
        slots[k] = static_cast<Real>(batch[q][at + leaf - begin + k]);
    });
  }

 private:
  static const Real* states_of(const Level& level) {
    return static_cast<const TypedLevel&>(level).view_.states;
  }

  /// Shares [0, count) among as many threads as the level is worth.
  template <typename Work>
  void share(Index count, Work&& work) const {
    share_step(count, stored_.size() * q_ / kPopulationsPerThread, 64, work);
  }

  template <typename Work>
  void for_packs(const PackList& list, Work&& work) const {
    share(std::ssize(list.packs),
          [&](Index begin, Index end) { work(std::span(list.packs).subspan(begin, end - begin)); });
  }

  void inject(const PackList& list, const Real* states) {
    for_packs(list, [&](std::span<const Pack> packs) {
      kernels_.inject[parity_](view_, packs, list.links.data(), states);
    });
  }

  void fit(const FittedTransfer& transfer, const Real* sources, Real* targets) const {
    share(std::ssize(transfer.rows), [&](Index begin, Index end) {
      transfer.apply(sources, kernels_.state_size, begin, end, targets);
    });
  }

  void add_sponge(const Case& flow, const Grid& grid) {
    if (!has_sponge(flow)) return;
    const LatticeUnits units(flow, grid.spacing);
    std::vector<Real> added;
    added.reserve(stored_.size() + kMostLanes);
    stored_.cells().for_each([&](const Cell& cell) {
      added.push_back(static_cast<Real>((units.relaxation_time - 0.5) *
                                        sponge_viscosity(flow, grid.centre(cell)) /
                                        flow.viscosity));
    });
    if (std::all_of(added.begin(), added.end(), [](Real time) { return time == 0; })) return;
    sponge_ = std::move(added);
    sponge_.resize(sponge_.size() + kMostLanes);
    view_.sponge = sponge_.data();
  }

  /// Has each thread fault in the pages that it will sweep.
  void touch_pages() {
    share(stored_.size(), [&](Index begin, Index end) {
      for (int q = 0; q < q_; ++q) {
        std::fill_n(view_.populations + q * view_.stride + begin, end - begin, Real{0});
      }
    });
  }

  /// The packs that hold the leaves from `begin` up to `end`.
  [[nodiscard]] std::span<const Pack> packs_of(Index begin, Index end) const {
    const std::vector<Pack>& packs = sweeps_[parity_].packs;
    const auto first = std::ranges::upper_bound(packs, begin, {}, &Pack::ordinal) - 1;
    return {first,
            std::find_if(first, packs.end(), [&](const Pack& p) { return p.ordinal >= end; })};
  }

  /// Calls `visit(q, leaf, slots, count)` for rows of slots that hold population q of consecutive
  /// leaves before the next collision. A row may be empty.
  template <typename Visit>
  void for_each_slot(Index begin, Index end, Visit&& visit) const {
    const PackList& list = sweeps_[parity_];
    const std::span<const Pack> packs = packs_of(begin, end);
    // One array at a time, which the processor's prefetchers can follow.
    for (int q = 0; q < q_; ++q) {
      const int arriving = q_ - 1 - q;
      for (const Pack& pack : packs) {
        const Link link = list.links[pack.links + q];
        Real* own = view_.populations + arriving * view_.stride + pack.first;
        Real* neighbour = view_.populations + q * view_.stride + pack.first + link.offset;
        Index leaf = pack.ordinal;
        for (unsigned left = pack.active; left != 0;) {
          const int lane = std::countr_zero(left);
          const bool open = (link.open >> lane & 1) != 0;
          const int count = std::countr_one(unsigned{open ? link.open : link.blocked} >> lane);
          const Index low = std::max(leaf, begin);
          visit(arriving, low, (open ? neighbour : own) + lane + (low - leaf),
                std::min(leaf + count, end) - low);
          leaf += count;
          left &= ~0U << (lane + count);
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
  PageBuffer ghost_states_;
  LevelView<Real> view_;
  Boundaries<Real> boundaries_;
  std::vector<Real> sponge_;
  std::vector<Real> gains_;
  int parity_ = 0;
  std::array<PackList, 2> sweeps_;
  std::array<PackList, 2> covered_;
  PackList ghosts_;
  Index covered_count_ = 0;
  std::vector<std::uint32_t> restriction_;
  Prolongation prolongation_;
  FittedTransfer fitted_restriction_;
  FittedTransfer fitted_prolongation_;
};

template <typename Real>
double typed_level_bytes(const Case& flow, const Grid& grid, const LevelCells& cells) {
  const Model& model = flow.model;
  const int dimension = grid.dimension;
  const Kernels<Real> kernels = select_kernels<Real>(model);
  const Index q = population_count(model.lattice);
  const Index stored = cells.stored.size();
  const Index values = q * array_stride<Real>(stored) +
                       (cells.states() + cells.ghosts.size()) * kernels.state_size +
                       (has_sponge(flow) ? stored : 0);
  // Rows of changing length each break a few packs, and some add a pattern of links.
  const Index breaks = std::ssize(cells.ghosts.spans()) + std::ssize(cells.covered.cells().spans());
  const Index packs = 2 * stored / kernels.lanes + 2 * breaks;
  const Index places = cells.border.size() * Prolongation::width(dimension) +
                       (cells.covered.size() << dimension) + cells.ghosts.size() / 2;
  const std::size_t bytes = values * sizeof(Real) + packs * sizeof(Pack) +
                            breaks / 2 * q * sizeof(Link) + places * sizeof(std::uint32_t);
  // About a fifth of the links near a body are cut. Setting them up takes more than keeping them.
  const Index near_bodies = (cells.odd_cells & cells_at_bodies(flow.bodies, grid)).size();
  const FaceSet open =
      faces_of(flow, FaceType::kOutlet) | faces_of(flow, FaceType::kSlip) | node_inlets(flow);
  const Index on_faces = (cells.odd_cells & face_layer(grid, open, 1)).size();
  // A third of a covered cell's links cross an interface.
  const Index boundary_bytes = q * (24 * near_bodies + 20 * on_faces + 3 * cells.covered.size());
  return static_cast<double>(bytes + boundary_bytes) + cells.stored.bytes();
}

}  // namespace

std::unique_ptr<Level> make_level(const Case& flow, const Mesh& mesh,
                                  const std::vector<LevelCells>& cells, int level) {
  check_size(cells[level]);
  if (flow.model.precision == Precision::kFloat) {
    return std::make_unique<TypedLevel<float>>(flow, mesh, cells, level);
  }
  return std::make_unique<TypedLevel<double>>(flow, mesh, cells, level);
}

double level_bytes(const Case& flow, const Grid& grid, const LevelCells& cells) {
  return flow.model.precision == Precision::kFloat ? typed_level_bytes<float>(flow, grid, cells)
                                                   : typed_level_bytes<double>(flow, grid, cells);
}

}  // namespace knmesh
