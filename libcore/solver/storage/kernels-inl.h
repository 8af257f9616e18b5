// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_SOLVER_KERNELS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_SOLVER_KERNELS_INL_H
#undef KNMESH_SOLVER_KERNELS_INL_H
#else
#define KNMESH_SOLVER_KERNELS_INL_H
#endif

#include <bit>

#include "lattice/models-inl.h"
#include "solver/storage/lane_sum-inl.h"
#include "solver/storage/reading-inl.h"
#include "solver/storage/slots-inl.h"
#include "solver/storage/states-inl.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

/// A collision is a long chain of dependent steps, and a processor does not look far enough ahead
/// to start on the next pack. So a kernel takes a few packs through one short stage after another.

template <typename Set, typename Operator>
class PackKernels {
  using State = typename Operator::State;
  using V = typename Operator::Vector;
  using Tag = hn::DFromV<V>;
  using Real = hn::TFromV<V>;
  static constexpr int kQ = Set::kSize;
  static constexpr int kLanes = hn::MaxLanes(Tag());
  static constexpr int kStateSize = Operator::kStateSize;
  using Tiles = StateTiles<V, kStateSize>;
  using View = LevelView<Real>;
  using Reading = PackReading<Set, V>;

 public:
  static Kernels<Real> get() {
    return {kLanes, !kHasMaskedStore, kStateSize, sweep, inject, Reading::read, Reading::measure};
  }

 private:
  /// A pack on its way through a sweep.
  struct Collision {
    typename Operator::CellMoments moments;
    V rate;
    /// On the counted links.
    V gain;
    /// Only if the collision needs them.
    typename Operator::Cells populations;
  };

  struct Injection {
    Tiles tiles;
    State state;
    EvenOdd<V> scale;
  };

  /// Passes on what a source gives, and keeps a copy.
  template <typename Source>
  struct Keeping {
    HWY_INLINE V get(int q) {
      const V value = source.get(q);
      kept.put(q, value);
      return value;
    }

    Source& source;
    typename Operator::Cells& kept;
  };

  static constexpr std::size_t kBatch = 4;
  /// 2D levels are mostly in cache, where fetching ahead within every access would only cost time.
  static constexpr Ahead kSweepAhead = Set::kDimension == 2 ? Ahead::kNone : Ahead::kShared;
  static constexpr Ahead kInjectAhead = Set::kDimension == 2 ? Ahead::kNone : Ahead::kWriting;

  template <auto kStage, typename Work>
  static HWY_NOINLINE void apart(const View& level, const Pack& pack, const Link* links,
                                 Work& work) {
    kStage(level, pack, links, work);
  }

  /// Inlined, the stages of a 3D lattice would share and spill registers.
  template <auto kStage, typename Work>
  static HWY_INLINE void stage(const View& level, const Pack& pack, const Link* links, Work& work) {
    if constexpr (Set::kDimension == 2) {
      kStage(level, pack, links, work);
    } else {
      apart<kStage>(level, pack, links, work);
    }
  }

  static HWY_NOINLINE void prefetch(const View& level, const Pack& pack, const Link* links,
                                    bool all) {
    if (pack.access < Access::kRowEnds) {
      Slots<Access::kWhole, V, Set>(level, pack, links).prefetch(all);
    } else if (pack.access == Access::kRowEnds) {
      Slots<Access::kRowEnds, V, Set>(level, pack, links).prefetch(all);
    } else {
      Slots<Access::kMixed, V, Set>(level, pack, links).prefetch(all);
    }
  }

  /// Fetches what the accesses to `pack` will miss of the later ones.
  static HWY_INLINE void prefetch_rest(const View& level, const Pack& pack, const Link* links) {
    if (!level.beyond_cache) return;
    const Pack& later = (&pack)[kLookahead];
    hwy::Prefetch(&pack + 24);
    if (level.added_times != nullptr)
      hwy::Prefetch(level.added_times + (&pack)[kLinkLookahead].first + kLanes - 1);
    if (const Pack* last = &pack + kLinkLookahead; last->pattern != last[-1].pattern) {
      constexpr int kPerLine = 64 / sizeof(Link);
      for (int q = 0; q < kQ + kPerLine - 1; q += kPerLine)
        hwy::Prefetch(links + Index{last->pattern} * kQ + q);
    }
    const auto differs = [&](int q) {
      return links[Index{later.pattern} * kQ + q].slot != links[Index{pack.pattern} * kQ + q].slot;
    };
    const bool other =
        kSweepAhead == Ahead::kNone ||
        (later.pattern != pack.pattern &&
         (differs(1) || differs(kQ - 2) || differs(kQ / 2 - 1) || differs(kQ / 2 + 1)));
    if (other || later.access >= Access::kRowEnds) prefetch(level, later, links, other);
  }

