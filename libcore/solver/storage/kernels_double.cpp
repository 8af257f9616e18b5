#include "solver/storage/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/storage/kernels_double.cpp"
#include <hwy/foreach_target.h>

#include "solver/storage/kernels-inl.h"

namespace knmesh::HWY_NAMESPACE {

Kernels<double> double_kernels(const Model& model) {
  return select_collision<PackKernels, PackVector<double>>(model);
}

}  // namespace knmesh::HWY_NAMESPACE

#if HWY_ONCE
namespace knmesh {

HWY_EXPORT(double_kernels);

template <>
Kernels<double> select_kernels(const Model& model) {
  return HWY_DYNAMIC_DISPATCH(double_kernels)(model);
}

}  // namespace knmesh
#endif
