#pragma once

#include <array>

#include "base/parallel.h"
#include "lattice/relaxation.h"
#include "lattice/velocity_set.h"

namespace knmesh {

/// One value for each of up to `kChunk` cells. Without the spare cache line, the entries of a cell
/// in all columns of a batch would compete for one cache set.
using Column = std::array<double, kChunk + 8>;

/// Pre-collision populations, less their weights: `[q][cell]`.
using PopulationBatch = std::array<Column, kMostVelocities>;

/// The flow in a batch of cells, in lattice units.
struct FlowBatch {
  /// The density less 1.
  Column excess;
  /// The last column is 0 in 2D.
  std::array<Column, 3> velocity;
};

using GradientBatch = std::array<std::array<Column, 3>, 3>;

/// Conversions between populations and the flow, in double precision, away from the time step.
/// Each works on whole SIMD vectors, so it may touch a few entries beyond `count`.
struct BatchKernels {
  void (*flow)(const PopulationBatch& populations, Index count, FlowBatch& result);

  /// The Knudsen sensor: the mean over the populations of |f_neq / f_eq|.
  void (*knudsen)(const PopulationBatch& populations, Index count, Column& result);

  /// Populations with the Chapman-Enskog f_neq of a velocity gradient.
  void (*populate)(const FlowBatch& flow, const GradientBatch& gradient,
                   const Relaxation& relaxation, Index count, PopulationBatch& result);
};

/// The kernels for a model, on the best SIMD target of this processor.
BatchKernels batch_kernels(const Model& model);

}  // namespace knmesh
