#pragma once

#include <memory>

#include "lattice/batch.h"
#include "solver/boundary/relief.h"
#include "solver/level_cells.h"

namespace knmesh {

/// The populations of one level and the parts of its time step. Its precision is hidden here.
/// A step is `sweep`, then the transfers that are due, `finish_step` and `shift_outlets`.
/// `settle_with` ends it, once the finer level has caught up.
class Level {
 public:
  Level() = default;
  Level(const Level&) = delete;
  Level& operator=(const Level&) = delete;
  virtual ~Level() = default;

  /// Collides and streams the leaves, and notes the states that other levels read. Returns a cell
  /// where the flow has diverged, if there is one. `force` is this step's, in lattice units.
  virtual std::optional<Cell> sweep(const Vec& force) = 0;

  /// Steps the covered cells from the mean of their children, which must have been swept.
  virtual void restrict_from(const Level& finer) = 0;

  /// Steps the ghosts from interpolated states. It is due on even steps, after the coarser
  /// level's sweep and restriction.
  virtual void prolong_from(const Level& coarser) = 0;

  /// Applies the boundaries at `time`, the middle of the step. It adds what each body takes up to
  /// `momenta`, in lattice units.
  virtual FaceTotals finish_step(double time, std::span<Vec> momenta) = 0;

  virtual void shift_outlets(const FaceValues& shifts) = 0;

  /// Takes back the mass that the interfaces with the finer level have made in this step, and
  /// returns it.
  virtual double settle_with(Level& finer) = 0;

  /// Copies the populations of the level's leaves from `begin` up to `end` to or from a batch,
  /// where the first of them is entry `at`. A refined level must be between pairs of steps.
  virtual void read(Index begin, Index end, PopulationBatch& batch, Index at) const = 0;
  virtual void write(Index begin, Index end, const PopulationBatch& batch, Index at) = 0;
};

/// A level of fluid at rest. The case must outlive it.
std::unique_ptr<Level> make_level(const Case& flow, const Mesh& mesh,
                                  const std::vector<LevelCells>& cells, int level);

/// About how many bytes `make_level` allocates.
double level_bytes(const Case& flow, const Grid& grid, const LevelCells& cells);

}  // namespace knmesh
