// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_SOLVER_SLOTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_SOLVER_SLOTS_INL_H
#undef KNMESH_SOLVER_SLOTS_INL_H
#else
#define KNMESH_SOLVER_SLOTS_INL_H
#endif

#include <hwy/cache_control.h>

#include <bit>

#include "lattice/moments-inl.h"
#include "solver/kernels.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

/// How a pack reaches its slots: its own on all lanes or on the active ones, its neighbours' on all
/// lanes, or each as its links say.
enum class Access { kLocal, kOwn, kPlain, kMasked };

template <typename Tag>
HWY_INLINE hn::Mask<Tag> lanes_of(LaneMask mask) {
  const std::array<std::uint8_t, 8> bits{static_cast<std::uint8_t>(mask),
                                         static_cast<std::uint8_t>(mask >> 8)};
  return hn::LoadMaskBits(Tag(), bits.data());
}

/// Reads and writes the slots of one pack. It remembers what it has read, for collisions that need
/// the populations again.
template <Access kAccess, typename V, int Q>
class Slots {
  using Tag = hn::DFromV<V>;
  using Real = hn::TFromV<V>;

 public:
  HWY_INLINE Slots(const LevelView<Real>& level, const Pack& pack, const Link* links)
      : cell_(level.populations + pack.first),
        stride_(level.stride),
        links_(links + pack.links),
        active_(pack.active) {}

  HWY_INLINE V get(int q) {
    seen_.put(q, load(Q - 1 - q));
    count(Q - 1 - q, seen_.get(q), received_);
    return seen_.get(q);
  }

  [[nodiscard]] HWY_INLINE const Populations<V, Q>& seen() const { return seen_; }

  /// A local store writes inactive lanes too: they are ghost or covered cells, which are injected
  /// afterwards. Any other inactive lane may belong to another thread.
  HWY_INLINE void put(int q, V value) {
    count(q, value, sent_);
    if constexpr (kAccess == Access::kLocal) {
      hn::Store(value, Tag(), own(q));
    } else if constexpr (kAccess == Access::kOwn) {
      hn::BlendedStore(value, lanes_of<Tag>(active_), Tag(), own(q));
    } else if constexpr (kAccess == Access::kPlain) {
      hn::StoreU(value, Tag(), neighbour(q));
    } else {
      const Link link = links_[q];
      if (link.open != 0) hn::BlendedStore(value, lanes_of<Tag>(link.open), Tag(), neighbour(q));
      if (link.blocked != 0) hn::BlendedStore(value, lanes_of<Tag>(link.blocked), Tag(), own(q));
    }
  }

  /// What the leaves have gained on the counted links. An odd step reads what crossed them in the
  /// even step and writes what crosses now, so this is for both.
  [[nodiscard]] HWY_INLINE Real gain() const {
    const V signed_lanes =
        hn::IfThenElse(lanes_of<Tag>(links_[Q / 2].counted), sent_ - received_, received_ - sent_);
    return hn::GetLane(hn::SumOfLanes(Tag(), signed_lanes));
  }

  /// Bounced populations lie away from the streams that `get` prefetches.
  HWY_INLINE void prefetch_blocked() const {
    KNMESH_UNROLL
    for (int q = 0; q < Q; ++q) {
      const unsigned blocked = links_[q].blocked;
      if (blocked == 0) continue;
      hwy::Prefetch(own(q) + std::countr_zero(blocked));
      hwy::Prefetch(own(q) + std::bit_width(blocked) - 1);
    }
  }

  HWY_INLINE void prefetch_all() const {
    if constexpr (kAccess != Access::kOwn) prefetch_blocked();
    KNMESH_UNROLL
    for (int q = 0; q < Q; ++q) {
      if (kAccess == Access::kOwn) {
        hwy::Prefetch(own(q));
      } else if (links_[q].open != 0) {
        hwy::Prefetch(neighbour(q) + std::bit_width(links_[q].open) - 1);
      }
    }
  }

 private:
  HWY_INLINE void count(int q, V value, V& sum) const {
    if (kAccess == Access::kMasked && q != Q / 2)
      sum = hn::IfThenElse(lanes_of<Tag>(links_[q].counted), sum + value, sum);
  }

  [[nodiscard]] HWY_INLINE Real* own(int q) const { return cell_ + (Q - 1 - q) * stride_; }
  [[nodiscard]] HWY_INLINE Real* neighbour(int q) const {
    return cell_ + q * stride_ + links_[q].offset;
  }

  /// The processor's own prefetchers cannot follow this many arrays.
  static HWY_INLINE V stream_from(const Real* slots) {
    hwy::Prefetch(slots + 256 / sizeof(Real));
    return hn::LoadU(Tag(), slots);
  }

  [[nodiscard]] HWY_INLINE V load(int q) const {
    if (kAccess == Access::kLocal) return stream_from(own(q));
    if (kAccess == Access::kPlain || links_[q].blocked == 0) return stream_from(neighbour(q));
    if (links_[q].open == 0) return stream_from(own(q));
    return hn::IfThenElse(lanes_of<Tag>(links_[q].open), stream_from(neighbour(q)),
                          hn::LoadU(Tag(), own(q)));
  }

  Real* cell_;
  Index stride_;
  const Link* links_;
  LaneMask active_;
  Populations<V, Q> seen_;
  V sent_ = constant<V>(0);
  V received_ = constant<V>(0);
};

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
