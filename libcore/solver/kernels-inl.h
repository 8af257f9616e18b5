// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_SOLVER_KERNELS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_SOLVER_KERNELS_INL_H
#undef KNMESH_SOLVER_KERNELS_INL_H
#else
#define KNMESH_SOLVER_KERNELS_INL_H
#endif

#include <algorithm>
#include <bit>

#include "lattice/models-inl.h"
#include "solver/slots-inl.h"
#include "solver/transfer-inl.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

template <typename Real>
using PackVector = hn::Vec<hn::CappedTag<Real, kMostLanes>>;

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
    using Transfers = TransferKernels<Operator, Real>;
    return {kLanes,
            kStateSize,
            {sweep<Parity::kEven>, sweep<Parity::kOdd>},
            {inject<Access::kOwn>, inject<Access::kMasked>},
            {read<Parity::kEven>, read<Parity::kOdd>},
            Transfers::average,
            Transfers::prolong};
  }

 private:
  static HWY_NOINLINE void keep_states(const LaneStates& states, LaneMask lanes, Real* kept) {
    for (unsigned left = lanes; left != 0; left &= left - 1) {
      for (int k = 0; k < kStateSize; ++k) *kept++ = states[k][std::countr_zero(left)];
    }
  }

  /// The relaxation time without Smagorinsky's model.
  static HWY_INLINE V viscous_time(const LevelView<Real>& level, const Pack& pack) {
    const V time = constant<V>(level.relaxation.time);
    return level.sponge == nullptr ? time : time + hn::LoadU(Tag(), level.sponge + pack.first);
  }

  static HWY_INLINE void add_force(const LevelView<Real>& level, V share, V* velocity) {
    if (!level.forced) return;
    KNMESH_UNROLL
    for (int a = 0; a < Set::kDimension; ++a)
      velocity[a] = hn::MulAdd(share, constant<V>(level.force[a]), velocity[a]);
  }

  /// Returns the lanes that have diverged.
  template <Access kAccess>
  static HWY_INLINE unsigned update(const LevelView<Real>& level, const Pack& pack,
                                    const Link* links) {
    Slots<kAccess, V, kQ> slots(level, pack, links);
    auto m = Operator::measure(slots);
    V rate = constant<V>(1 / level.relaxation.time);
    if (level.relaxation.eddy_factor > 0) {
      rate = constant<V>(1) /
             relaxation_time(viscous_time(level, pack), level.relaxation.eddy_factor, m);
    } else if (level.sponge != nullptr) {
      rate = constant<V>(1) / viscous_time(level, pack);
    }
    if (pack.tapped != 0) {
      State state = Operator::encode(slots.seen(), m, rate * constant<V>(1 / level.time_step));
      add_force(level, constant<V>(0.5), &state[1]);
      HWY_ALIGN LaneStates lanes;
      KNMESH_UNROLL
      for (int k = 0; k < kStateSize; ++k) hn::Store(state[k], Tag(), lanes[k].data());
      keep_states(lanes, pack.tapped, level.states + Index{pack.first_tap} * kStateSize);
    }
    std::array<std::uint8_t, 8> subsonic{};
    hn::StoreMaskBits(Tag(), squared_speed(m) < constant<V>(kSoundSpeedSquared), subsonic.data());
    if (level.forced) add_force(level, Operator::push(rate), m.velocity.data());
    Operator::relax(slots.seen(), m, rate, slots);
    if (kAccess == Access::kMasked && level.gains != nullptr)
      level.gains[&pack - level.odd_packs] = slots.gain();
    return pack.active & ~(subsonic[0] | unsigned{subsonic[1]} << 8);
  }

  /// The pack whose slots should be fetched while `pack` is worked on.
  static HWY_INLINE const Pack& upcoming(std::span<const Pack> packs, const Pack& pack) {
    return *(&pack + std::min<Index>(4, &packs.back() - &pack));
  }

  template <Parity kParity>
  static Index sweep(const LevelView<Real>& view, std::span<const Pack> packs, const Link* links) {
    const LevelView<Real> level = view;  // A copy that stores cannot alias.
    for (const Pack& pack : packs) {
      if (const Pack& later = upcoming(packs, pack);
          kParity == Parity::kOdd && level.beyond_cache && later.plain == 0) {
        Slots<Access::kMasked, V, kQ>(level, later, links).prefetch_blocked();
      }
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

  /// The states of a pack's active lanes.
  static HWY_INLINE State spread(const Real* source, LaneMask active) {
    State state;
    state.fill(constant<V>(0));
    for (unsigned left = active; left != 0; left &= left - 1, source += kStateSize) {
      const auto lane = lanes_of<Tag>(static_cast<LaneMask>(left & -left));
      KNMESH_UNROLL
      for (int k = 0; k < kStateSize; ++k)
        state[k] = hn::IfThenElse(lane, hn::Set(Tag(), source[k]), state[k]);
    }
    return state;
  }

  template <Access kAccess>
  static void inject(const LevelView<Real>& view, std::span<const Pack> packs, const Link* links,
                     const Real* states) {
    const LevelView<Real> level = view;
    for (const Pack& pack : packs) {
      if (level.beyond_cache) {
        const Pack& later = upcoming(packs, pack);
        Slots<kAccess, V, kQ>(level, later, links).prefetch_all();
        hwy::Prefetch(states + Index{later.ordinal} * kStateSize + 1024 / sizeof(Real));
      }
      State state = spread(states + Index{pack.ordinal} * kStateSize, pack.active);
      add_force(level, constant<V>(0.5), &state[1]);
      V time = viscous_time(level, pack);
      if (level.relaxation.eddy_factor > 0) {
        time = relaxation_time(time, level.relaxation.eddy_factor, Operator::decode(state),
                               level.time_step);
      }
      // After a collision f_neq is (1 - 1 / tau) of what it was.
      const V scale = (time - constant<V>(1)) * constant<V>(level.time_step);
      Slots<kAccess, V, kQ> slots(level, pack, links);
      Operator::emit(state, scale, slots);
    }
  }

  template <Access kAccess>
  static HWY_INLINE void read_pack(const LevelView<Real>& level, const Pack& pack,
                                   const Link* links, Real* rows) {
    Slots<kAccess, V, kQ> slots(level, pack, links);
    const bool dense = (pack.active & (pack.active + 1)) == 0;
    KNMESH_UNROLL
    for (int q = 0; q < kQ; ++q) {
      const V values = slots.get(q);
      hn::StoreU(dense ? values : hn::Compress(values, lanes_of<Tag>(pack.active)), Tag(),
                 rows + q * kRow);
    }
  }

  /// Room for a chunk, and for the parts of its first and last packs that lie outside it.
  static constexpr Index kRow = kChunk + 2 * kMostLanes;

  template <Parity kParity>
  static void read(const LevelView<Real>& view, std::span<const Pack> packs, const Link* links,
                   Index begin, Index end, PopulationBatch& batch, Index at) {
    const LevelView<Real> level = view;
    std::array<Real, kQ * kRow> rows;
    const Index first = packs.front().ordinal;
    for (const Pack& pack : packs) {
      constexpr Access kAccess = kParity == Parity::kEven ? Access::kLocal : Access::kMasked;
      read_pack<kAccess>(level, pack, links, &rows[pack.ordinal - first]);
    }
    for (int q = 0; q < kQ; ++q) {
      const Real* row = &rows[q * kRow + begin - first];
      for (Index i = 0; i < end - begin; ++i) batch[q][at + i] = row[i];
    }
  }
};

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
