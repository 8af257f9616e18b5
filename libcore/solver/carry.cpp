#include "solver/carry.h"

#include "solver/fields.h"

namespace knmesh {
namespace {

/// What a thread needs for one move. Its gradient stays zero.
struct Scratch {
  FlowBatch flow{};
  GradientBatch gradient{};
  PopulationBatch equilibrium{};
};

/// A row of the table: the excess density, three velocities, and the scaled f_neq.
constexpr int kConserved = 4;

template <typename Visit>
void for_each_move(const std::vector<Remap::Move>& moves, Visit&& visit) {
  parallel_for(std::ssize(moves), 1024, [&](Index begin, Index end) {
    thread_local Scratch scratch;
    for (Index k = begin; k < end; ++k) visit(moves[k], scratch_populations(), scratch);
  });
}

/// The old populations, of this rank and of the leaves that it borrows.
class OldFlow {
 public:
  OldFlow(const Solver& solver, const Remap& remap)
      : solver_(solver), count_(population_count(solver.setup().model.lattice)) {
    const LazyField field = population_field(solver);
    borrowed_ = remap.borrowed().fetch_rows(count_, [&](Index begin, Index end, double* rows) {
      for (Index first = begin; first < end; first += kChunk)
        field.fill(first, std::min(first + kChunk, end), rows + (first - begin) * count_);
    });
  }

  void read(const Remap::Move& move, PopulationBatch& f) const {
    const Index row = move.from - solver_.own().cells();
    if (row < 0) return solver_.read(move.from, move.from + move.count, f);
    from_rows(&borrowed_[row * count_], move.count, count_, f);
  }

 private:
  const Solver& solver_;
  int count_;
  std::vector<double> borrowed_;
};

}  // namespace

void carry_flow(const Solver& from, const Remap& remap, Solver& to) {
  const int count = population_count(from.setup().model.lattice);
  const int width = kConserved + count;
  std::vector<double> table(remap.rows() * width);
  const OldFlow old_flow(from, remap);
  const BatchKernels kernels = batch_kernels(from.setup().model);
  const auto find_equilibrium = [&](const Remap::Move& move, Scratch& scratch) {
    kernels.populate(scratch.flow, scratch.gradient,
                     Relaxation(from.setup().model, from.units(move.level)), move.count,
                     scratch.equilibrium);
  };

  for_each_move(remap.kept(),
                [&](const Remap::Move& move, PopulationBatch& f, Scratch& /*unused*/) {
                  old_flow.read(move, f);
                  to.write(move.to, move.to + move.count, f);
                });

  for_each_move(remap.inputs(), [&](const Remap::Move& move, PopulationBatch& f, Scratch& scratch) {
    old_flow.read(move, f);
    kernels.flow(f, move.count, scratch.flow);
    find_equilibrium(move, scratch);
    const Vec half_force = 0.5 * from.lattice_force(move.level);
    const double scale = 1 / from.units(move.level).non_equilibrium_scale();
    for (Index i = 0; i < move.count; ++i) {
      double* row = &table[(move.to + i) * width];
      row[0] = scratch.flow.excess[i];
      for (int a = 0; a < 3; ++a) row[1 + a] = scratch.flow.velocity[a][i] + half_force[a];
      for (int q = 0; q < count; ++q)
        row[kConserved + q] = scale * (f[q][i] - scratch.equilibrium[q][i]);
    }
  });

  remap.complete(table, width);

  for_each_move(
      remap.outputs(), [&](const Remap::Move& move, PopulationBatch& f, Scratch& scratch) {
        const Vec half_force = 0.5 * to.lattice_force(move.level);
        const double scale = to.units(move.level).non_equilibrium_scale();
        const double* rows = &table[move.from * width];
        for (Index i = 0; i < move.count; ++i) {
          scratch.flow.excess[i] = rows[i * width];
          for (int a = 0; a < 3; ++a)
            scratch.flow.velocity[a][i] = rows[i * width + 1 + a] - half_force[a];
        }
        find_equilibrium(move, scratch);
        for (int q = 0; q < count; ++q) {
          for (Index i = 0; i < move.count; ++i)
            f[q][i] = scratch.equilibrium[q][i] + scale * rows[i * width + kConserved + q];
        }
        to.write(move.to, move.to + move.count, f);
      });
}

}  // namespace knmesh
