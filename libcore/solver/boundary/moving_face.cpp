// Half-way bounce-back with Ladd's moving-wall term, on a face that is a sliding wall or an inlet.

#include <algorithm>
#include <bit>

#include "base/per_thread.h"
#include "mesh/balance.h"
#include "solver/boundary/condition.h"
#include "solver/boundary/ladd_term.h"
#include "solver/storage/packs.h"

namespace knmesh {
namespace {

/// A bounced population lies in its own cell after either parity of step, so one list serves both.
template <typename Real>
class MovingFace final : public Condition<Real> {
 public:
  explicit MovingFace(const PatchSite& where)
      : Condition<Real>({.reads_neighbours = false}),
        setup_(faces_and_units(where.setup())),
        grid_(where.site.grid),
        steps_(where.site.steps()),
        weights_(weights(where.setup().model.lattice)),
        timed_(velocities_depend_on_time(where.setup())) {
    if (where.setup().faces[where.patch].type == FaceType::kInlet)
      normal_link_ = where.site.direction(inward(where.patch ^ 1));
    add_runs(where);
    for (Run& run : runs_) {
      if (!timed_) find_ladd_terms(run, 0);
      if (measures(run)) this->response_.density.add(ExactSum<>() += 1, run.count);
    }
  }

  void begin_step(const BoundaryStep<Real>& step) override {
    if (timed_) setup_.prepare();
    if (!step.follows_writing) return;
    for (const Run& run : runs_) {
      for_each_row(run, [&](int q, Index value) {
        std::copy_n(bounced(step, run, q), run.count, &remembered_[value]);
      });
    }
  }

  void apply(const BoundaryStep<Real>& step, CellRange cells, PatchTally& tally) override {
    for (Index k = run_of_[cells.begin]; k <= run_of_[cells.end - 1]; ++k) {
      Run& run = runs_[k];
      if (timed_) find_ladd_terms(run, step.time);
      if (run.of_leaves) add_to(tally, run, step);
      bounce(run, step);
    }
  }

 private:
  /// Cells in a row and in a block, with the same links.
  struct Run {
    Cell start;
    int count;
    Index first_cell;
    /// Where its values begin. They go by link and then by cell.
    Index first_value;
    /// Its first cell among those of the patch.
    Index ordinal;
    /// A bit for each direction.
    std::uint32_t links;
    bool of_leaves;
    bool has_memory;
    /// The sum of its Ladd terms, before the ramp.
    ExactSum<> inflow{};
  };

  void add_runs(const PatchSite& where) {
    const Case& setup = where.setup();
    // A node inlet rewrites its cells, which would undo a memory.
    const CellIndex remembering(cells_with_wall_memory(setup, grid_) -
                                face_layer(grid_, node_inlets(setup), 1));
    for (const BoundaryCell& cell : where.cells) {
      std::uint32_t links = 0;
      for (const BoundaryLink& link : cell.links) links |= 1U << link.direction;
      const bool memory =
          has_wall_memory(setup, cell.is_leaf) && remembering.find(cell.cell) != kAbsent;
      const Run* last = runs_.empty() ? nullptr : &runs_.back();
      if (last == nullptr || last->links != links || last->of_leaves != cell.is_leaf ||
          last->has_memory != memory || cell.number % kBlock == 0 ||
          shifted(last->start, along(0, last->count)) != cell.cell) {
        runs_.push_back({cell.cell, 0, cell.number, std::ssize(ladd_terms_), std::ssize(run_of_),
                         links, cell.is_leaf, memory});
      }
      ++runs_.back().count;
      run_of_.push_back(std::ssize(runs_) - 1);
      ladd_terms_.resize(ladd_terms_.size() + cell.links.size());
    }
    remembered_.resize(ladd_terms_.size());
    kinetic_terms_.resize(run_of_.size());
  }

