// Highway compiles this header once for each SIMD target.
#if defined(KNMESH_SOLVER_READING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KNMESH_SOLVER_READING_INL_H
#undef KNMESH_SOLVER_READING_INL_H
#else
#define KNMESH_SOLVER_READING_INL_H
#endif

#include <algorithm>

#include "solver/storage/slots-inl.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

/// The kernels that read a chunk of leaves between steps, into double precision.
template <typename Set, typename V>
class PackReading {
  using Tag = hn::DFromV<V>;
  using Real = hn::TFromV<V>;
  using View = LevelView<Real>;
  static constexpr int kQ = Set::kSize;
  static constexpr int kLanes = hn::MaxLanes(Tag());
  using Wide = hn::CappedTag<double, kLanes>;
  /// Room for a chunk, and for the parts of its first and last packs that lie outside it.
  static constexpr Index kRow = kChunk + 3 * kMostLanes;

 public:
  static void read(const View& view, std::span<const Pack> packs, const Link* links, Index begin,
                   Index end, PopulationBatch& batch, Index at) {
    const View level = view;
    std::array<Real, kQ * kRow> rows;
    const Index first = packs.front().ordinal;
    for (const Pack& pack : packs) copy(level, pack, links, &rows[pack.ordinal - first], kRow);
    for (int q = 0; q < kQ; ++q)
      std::copy_n(&rows[q * kRow + begin - first], end - begin, &batch[q][at]);
  }

  static void measure(const View& view, std::span<const Pack> packs, const Link* links, Index begin,
                      Index end, FlowBatch& flow, Index at) {
    const View level = view;
    std::array<std::array<double, kRow>, 1 + Set::kDimension> rows;
    const Index first = packs.front().ordinal;
    for (const Pack& pack : packs) {
      HWY_ALIGN std::array<Real, kQ * kLanes> populations;
      copy(level, pack, links, populations.data(), kLanes);
      for (Index lane = 0; lane < kLanes; lane += static_cast<Index>(hn::MaxLanes(Wide()))) {
        const Widened source{&populations[lane]};
        const auto m = raw_moments<Set, hn::Vec<Wide>>(source);
        const Index place = pack.ordinal - first + lane;
        hn::StoreU(m.excess, Wide(), &rows[0][place]);
        KNMESH_UNROLL
        for (int a = 0; a < Set::kDimension; ++a)
          hn::StoreU(m.velocity[a], Wide(), &rows[1 + a][place]);
      }
    }
    const auto hand_over = [&](int row, Column& column) {
      std::copy_n(&rows[row][begin - first], end - begin, &column[at]);
    };
    hand_over(0, flow.excess);
    hand_over(0, flow.pressure);
    for (int a = 0; a < Set::kDimension; ++a) hand_over(1 + a, flow.velocity[a]);
    if (Set::kDimension == 2) std::fill_n(&flow.velocity[2][at], end - begin, 0.0);
  }

 private:
  /// Some lanes of a pack's populations.
  struct Widened {
    [[nodiscard]] HWY_INLINE hn::Vec<Wide> get(int q) const {
      return widened(Wide(), values + q * kLanes);
    }

    const Real* values;
  };

  /// Puts the active lanes of each population at the start of its row.
  static HWY_NOINLINE void copy(const View& level, const Pack& pack, const Link* links, Real* rows,
                                Index row) {
    if (level.beyond_cache)
      Slots<Access::kWhole, V, Set>(level, (&pack)[kLookahead], links).prefetch(true);
    const auto put_all = [&](auto slots, auto&& arranged) {
      KNMESH_UNROLL
      for (int q = 0; q < kQ; ++q) hn::StoreU(arranged(slots.get(q)), Tag(), rows + q * row);
    };
    if (pack.access < Access::kRowEnds && (pack.active & (pack.active + 1)) == 0) {
      put_all(Slots<Access::kWhole, V, Set>(level, pack, links), [](V values) { return values; });
    } else {
      put_all(Slots<Access::kMixed, V, Set>(level, pack, links),
              [&](V values) { return hn::Compress(values, lanes_of<Tag>(pack.active)); });
    }
  }
};

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
