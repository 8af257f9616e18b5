#pragma once

#include "physics/model.h"
#include "solver/coupling/fitted_transfer.h"
#include "solver/coupling/transfer.h"

namespace knmesh {

/// The inner loops of restriction and prolongation, for one model on one SIMD target.
template <typename Real>
struct TransferKernels {
  /// The states of some covered cells, from their children's. Here and below, `spacing` is the
  /// coarse level's, with the coarsest level's as 1.
  void (*average)(const Restriction&, const Real* fine, double spacing, Index begin, Index end,
                  Real* coarse);
  /// The states of the children of one group of border cells.
  void (*prolong)(const Prolongation&, const Real* coarse, double spacing, Index begin, Index end,
                  Real* ghosts);
  /// The states of some rows. `targets` begins with state `first`.
  void (*fit)(const FittedTransfer&, const Real* sources, Index begin, Index end, Real* targets,
              Index first);
};

/// For the best SIMD target of this processor.
template <typename Real>
TransferKernels<Real> select_transfer_kernels(const Model& model);
template <>
TransferKernels<float> select_transfer_kernels(const Model& model);
template <>
TransferKernels<double> select_transfer_kernels(const Model& model);

}  // namespace knmesh
