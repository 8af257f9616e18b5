#pragma once

#include <memory>
#include <optional>

#include "lattice/batch.h"
#include "mesh/own_leaves.h"
#include "solver/boundary/open_faces.h"
#include "solver/storage/level_cells.h"

namespace knmesh {

/// What ticks add up, in the coarsest level's lattice units. It is the same on all ranks.
struct Ledger {
  /// The mass that has come through the faces, and that which the coupling has put back.
  double let_in = 0;
  double refluxed = 0;
  /// What each body has taken up.
  std::vector<Vec> momenta;
};

/// All levels of one mesh on this rank, and their time step. Their precision is hidden here.
class Stepper {
 public:
  /// One step of the finest level.
  struct Tick {
    /// Its number within the coarsest level's step.
    Index number;
    /// When it begins, in the case's units.
    double time;
    /// The body force then, in the coarsest level's lattice units.
    Vec force;
    /// Whether to add the leaves' Knudsen sensor to its sums.
    bool sensing;
  };

  struct Divergence {
    int level;
    Cell cell;
  };

  Stepper() = default;
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;
  virtual ~Stepper() = default;

  /// All ranks. One that finds its flow diverged returns at once, and is of no further use.
  virtual std::optional<Divergence> take(const Tick& tick, Ledger& ledger) = 0;

  // As in `Solver`. `force` is the body force of the next step.
  virtual void read(Index begin, Index end, PopulationBatch& batch) const = 0;
  virtual void write(Index begin, Index end, const PopulationBatch& batch) = 0;
  virtual void finish_writing() {}
  virtual void measure(Index begin, Index end, const Vec& force, FlowBatch& flow) const = 0;
  virtual void sense(Index begin, Index end, const Vec& force, Column& knudsen) const = 0;
  virtual void swap_knudsen(Index begin, Index end, Column& sums) = 0;
  /// Makes room for the sums.
  virtual void start_sensing() = 0;
  /// Adds what this rank's outlets remember to a list, or takes it from that of all ranks.
  virtual void save_outlets(std::vector<OutletMemory>& /*memories*/) const {}
  virtual void restore_outlets(std::span<const OutletMemory> /*memories*/) {}
  /// The first of the leaves at which the next step would find the flow diverged, or `end`.
  [[nodiscard]] virtual Index first_unsound(Index begin, Index end, const Vec& force) const = 0;
};

/// All ranks. For an incompressible fluid. It is at rest, and the case must outlive the result.
std::unique_ptr<Stepper> make_stepper(const Case& setup, const Mesh& mesh,
                                      const std::vector<LevelCells>& cells, const OwnLeaves& own);

}  // namespace knmesh
