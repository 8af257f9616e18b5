// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_SOLVER_SLOTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_SOLVER_SLOTS_INL_H
#undef KNMESH_SOLVER_SLOTS_INL_H
#else
#define KNMESH_SOLVER_SLOTS_INL_H
#endif

#include <hwy/cache_control.h>

#include <bit>
#include <type_traits>

#include "lattice/moments-inl.h"
#include "solver/storage/kernels.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

template <typename Real>
using PackVector = hn::Vec<hn::CappedTag<Real, kMostLanes>>;

/// Whether a store can leave lanes out. AVX2 has such a store, but AMD's processors take it apart
/// into dozens of operations.
inline constexpr bool kHasMaskedStore = HWY_TARGET <= HWY_AVX3;

template <typename Tag>
HWY_INLINE hn::Mask<Tag> lanes_of(LaneMask mask) {
#if HWY_TARGET <= HWY_AVX3
  // A mask is these bits already. Highway's way there ties each load to the one before.
  return {static_cast<decltype(hn::Mask<Tag>::raw)>(mask)};
#elif HWY_TARGET == HWY_AVX2
  using Bits = hn::RebindToSigned<Tag>;
  constexpr std::size_t kLanes = hn::MaxLanes(Tag());
  HWY_ALIGN static constexpr auto kMasks = [] {
    std::array<hn::TFromD<Bits>, kLanes << kLanes> masks{};
    for (std::size_t k = 0; k < masks.size(); ++k)
      masks[k] = (k / kLanes >> k % kLanes & 1) != 0 ? -1 : 0;
    return masks;
  }();
  return hn::MaskFromVec(hn::BitCast(Tag(), hn::Load(Bits(), &kMasks[mask * kLanes])));
#else
  const std::array<std::uint8_t, 8> bits{static_cast<std::uint8_t>(mask),
                                         static_cast<std::uint8_t>(mask >> 8)};
  return hn::LoadMaskBits(Tag(), bits.data());
#endif
}

/// Without `kHasMaskedStore` it writes the other lanes back as they were, so no other thread may be
/// changing them.
template <typename V, typename Mask>
HWY_INLINE void store_lanes(V value, Mask lanes, hn::TFromV<V>* place) {
  const hn::DFromV<V> tag;
  if constexpr (kHasMaskedStore) {
    hn::BlendedStore(value, lanes, tag, place);
  } else {
    hn::StoreU(hn::IfThenElse(lanes, value, hn::LoadU(tag, place)), tag, place);
  }
}

/// Calls `visit` with an integral constant for the pack's access. Without `kCounting` the pack must
/// have no counted links.
template <bool kCounting = true, typename Visit>
HWY_INLINE void with_access(const Pack& pack, Visit&& visit) {
  if (pack.access == Access::kWhole) {
    visit(std::integral_constant<Access, Access::kWhole>());
  } else if (pack.access == Access::kMasked) {
    visit(std::integral_constant<Access, Access::kMasked>());
  } else if (pack.access == Access::kRowEnds) {
    visit(std::integral_constant<Access, Access::kRowEnds>());
  } else if (!kCounting || pack.access == Access::kMixed) {
    visit(std::integral_constant<Access, Access::kMixed>());
  } else if constexpr (kCounting) {
    if (pack.access == Access::kWholeCounted) {
      visit(std::integral_constant<Access, Access::kWholeCounted>());
    } else {
      visit(std::integral_constant<Access, Access::kMaskedCounted>());
    }
  }
}

/// Reading needs no mask for idle lanes.
constexpr Access for_reading(Access access) {
  if (access == Access::kMasked) return Access::kWhole;
  return access == Access::kMaskedCounted ? Access::kWholeCounted : access;
}

/// Whether a pack fetches ahead, and whether its writing has to do all of it.
enum class Ahead { kNone, kShared, kWriting };

/// Reads or writes the slots of one pack. It never changes an idle lane of a masked pack.
///
/// The processor's own prefetchers cannot follow this many arrays. So with `kAhead`, each access
/// also fetches the slot of a later pack as if that had the same links: reading does so for some
/// directions, and writing for the others.
template <Access kAccess, typename V, typename Set, Ahead kAhead = Ahead::kNone>
class Slots {
  using Tag = hn::DFromV<V>;
  using Real = hn::TFromV<V>;
  static constexpr int kQ = Set::kSize;
  static constexpr int kResting = kQ / 2;