  /// What a sweep uses besides the slots.
  static HWY_INLINE void prefetch_others(const View& level, const Pack& pack) {
    if (level.knudsen != nullptr) hwy::Prefetch(level.knudsen + pack.first + kLanes - 1);
    const Real* states = level.states + Index{pack.first_donor} * kStateSize;
    for (int at = 0; at < std::popcount(pack.donors) * kStateSize; at += 64 / sizeof(Real))
      hwy::Prefetch(states + at);
  }

  /// The relaxation time without the subgrid model.
  static HWY_INLINE V viscous_time(const View& level, const Pack& pack) {
    const V time = constant<V>(level.relaxation.time);
    return level.added_times == nullptr ? time
                                        : time + hn::LoadU(Tag(), level.added_times + pack.first);
  }

  static HWY_INLINE void add_force(const View& level, V share, V* velocity) {
    if (!level.forced) return;
    KNMESH_UNROLL
    for (int a = 0; a < Set::kDimension; ++a)
      velocity[a] = hn::MulAdd(share, constant<V>(level.force[a]), velocity[a]);
  }

  template <Access kAccess>
  static HWY_INLINE void measure(const View& level, const Pack& pack, const Link* links,
                                 Collision& work) {
    Slots<kAccess, V, Set, kSweepAhead> slots(level, pack, links);
    if constexpr (Operator::kNeedsPopulations) {
      Keeping<decltype(slots)> source{slots, work.populations};
      assign(work.moments, Operator::measure(source));
    } else {
      assign(work.moments, Operator::measure(slots));
    }
    if (is_counting(kAccess)) work.gain = slots.counted();
  }

  template <Access kAccess>
  static HWY_INLINE void relax(const View& level, const Pack& pack, const Link* links,
                               Collision& work) {
    Slots<kAccess, V, Set, kSweepAhead> slots(level, pack, links);
    typename Operator::CellMoments m;
    assign(m, work.moments);
    Operator::relax(level.relaxation, work.populations, m, work.rate, level.force, slots);
    if (is_counting(kAccess)) work.gain -= slots.counted();
  }

  static HWY_NOINLINE void note_states(const View& level, const Pack& pack, const Collision& work,
                                       const V& per_step) {
    State state =
        Operator::encode(work.populations, work.moments,
                         Operator::rates(level.relaxation, work.rate, per_step, work.moments));
    add_force(level, constant<V>(0.5), &state[1]);
    Tiles tiles;
    tiles.set(state);
    tiles.write(pack.donors, level.states + Index{pack.first_donor} * kStateSize);
  }

  template <Access kAccess>
  static HWY_NOINLINE void sense(const View& level, const Pack& pack, const Link* links,
                                 const Collision& work) {
    Slots<kAccess, V, Set> slots(level, pack, links);
    Real* sums = level.knudsen + pack.first;
    const V sensor = knudsen_sensor<Set, Operator>(slots, work.moments);
    store_lanes(hn::LoadU(Tag(), sums) + sensor, lanes_of<Tag>(pack.active), sums);
  }

  /// Returns the lanes that have diverged.
  static HWY_INLINE unsigned find_rate(const View& level, const Pack& pack, Collision& work) {
    auto& m = work.moments;
    if (level.relaxation.eddy_factor > 0) {
      work.rate = constant<V>(1) / relaxation_time(viscous_time(level, pack), level.relaxation, m);
    } else if (level.added_times != nullptr) {
      work.rate = constant<V>(1) / viscous_time(level, pack);
    }
    std::array<std::uint8_t, 8> subsonic{};
    hn::StoreMaskBits(Tag(), squared_speed(m) < constant<V>(kSoundSpeedSquared), subsonic.data());
    return pack.active & ~(subsonic[0] | unsigned{subsonic[1]} << 8);
  }

