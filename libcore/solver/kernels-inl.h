// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_SOLVER_KERNELS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_SOLVER_KERNELS_INL_H
#undef KNMESH_SOLVER_KERNELS_INL_H
#else
#define KNMESH_SOLVER_KERNELS_INL_H
#endif

#include <hwy/cache_control.h>

#include <cstring>

#include "lattice/models-inl.h"
#include "solver/kernels.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

template <typename Real>
using PackVector = hn::Vec<hn::CappedTag<Real, kMostLanes>>;

/// How a pack reaches its slots, from the cheapest way to the general one.
enum class Access { kLocal, kPlain, kMasked };

/// Reads and writes the slots of one pack. It remembers what it has read, for collisions that need
/// the populations again.
template <Access kAccess, typename V, int Q>
class Slots {
  using Tag = hn::DFromV<V>;
  using Real = hn::TFromV<V>;

 public:
  HWY_INLINE Slots(const LevelView<Real>& level, const Pack& pack, const Link* links)
      : cell_(level.populations + pack.first), stride_(level.stride), links_(links + pack.links) {}

  HWY_INLINE V get(int q) {
    seen_.put(q, load(Q - 1 - q));
    return seen_.get(q);
  }

  [[nodiscard]] HWY_INLINE const Populations<V, Q>& seen() const { return seen_; }

  /// A local store writes inactive lanes too: they are ghost or covered cells, which are injected
  /// afterwards. Any other inactive lane may belong to another thread.
  HWY_INLINE void put(int q, V value) const {
    if constexpr (kAccess == Access::kLocal) {
      hn::Store(value, Tag(), own(q));
    } else if constexpr (kAccess == Access::kPlain) {
      hn::StoreU(value, Tag(), neighbour(q));
    } else {
      const Link link = links_[q];
      if (link.open != 0) hn::BlendedStore(value, lanes_of(link.open), Tag(), neighbour(q));
      if (link.blocked != 0) hn::BlendedStore(value, lanes_of(link.blocked), Tag(), own(q));
    }
  }

 private:
  [[nodiscard]] HWY_INLINE Real* own(int q) const { return cell_ + (Q - 1 - q) * stride_; }
  [[nodiscard]] HWY_INLINE Real* neighbour(int q) const {
    return cell_ + q * stride_ + links_[q].offset;
  }

  static HWY_INLINE hn::Mask<Tag> lanes_of(LaneMask mask) {
    const std::array<std::uint8_t, 8> bits{static_cast<std::uint8_t>(mask),
                                           static_cast<std::uint8_t>(mask >> 8)};
    return hn::LoadMaskBits(Tag(), bits.data());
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
    return hn::IfThenElse(lanes_of(links_[q].open), stream_from(neighbour(q)),
                          hn::LoadU(Tag(), own(q)));
  }

  Real* cell_;
  Index stride_;
  const Link* links_;
  Populations<V, Q> seen_;
};

template <typename Set, typename Operator>
class PackKernels {
  using State = typename Operator::State;
  using V = typename Operator::Vector;
  using Tag = hn::DFromV<V>;
  using Real = hn::TFromV<V>;
  static constexpr int kQ = Set::kSize;
  static constexpr int kLanes = hn::MaxLanes(Tag());
  static constexpr int kStateSize = Operator::kStateSize;
  /// States by component and then by lane.
  using LaneStates = std::array<std::array<Real, kLanes>, kStateSize>;

 public:
  static Kernels<Real> get() {
    return {kLanes, kStateSize, {sweep<Parity::kEven>, sweep<Parity::kOdd>}, inject};
  }

 private:
  static HWY_NOINLINE void keep_states(const LaneStates& states, LaneMask lanes, Real* kept) {
    for (unsigned left = lanes; left != 0; left &= left - 1) {
      for (int k = 0; k < kStateSize; ++k) *kept++ = states[k][std::countr_zero(left)];
    }
  }

