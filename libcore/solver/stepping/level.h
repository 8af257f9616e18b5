#pragma once

#include <atomic>
#include <optional>

#include "base/locks.h"
#include "base/memory.h"
#include "solver/coupling/transfer_kernels.h"
#include "solver/stepping/boundaries.h"
#include "solver/stepping/level_plan.h"
#include "solver/storage/kernels.h"

namespace knmesh {

/// One rank's populations of one level, and the pieces of work that its step is made of. Threads
/// may do separate pieces at once, in any order that a `Schedule` allows.
template <typename Real>
class Level {
 public:
  /// All ranks. The fluid is at rest, and the case must outlive it.
  Level(const Site& site, const std::vector<LevelPart>& parts, const Partition& partition,
        int level);

  [[nodiscard]] const LevelPlan& plan() const { return plan_; }
  [[nodiscard]] int lanes() const { return kernels_.lanes; }

  /// `force` is in lattice units, and `time` is the step's middle. With `sensing`, this step adds
  /// to the sums of the Knudsen sensor.
  void begin_step(const Vec& force, double time, bool sensing);

  /// Collides and streams a block, and notes the states that other levels read.
  void sweep(int block);
  /// Gives covered cells the mean state of their children.
  void average(const Level& finer, int group);
  /// The same for all those next to a body.
  void fit_covered(const Level& finer);
  /// Steps covered cells from their states.
  void step_covered(int block);
  /// Counts the mass that has crossed between them and the leaves of a block.
  void count_flux(int block);
  /// Steps ghosts from interpolated states.
  void step_ghosts(const Level& coarser, int group);
  void step_fitted_ghosts(const Level& coarser, int block);

  /// All ranks. States are due only if a finer level steps too, or on an even step.
  void send(bool states_too);
  void poll();
  void receive_states();
  void receive_populations();

  /// The first cell at which this step has found the flow diverged.
  [[nodiscard]] std::optional<Cell> diverged() const;

  /// These end the step. They are `Boundaries::gather` and `scatter`.
  void gather(Tally& tally, std::span<BodyTally> bodies);
  void scatter(Tally& tally, std::span<const BodyTally> bodies, std::span<Vec> momenta);
  void shift_outlets(const FaceValues& shifts);
  /// As `Reflux::settle`.
  double settle(double made);

  /// Copies the populations of the own leaves from `begin` up to `end` to or from a batch, where
  /// the first of them is entry `at`. A refined level must be between pairs of steps.
  void read(Index begin, Index end, PopulationBatch& batch, Index at) const;
  void write(Index begin, Index end, const PopulationBatch& batch, Index at);
  /// Makes room for the sums of the Knudsen sensor, which can then be swapped for others.
  void start_sensing();
  void swap_knudsen(Index begin, Index end, double* sums);

  /// Of the next step.
  [[nodiscard]] int parity() const { return parity_; }
  [[nodiscard]] OpenFaces<Real>& outlets() { return boundaries_.outlets(); }
  [[nodiscard]] const OpenFaces<Real>& outlets() const { return boundaries_.outlets(); }

 private:
  [[nodiscard]] Real* populations() const { return view_.populations; }
  [[nodiscard]] Real* states() const { return view_.states; }
  [[nodiscard]] Stepped<Real> stepped() const {
    return {populations(), view_.stride, parity_, time_};
  }
  [[nodiscard]] LevelView<Real> first_view(const Site& site, int level);
  /// Keeps other threads from the vectors of a group, if the kernels need that.
  [[nodiscard]] Locks::Guard lock(const PackList& list, int group);
  /// Steps the cells of a group from their states.
  void inject(const PackList& list, int group, const Real* states);
  /// Room for the states of a block, for this thread.
  [[nodiscard]] Real* scratch() const;
  /// The packs that hold the leaves from `begin` up to `end`.
  [[nodiscard]] std::span<const Pack> packs_of(Index begin, Index end) const;

  Kernels<Real> kernels_;
  TransferKernels<Real> transfers_;
  int q_;
  Index families_;
  CellIndex stored_;
  Index donors_;
  PageBuffer populations_;
  PageBuffer states_;
  std::optional<PageBuffer> knudsen_;
  std::vector<Real> sponge_;
  LevelView<Real> view_;
  double time_ = 0;
  Boundaries<Real> boundaries_;
  LevelPlan plan_;
  /// One for each block.
  Locks locks_;
  int parity_ = 0;
  std::atomic<bool> written_ = true;
  /// The last result for each block.
  std::vector<SweepResult> results_;
  std::atomic<bool> any_diverged_ = false;
};

}  // namespace knmesh