  static HWY_FLATTEN SweepResult sweep(const View& view, std::span<const Pack> all,
                                       const Link* links) {
    const View level = view;  // A copy that stores cannot alias.
    std::array<Collision, kBatch> batch;
    // The same bits as where a sponge adds nothing.
    for (Collision& work : batch) work.rate = constant<V>(1) / constant<V>(level.relaxation.time);

    const V per_step = constant<V>(1 / level.time_step);

    Index diverged = kAbsent;
    LaneSum<V> gain;
    for (std::size_t first = 0; first < all.size(); first += kBatch) {
      const Pack* packs = &all[first];
      const std::size_t count = std::min(kBatch, all.size() - first);
      for (std::size_t k = 0; k < count; ++k) {
        with_access(packs[k], [&](auto access) {
          stage<measure<for_reading(access())>>(level, packs[k], links, batch[k]);
        });
      }
      for (std::size_t k = 0; k < count; ++k) {
        if (level.beyond_cache) prefetch_others(level, packs[k + kLookahead]);
        prefetch_rest(level, packs[k], links);
        const unsigned lanes = find_rate(level, packs[k], batch[k]);
        if (lanes != 0 && diverged == kAbsent) diverged = packs[k].first + std::countr_zero(lanes);
      }
      for (std::size_t k = 0; k < count; ++k) {
        Collision& work = batch[k];
        if (level.knudsen != nullptr) {
          (packs[k].access < Access::kRowEnds
               ? sense<Access::kWhole>
               : sense<Access::kMixed>)(level, packs[k], links, work);
        }

        if (packs[k].donors != 0) note_states(level, packs[k], work, per_step);
        if (level.forced)
          add_force(level, Operator::push(level.relaxation, work.rate),
                    work.moments.velocity.data());
        with_access(packs[k],
                    [&](auto access) { stage<relax<access()>>(level, packs[k], links, work); });
      }
      for (std::size_t k = 0; k < count; ++k) {
        if (is_counting(packs[k].access)) gain.add(batch[k].gain);
      }
    }
    return {diverged, gain.total()};
  }

  template <Access kAccess>
  static HWY_INLINE void emit(const View& level, const Pack& pack, const Link* links,
                              const Injection& work) {
    Slots<kAccess, V, Set, kInjectAhead> slots(level, pack, links);
    Operator::emit(work.state, work.scale, slots);
  }

  static HWY_FLATTEN void inject(const View& view, std::span<const Pack> all, const Link* links,
                                 const Real* states) {
    const View level = view;
    std::array<Injection, kBatch> batch;
    for (std::size_t k = 0; k < std::min(kBatch, all.size()); ++k) batch[k].tiles.clear();
    for (std::size_t first = 0; first < all.size(); first += kBatch) {
      const Pack* packs = &all[first];
      const std::size_t count = std::min(kBatch, all.size() - first);
      for (std::size_t k = 0; k < count; ++k) {
        batch[k].tiles.read(packs[k].active,
                            states + Index{packs[k].ordinal - all[0].ordinal} * kStateSize);
      }
      for (std::size_t k = 0; k < count; ++k) {
        Injection& work = batch[k];
        work.tiles.get(work.state);
        add_force(level, constant<V>(0.5), &work.state[1]);
        V time = viscous_time(level, packs[k]);
        if (level.relaxation.eddy_factor > 0) {
          time = relaxation_time(time, level.relaxation, Operator::decode(work.state),
                                 level.time_step);
        }
        // After a collision f_neq is (1 - 1 / tau) of what it was.
        work.scale = Operator::times(level.relaxation, time, 1, level.time_step, work.state);
      }
      for (std::size_t k = 0; k < count; ++k) {
        prefetch_rest(level, packs[k], links);
        with_access<false>(packs[k], [&](auto access) {
          stage<emit<access()>>(level, packs[k], links, batch[k]);
        });
      }
    }
  }
};

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
