// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_SOLVER_LANE_SUM_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_SOLVER_LANE_SUM_INL_H
#undef KNMESH_SOLVER_LANE_SUM_INL_H
#else
#define KNMESH_SOLVER_LANE_SUM_INL_H
#endif

#include "base/exact_sum.h"
#include "lattice/moments-inl.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

/// An `ExactSum` of all lanes of many vectors.
template <typename V>
class LaneSum {
  using Tag = hn::DFromV<V>;
  using Real = hn::TFromV<V>;
  static constexpr std::size_t kLanes = hn::MaxLanes(Tag());
  using Wide = hn::CappedTag<double, kLanes>;
  using W = hn::Vec<Wide>;

 public:
  HWY_INLINE LaneSum() : high_(constant<W>(0)), low_(constant<W>(0)) {}

  HWY_INLINE void add(V terms) {
    HWY_ALIGN std::array<Real, kLanes> lanes;
    hn::Store(terms, Tag(), lanes.data());
    KNMESH_UNROLL
    for (std::size_t k = 0; k < kLanes; k += hn::MaxLanes(Wide())) {
      const W term = widened(Wide(), &lanes[k]);
      const W high = (term + constant<W>(kFirstCut)) - constant<W>(kFirstCut);
      high_ += high;
      low_ += (term - high + constant<W>(kSecondCut)) - constant<W>(kSecondCut);
    }
  }

  [[nodiscard]] HWY_INLINE ExactSum<> total() const {
    return {
        {hn::GetLane(hn::SumOfLanes(Wide(), high_)), hn::GetLane(hn::SumOfLanes(Wide(), low_))}};
  }

 private:
  static constexpr double kFirstCut = ExactSum<>::kFirstCut;
  static constexpr double kSecondCut = kFirstCut * ExactSum<>::kNextCut;

  W high_;
  W low_;
};

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