 public:
  HWY_INLINE Slots(const LevelView<Real>& level, const Pack& pack, const Link* links)
      : cell_(level.populations + pack.first),
        later_(level.populations + (&pack)[kAhead == Ahead::kNone ? 0 : kLookahead].first +
               hn::MaxLanes(Tag()) - 1),
        stride_(level.stride),
        links_(links + Index{pack.pattern} * kQ),
        active_(pack.active) {
    // Else GCC adds up the parts of these two again for every direction. It would also drop a call
    // that only prefetches.
    asm volatile("" : "+r"(cell_), "+r"(links_));
    if (kAhead != Ahead::kNone) asm("" : "+r"(later_));
    if (kAccess == Access::kRowEnds)
      ends_ = {links_[kResting - 1].blocked, links_[kResting + 1].blocked};
  }

  HWY_INLINE V get(int arriving) {
    const int q = kQ - 1 - arriving;
    V value = hn::LoadU(Tag(), cell_ + links_[q].slot);
    if (kAhead == Ahead::kShared && q % 3 == 0) hwy::Prefetch(later_ + links_[q].slot);
    if (is_split(q))
      value = hn::IfThenElse(lanes_of<Tag>(blocked(q)), hn::LoadU(Tag(), own(q)), value);
    count(q, value);
    return value;
  }

  HWY_INLINE void put(int q, V value) {
    Real* slots = cell_ + links_[q].slot;
    if (kAhead == Ahead::kWriting || (kAhead == Ahead::kShared && q % 3 != 0))
      hwy::Prefetch(later_ + links_[q].slot);
    count(q, value);
    if constexpr (kAccess == Access::kWhole || kAccess == Access::kWholeCounted) {
      hn::StoreU(value, Tag(), slots);
    } else if (!is_split(q)) {
      store_lanes(value, lanes_of<Tag>(active_), slots);
    } else {
      const auto lanes = lanes_of<Tag>(blocked(q));
      store_lanes(value, hn::AndNot(lanes, lanes_of<Tag>(active_)), slots);
      store_lanes(value, lanes, own(q));
    }
  }

  /// The sum of what has been read or written on the counted links, with the opposite sign on a
  /// ghost's. Every kind of access gives a lane the same bits.
  [[nodiscard]] HWY_INLINE V counted() const {
    Triple<V> sums = sums_;
    if constexpr (kAccess == Access::kRowEnds) {
      sums[0] = hn::IfThenElseZero(lanes_of<Tag>(links_[kResting - 1].counted), sums[0]);
      sums[2] = hn::IfThenElseZero(lanes_of<Tag>(links_[kResting + 1].counted), sums[2]);
    }
    const V sum = sums[0] + sums[1] + sums[2];
    return hn::IfThenElse(lanes_of<Tag>(links_[kResting].counted), hn::Neg(sum), sum);
  }

  /// Fetches this pack's own slots: all, or those of the blocked lanes of split links.
  HWY_INLINE void prefetch(bool all) const {
    if (all) {
      KNMESH_UNROLL
      for (int q = 0; q < kQ; ++q) hwy::Prefetch(cell_ + links_[q].slot + hn::MaxLanes(Tag()) - 1);
    }
    KNMESH_UNROLL
    for (int q = 0; q < kQ; ++q) {
      if (!is_split(q)) continue;
      hwy::Prefetch(own(q) +
                    std::countr_zero(unsigned{blocked(q)} | 1U << (hn::MaxLanes(Tag()) - 1)));
      if (kAccess == Access::kMixed) hwy::Prefetch(own(q) + hn::MaxLanes(Tag()) - 1);
    }
  }

 private:
  static constexpr int step_of(int q) { return Set::kVelocities[q][0]; }

  /// Whether a link may have both open and blocked lanes.
  [[nodiscard]] HWY_INLINE bool is_split(int q) const {
    if (kAccess == Access::kRowEnds) return step_of(q) != 0;
    return kAccess == Access::kMixed && links_[q].blocked != 0;
  }

  [[nodiscard]] HWY_INLINE LaneMask blocked(int q) const {
    return kAccess == Access::kRowEnds ? ends_[step_of(q) > 0 ? 1 : 0] : links_[q].blocked;
  }

  HWY_INLINE void count(int q, V value) {
    V& sum = sums_[step_of(q) + 1];
    if (kAccess == Access::kRowEnds) {
      if (step_of(q) != 0) sum += value;
    } else if (is_counting(kAccess) && q != kResting) {
      const auto lanes = lanes_of<Tag>(links_[q].counted);
      sum = kHasMaskedStore ? hn::IfThenElse(lanes, sum + value, sum)
                            : sum + hn::IfThenElseZero(lanes, value);
    }
  }

  [[nodiscard]] HWY_INLINE Real* own(int q) const { return cell_ + (kQ - 1 - q) * stride_; }

  Real* cell_;
  /// The last lane of the later pack: the line with its first mostly came with the pack before.
  const Real* later_;
  Index stride_;
  const Link* links_;
  LaneMask active_;
  std::array<LaneMask, 2> ends_{};
  /// By the step along x.
  Triple<V> sums_{constant<V>(0), constant<V>(0), constant<V>(0)};
};

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
