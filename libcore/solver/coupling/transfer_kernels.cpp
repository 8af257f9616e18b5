#include "solver/coupling/transfer_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/coupling/transfer_kernels.cpp"
#include <hwy/foreach_target.h>

#include "lattice/models-inl.h"
#include "solver/coupling/transfer-inl.h"

namespace knmesh::HWY_NAMESPACE {

TransferKernels<float> float_transfers(const Model& model) {
  return select_for<StateTransfers, PackVector<float>>(model);
}

TransferKernels<double> double_transfers(const Model& model) {
  return select_for<StateTransfers, PackVector<double>>(model);
}

}  // namespace knmesh::HWY_NAMESPACE

#if HWY_ONCE
namespace knmesh {

HWY_EXPORT(float_transfers);
HWY_EXPORT(double_transfers);

template <>
TransferKernels<float> select_transfer_kernels(const Model& model) {
  return HWY_DYNAMIC_DISPATCH(float_transfers)(model);
}

template <>
TransferKernels<double> select_transfer_kernels(const Model& model) {
  return HWY_DYNAMIC_DISPATCH(double_transfers)(model);
}

}  // namespace knmesh
#endif
