#include "solver/storage/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/storage/kernels_float.cpp"
#include <hwy/foreach_target.h>

#include "solver/storage/kernels-inl.h"

namespace knmesh::HWY_NAMESPACE {

Kernels<float> float_kernels(const Model& model) {
  return select_collision<PackKernels, PackVector<float>>(model);
}

}  // namespace knmesh::HWY_NAMESPACE

#if HWY_ONCE
namespace knmesh {

HWY_EXPORT(float_kernels);

template <>
Kernels<float> select_kernels(const Model& model) {
  return HWY_DYNAMIC_DISPATCH(float_kernels)(model);
}

}  // namespace knmesh
#endif
