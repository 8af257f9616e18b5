#include "solver/boundary/walls/wall_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/boundary/walls/wall_kernels.cpp"
#include <hwy/foreach_target.h>

#include "base/prefetch.h"
#include "solver/storage/lane_sum-inl.h"
#include "solver/storage/slots-inl.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

/// The two populations on the link behind a cell lie in that cell and in the one behind. After an
/// odd step the near one is the following population, and after an even step the far one is.
template <bool kNear, bool kFar, typename Real>
HWY_INLINE void bounce_group(const PlainBlock<Real>& block, const PlainGroup& group,
                             const Stepped<Real>& step, double shift, WallSums<Real>& sums) {
  using Four = typename WallSums<Real>::Four;
  const Index opposite = std::ssize(block.velocities) - 1 - group.direction;
  const Real* along = step.populations + group.direction * step.stride + block.first_cell;
  Real* against = step.populations + opposite * step.stride;
  Real* own_against = against + block.first_cell;
  const auto added = static_cast<Real>(2 * shift * block.weights[group.direction]);
  const auto [x, y, z] = block.velocities[group.direction];
  const Four for_change{static_cast<Real>(x), static_cast<Real>(y), static_cast<Real>(z), 1};
  const Four for_leaving = for_change * Four{2, 2, 2, 0};
  const Real sign = step.parity == 1 ? 1 : -1;
  for (const PlainLink<Real>& link : std::span(block.links + group.first, group.count)) {
    fetch(&link + 64);
    // A load fills all lanes at no cost, where a scalar would have to be shuffled into them.
    const Four leaving = own_against[link.own] - Four{};
    const Four near = (kNear ? along[link.own] : 0) - Four{};
    const Four far = (kFar ? against[link.behind] : 0) - Four{};
    const Four change =
        link.weight * (kNear && kFar ? sign * (near - far) : (kNear ? near : far) - leaving);
    Four& own = sums[link.entry];
    own_against[link.own] = (leaving + change + added)[0];
    own += change * for_change + leaving * for_leaving;
  }
}

template <typename Real>
void bounce(const PlainBlock<Real>& block, const Stepped<Real>& step, double shift,
            WallSums<Real>& sums) {
  for (const PlainGroup& group : block.groups) {
    if (group.kind == PlainGroup::kBoth) {
      bounce_group<true, true>(block, group, step, shift, sums);
    } else if ((group.kind == PlainGroup::kFollowing) == (step.parity == 1)) {
      bounce_group<true, false>(block, group, step, shift, sums);
    } else {
      bounce_group<false, true>(block, group, step, shift, sums);
    }
  }
}

template <typename Real>
void add_loads(WallSums<Real>& sums, Index leaves, const std::array<const Real*, 3>& arms,
               PatchTally& tally) {
  using V = PackVector<Real>;
  const hn::DFromV<V> tag;
  constexpr Index kLanes = hn::MaxLanes(tag);
  std::fill_n(&sums.entries[leaves], kLanes, typename WallSums<Real>::Entry{});
  // The implicit constructor of an array is not compiled for the target.
  Triple<LaneSum<V>> momenta{{{}, {}, {}}};
  Triple<LaneSum<V>> moments{{{}, {}, {}}};
  LaneSum<V> masses;
  for (Index first = 0; first < leaves; first += kLanes) {
    Triple<V> momentum;
    V mass;
    hn::LoadInterleaved4(tag, reinterpret_cast<const Real*>(&sums.entries[first]), momentum[0],
                         momentum[1], momentum[2], mass);
    masses.add(mass);
    KNMESH_UNROLL
    for (int a = 0; a < 3; ++a) {
      const int b = (a + 1) % 3;
      const int c = (a + 2) % 3;
      momenta[a].add(momentum[a]);
      moments[a].add(hn::LoadU(tag, arms[b] + first) * momentum[c] -
                     hn::LoadU(tag, arms[c] + first) * momentum[b]);
    }
  }
  tally.inflow.add(masses.total());
  for (int a = 0; a < 3; ++a) {
    tally.momentum[a].add(momenta[a].total());
    tally.moment[a].add(moments[a].total());
  }
}

WallKernels<float> float_walls() { return {bounce<float>, add_loads<float>}; }
WallKernels<double> double_walls() { return {bounce<double>, add_loads<double>}; }

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace knmesh {

HWY_EXPORT(float_walls);
HWY_EXPORT(double_walls);

template <>
WallKernels<float> select_wall_kernels() {
  return HWY_DYNAMIC_DISPATCH(float_walls)();
}

template <>
WallKernels<double> select_wall_kernels() {
  return HWY_DYNAMIC_DISPATCH(double_walls)();
}

}  // namespace knmesh
#endif
