// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_LATTICE_COLUMNS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_LATTICE_COLUMNS_INL_H
#undef KNMESH_LATTICE_COLUMNS_INL_H
#else
#define KNMESH_LATTICE_COLUMNS_INL_H
#endif

#include "lattice/batch.h"
#include "lattice/moments-inl.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

/// Vectors over the columns of a batch.
struct Columns {
  using Tag = hn::CappedTag<double, 8>;
  using V = hn::Vec<Tag>;
  static constexpr auto kLanes = static_cast<Index>(hn::MaxLanes(Tag()));

  static HWY_INLINE V load(const Column& column, Index i) { return hn::LoadU(Tag(), &column[i]); }
  static HWY_INLINE void store(V value, Column& column, Index i) {
    hn::StoreU(value, Tag(), &column[i]);
  }
};

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