  /// Calls `visit(direction, value)` for each link of a run, with the place of its first value.
  template <typename Visit>
  static void for_each_row(const Run& run, Visit&& visit) {
    Index value = run.first_value;
    for (std::uint32_t left = run.links; left != 0; left &= left - 1, value += run.count)
      visit(std::countr_zero(left), value);
  }

  [[nodiscard]] Real* bounced(const Stepped<Real>& step, const Run& run, int q) const {
    return step.populations + (std::ssize(steps_) - 1 - q) * step.stride + run.first_cell;
  }

  /// Whether a run counts towards the pressure on an inlet.
  [[nodiscard]] bool measures(const Run& run) const {
    return run.of_leaves && normal_link_ >= 0 && (run.links >> normal_link_ & 1) != 0;
  }

  void find_ladd_terms(Run& run, double time) {
    run.inflow = {};
    for_each_row(run, [&](int q, Index value) {
      for (int k = 0; k < run.count; ++k) {
        const Vec velocity = face_velocity(setup_.own(), grid_, shifted(run.start, along(0, k)), q,
                                           time, run.has_memory);
        run.inflow += ladd_terms_[value + k] =
            static_cast<Real>(ladd_term(weights_[q], as_vec(steps_[q]), velocity));
        if (q == normal_link_)
          kinetic_terms_[run.ordinal + k] = kinetic_term(weights_[q], as_vec(steps_[q]), velocity);
      }
    });
  }

  // The two populations on a link add up to twice the equilibrium's even part at its middle.
  void add_to(PatchTally& tally, const Run& run, const BoundaryStep<Real>& step) const {
    const auto ramp = static_cast<Real>(step.ramp);
    if (ramp == 1) tally.inflow.add(run.inflow);
    if (ramp == 1 && !measures(run)) return;
    for_each_row(run, [&](int q, Index value) {
      for (int k = 0; k < run.count && ramp != 1; ++k)
        tally.inflow += ramp * ladd_terms_[value + k];
      if (q != normal_link_) return;
      const Real* leaving = bounced(step, run, q);
      for (int k = 0; k < run.count; ++k) {
        tally.density += (2.0 * leaving[k] + ramp * ladd_terms_[value + k] -
                          square(ramp) * kinetic_terms_[run.ordinal + k]) /
                         (2 * weights_[q]);
      }
    });
  }

  void bounce(const Run& run, const BoundaryStep<Real>& step) {
    const auto ramp = static_cast<Real>(step.ramp);
    const Real memory = run.has_memory ? kWallMemory : 0;
    Real* resting = step.populations + std::ssize(steps_) / 2 * step.stride + run.first_cell;
    for_each_row(run, [&](int q, Index value) {
      Real* populations = bounced(step, run, q);
      Real* remembered = &remembered_[value];
      const Real* terms = &ladd_terms_[value];
#pragma omp simd
      for (int k = 0; k < run.count; ++k) {
        const Real fresh = populations[k] + ramp * terms[k];
        const Real withheld = memory * (fresh - remembered[k]);
        remembered[k] = populations[k] = fresh - withheld;
        resting[k] += withheld;
      }
    });
  }

  PerThread<Case> setup_;
  Grid grid_;
  std::span<const Cell> steps_;
  std::span<const double> weights_;
  bool timed_;
  /// The direction straight into an inlet, and -1 on a wall.
  int normal_link_ = -1;
  std::vector<Run> runs_;
  /// For each cell: its run, and `kinetic_term` on its normal link.
  std::vector<Index> run_of_;
  std::vector<double> kinetic_terms_;
  /// For each link, before the ramp; and what came back along it in the last step.
  std::vector<Real> ladd_terms_;
  std::vector<Real> remembered_;
};

}  // namespace

template <typename Real>
ConditionPointer<Real> make_moving_face(const PatchSite& where) {
  return std::make_unique<MovingFace<Real>>(where);
}

template ConditionPointer<float> make_moving_face(const PatchSite&);
template ConditionPointer<double> make_moving_face(const PatchSite&);

}  // namespace knmesh
