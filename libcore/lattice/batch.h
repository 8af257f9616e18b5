#pragma once

#include <algorithm>
#include <array>

#include "base/algebra.h"
#include "base/parallel.h"
#include "lattice/relaxation.h"
#include "lattice/velocity_set.h"

namespace knmesh {

/// One value for each of up to `kChunk` cells. Without the spare cache line, the entries of a cell
/// in all columns of a batch would compete for one cache set.
using Column = std::array<double, kChunk + 8>;

/// Pre-collision populations, less their weights: `[q][cell]`.
using PopulationBatch = std::array<Column, kMostPopulations>;

/// Fills a batch from a row of `width` populations for each of `count` cells.
inline void from_rows(const double* rows, Index count, int width, PopulationBatch& batch) {
  for (Index i = 0; i < count; ++i) {
    for (int q = 0; q < width; ++q) batch[q][i] = *rows++;
  }
}

/// A batch for this thread to use between calls to the solver, with finite values throughout.
PopulationBatch& scratch_populations();

/// The flow in a batch of cells, in lattice units.
struct FlowBatch {
  /// The density less 1.
  Column excess;
  /// Over `kSoundSpeedSquared`. In an incompressible flow it is the excess.
  Column pressure;
  /// The last column is 0 in 2D.
  std::array<Column, 3> velocity;
};

using GradientBatch = std::array<std::array<Column, 3>, 3>;

/// How a batch of cells on one level relax.
struct CellRelaxation {
  Index count;
  Relaxation relaxation;
  /// With the coarsest level's as 1.
  double time_step;
  /// With any sponge, but without the subgrid viscosity.
  const Column& viscous_times;
};

/// Conversions between populations and the flow, in double precision, away from the time step.
/// Each works on whole SIMD vectors, so it may touch a few entries beyond `count`.
struct BatchKernels {
  /// The Knudsen sensor: the mean over the populations of |f_neq / f_eq|.
  void (*knudsen)(const PopulationBatch& populations, Index count, Column& result);

  /// Populations with the Chapman-Enskog f_neq of a velocity gradient.
  void (*populate)(const FlowBatch& flow, const GradientBatch& gradient,
                   const Relaxation& relaxation, Index count, PopulationBatch& result);
  /// Between populations and rows of states: the excess density, the momentum, and f_neq over its
  /// total relaxation time and the time step.
  int state_size;
  void (*to_states)(const PopulationBatch& populations, const CellRelaxation& cells, double* rows);
  void (*from_states)(const double* rows, const CellRelaxation& cells, PopulationBatch& result);
};

/// The kernels for an incompressible model, on the best SIMD target of this processor.
BatchKernels batch_kernels(const Model& model);

}  // namespace knmesh
