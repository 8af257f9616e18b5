// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_LATTICE_MODELS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_LATTICE_MODELS_INL_H
#undef KNMESH_LATTICE_MODELS_INL_H
#else
#define KNMESH_LATTICE_MODELS_INL_H
#endif

#include "lattice/laminar-inl.h"
#include "lattice/regularised-inl.h"
#include "lattice/two_relaxation_times-inl.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

/// Returns `Select<Set, Operator>::get()` for the model's velocity set and collision on vectors V.
/// The cumulant collision has the equilibrium and the states of the regularised one.
template <template <typename, typename> typename Select, typename V>
auto select_for(const Model& model) {
  if (model.collision == Collision::kLaminar)
    return model.lattice == Lattice::kD2Q9 ? Select<D2Q9, Laminar<D2Q9, V>>::get()
                                           : Select<D3Q27, Laminar<D3Q27, V>>::get();
  return with_velocity_set(model.lattice, [&]<typename Set>(Set /*set*/) {
    return model.is_robust() ? Select<Set, Regularised<Set, V>>::get()
                             : Select<Set, TwoRelaxationTimes<Set, V>>::get();
  });
}

/// The same for kernels that relax.
template <template <typename, typename> typename Select, typename V>
auto select_collision(const Model& model) {
  if (model.collision != Collision::kCumulant) return select_for<Select, V>(model);
  return model.lattice == Lattice::kD2Q9 ? Select<D2Q9, Cumulant<D2Q9, V>>::get()
                                         : Select<D3Q27, Cumulant<D3Q27, V>>::get();
}

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
