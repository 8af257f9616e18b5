#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "lattice/batch.h"
#include "mesh/own_leaves.h"
#include "solver/boundary/control.h"
#include "solver/storage/level_cells.h"

namespace knmesh {

/// The accumulated mass fluxes, in the coarsest level's lattice units. They are equal on all ranks.
struct BoundaryFluxes {
  /// The mass that entered through faces and ports, and that the global mass correction removed.
  double let_in = 0;
  double corrected = 0;
  /// The mass leakage of each body, all of which the wall mass correction has removed.
  std::vector<double> mass_leakage;
  /// The fluxes of each patch in the last step only.
  std::vector<PatchExchange> patches;
};

/// All levels of one mesh on this rank, and their time step. Their precision is hidden here.
class Stepper {
 public:
  /// One step of the coarsest level.
  struct Step {
    /// The number of earlier steps.
    Index number;
    /// The body force at an instant, in the coarsest level's lattice units.
    std::function<Vec(double instant)> force;
    /// Whether to add the leaves' Knudsen sensor to its sums.
    bool sensing;
    /// Values of the caller, which the step's global reduction also sums over the ranks.
    std::span<double> extra_sums;
    /// Whether to take two steps, which requires `takes_pairs`.
    bool twice = false;
  };

  struct Divergence {
    int level;
    Cell cell;
    /// In the case's units.
    double instant;
    /// 1 if it is in the second of two steps.
    int turn = 0;
  };

  Stepper() = default;
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;
  virtual ~Stepper() = default;

  /// All ranks must call this, and it uses at most one global reduction. A rank whose flow has
  /// diverged returns at once, and its stepper becomes unusable.
  virtual std::optional<Divergence> take(const Step& step, BoundaryFluxes& fluxes) = 0;
  [[nodiscard]] virtual bool takes_pairs() const { return false; }
  /// See `BoundaryControl::outlet_shift`.
  [[nodiscard]] virtual double outlet_shift() const { return 0; }
  [[nodiscard]] virtual double windkessel_level() const { return 0; }

  // As in `Solver`. `force` is the body force of the next step.
  virtual void read(Index begin, Index end, PopulationBatch& batch) const = 0;
  virtual void write(Index begin, Index end, const PopulationBatch& batch) = 0;
  virtual void finish_writing() {}
  virtual void measure(Index begin, Index end, const Vec& force, FlowBatch& flow) const = 0;
  virtual void sense(Index begin, Index end, const Vec& force, Column& knudsen) const = 0;
  virtual void swap_knudsen(Index begin, Index end, Column& sums) = 0;
  /// Allocates the sums of the Knudsen sensor.
  virtual void start_sensing() = 0;
  /// Saves or restores the history of this rank's boundary conditions.
  virtual void serialise(BoundaryHistory& /*history*/) {}
  /// The first of the leaves at which the next step would find the flow diverged, or `end`.
  [[nodiscard]] virtual Index first_diverged(Index begin, Index end, const Vec& force) const = 0;
};

/// Creates an incompressible fluid at rest. All ranks must call this. `setup` must outlive it.
std::unique_ptr<Stepper> make_stepper(const Case& setup, const Mesh& mesh,
                                      const std::vector<LevelCells>& cells, const OwnLeaves& own);

}  // namespace knmesh
