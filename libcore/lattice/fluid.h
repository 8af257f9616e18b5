#pragma once

#include <span>

#include "lattice/batch.h"

namespace knmesh {

/// Cells that follow each other along x, and what a compressible or two-phase collision needs to
/// know of them besides their populations. All is in lattice units.
struct FluidRow {
  const Model& model;
  double viscosity;
  Index count;
  /// The body force on a unit of mass.
  Vec acceleration{};
  /// The first cell's pseudo-potential, and the way from there to each neighbour's. Whole vectors
  /// are read.
  const double* potential = nullptr;
  std::span<const Index> offsets = {};
};

/// The models that run on uniform grids only. They work in double precision on the first entries of
/// a batch, and may touch a few beyond. Those that return a cell give the first at which the model
/// has failed, or else the row's count.
struct FluidKernels {
  /// In place. It also gives the Knudsen sensor before the collision, unless that is null.
  Index (*collide)(const FluidRow&, PopulationBatch&, Column* knudsen);
  void (*measure)(const FluidRow&, const PopulationBatch&, FlowBatch&);
  /// The equilibrium of a flow.
  Index (*populate)(const FluidRow&, const FlowBatch&, PopulationBatch&);
  /// Null for a fluid without forces between its cells.
  void (*potential)(const FluidRow&, const PopulationBatch&, Column&);
};

/// For the best SIMD target of this processor.
FluidKernels gas_kernels();
FluidKernels two_phase_kernels(Lattice lattice);

inline FluidKernels fluid_kernels(const Model& model) {
  return model.fluid() == Fluid::kCompressible ? gas_kernels() : two_phase_kernels(model.lattice);
}

}  // namespace knmesh