  /// Returns the lanes that have diverged.
  template <Access kAccess>
  static HWY_INLINE unsigned update(const LevelView<Real>& level, const Pack& pack,
                                    const Link* links) {
    Slots<kAccess, V, kQ> slots(level, pack, links);
    const auto m = Operator::measure(slots);
    V rate = constant<V>(1 / level.relaxation.time);
    if (level.relaxation.eddy_factor > 0)
      rate = constant<V>(1) / relaxation_time(level.relaxation, m);
    if (pack.tapped != 0) {
      const State state =
          Operator::encode(slots.seen(), m, rate * constant<V>(1 / level.time_step));
      HWY_ALIGN LaneStates lanes;
      KNMESH_UNROLL
      for (int k = 0; k < kStateSize; ++k) hn::Store(state[k], Tag(), lanes[k].data());
      keep_states(lanes, pack.tapped, level.states + Index{pack.first_tap} * kStateSize);
    }
    std::array<std::uint8_t, 8> subsonic{};
    hn::StoreMaskBits(Tag(), squared_speed(m) < constant<V>(kSoundSpeedSquared), subsonic.data());
    Operator::relax(slots.seen(), m, rate, slots);
    return pack.active & ~(subsonic[0] | unsigned{subsonic[1]} << 8);
  }

  template <Parity kParity>
  static Index sweep(const LevelView<Real>& view, std::span<const Pack> packs, const Link* links) {
    const LevelView<Real> level = view;  // A copy that stores cannot alias.
    for (const Pack& pack : packs) {
      unsigned diverged = 0;
      if constexpr (kParity == Parity::kEven) {
        diverged = update<Access::kLocal>(level, pack, links);
      } else if (pack.plain != 0) {
        diverged = update<Access::kPlain>(level, pack, links);
      } else {
        diverged = update<Access::kMasked>(level, pack, links);
      }
      if (diverged != 0) return Index{pack.first} + std::countr_zero(diverged);
    }
    return kAbsent;
  }

  /// One cell's weighted sum of states. Here the vector lanes run over a state's components.
  static HWY_INLINE void interpolate(const Injection<Real>& injection, Transfer::Target target,
                                     Real* result) {
    constexpr int kVectors = (kStateSize + kLanes - 1) / kLanes;
    const std::uint32_t* sources = injection.transfer.sources.data() + target.first_source;
    const Real* weights = injection.weights + target.first_weight;
    std::array<V, kVectors> sum;
    KNMESH_UNROLL
    for (int part = 0; part < kVectors; ++part) sum[part] = constant<V>(0);
    for (int k = 0; k < injection.transfer.width; ++k) {
      const Real* state = injection.source_states + Index{sources[k]} * kStateSize;
      const V weight = hn::Set(Tag(), weights[k]);
      KNMESH_UNROLL
      for (int part = 0; part < kVectors; ++part) {
        sum[part] = hn::MulAdd(weight, hn::LoadU(Tag(), state + part * kLanes), sum[part]);
      }
    }
    KNMESH_UNROLL
    for (int part = 0; part < kVectors; ++part) hn::Store(sum[part], Tag(), result + part * kLanes);
  }

  static void inject(const LevelView<Real>& level, std::span<const Pack> packs, const Link* links,
                     const Injection<Real>& injection) {
    HWY_ALIGN LaneStates lanes{};
    for (const Pack& pack : packs) {
      Index target = pack.ordinal;
      for (unsigned left = pack.active; left != 0; left &= left - 1, ++target) {
        const int lane = std::countr_zero(left);
        HWY_ALIGN std::array<Real, kStateSize + kLanes> state;
        interpolate(injection, injection.transfer.targets[target], state.data());
        for (int k = 0; k < kStateSize; ++k) lanes[k][lane] = state[k];
        if (injection.kept_states != nullptr) {
          std::memcpy(injection.kept_states + target * kStateSize, state.data(),
                      kStateSize * sizeof(Real));
        }
      }
      State state;
      KNMESH_UNROLL
      for (int k = 0; k < kStateSize; ++k) state[k] = hn::Load(Tag(), lanes[k].data());
      V time = constant<V>(level.relaxation.time);
      if (level.relaxation.eddy_factor > 0) {
        time = relaxation_time(level.relaxation, Operator::decode(state), level.time_step);
      }
      // After a collision f_neq is (1 - 1 / tau) of what it was.
      const V scale = (time - constant<V>(1)) * constant<V>(level.time_step);
      Slots<Access::kMasked, V, kQ> slots(level, pack, links);
      Operator::emit(state, scale, slots);
    }
  }
};

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
