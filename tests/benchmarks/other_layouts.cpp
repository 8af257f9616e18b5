#include "benchmarks/other_layouts.h"

#include <algorithm>
#include <memory>

#include "base/memory.h"
#include "base/parallel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "benchmarks/other_layouts.cpp"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>

#include "lattice/two_relaxation_times-inl.h"

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

using Tag = hn::CappedTag<float, 16>;
using V = hn::Vec<Tag>;
using Operator = TwoRelaxationTimes<D3Q27, V>;
constexpr auto kLanes = static_cast<Index>(hn::MaxLanes(Tag()));

HWY_INLINE void collide(Operator::Cells& f, const Relaxation& relaxation) {
  const auto m = Operator::measure(f);
  const V rate = constant<V>(1) / relaxation_time(constant<V>(relaxation.time), relaxation, m);
  Operator::relax(relaxation, f, m, rate, {}, f);
}

/// Updates `count` consecutive cells, whose slot for direction q lies at `offsets[q]`.
void update_row(float* cells, Index count, const Index* offsets, const Relaxation& relaxation) {
  for (Index i = 0; i < count; i += kLanes) {
    Operator::Cells f;
    KNMESH_UNROLL
    for (int q = 0; q < 27; ++q) {
      hwy::Prefetch(cells + i + offsets[q] + 64);
      f.put(26 - q, hn::LoadU(Tag(), cells + i + offsets[q]));
    }
    collide(f, relaxation);
    KNMESH_UNROLL
    for (int q = 0; q < 27; ++q) hn::StoreU(f.get(q), Tag(), cells + i + offsets[q]);
  }
}

/// `slots` has 27 rows of 16 indices for each 16 cells.
void update_indexed(float* populations, const std::int32_t* slots, Index begin, Index end,
                    const Relaxation& relaxation) {
  const hn::RebindToSigned<Tag> indices;
  for (Index i = begin; i < end; i += kLanes) {
    const std::int32_t* own = slots + i / 16 * 16 * 27 + i % 16;
    Operator::Cells f;
    KNMESH_UNROLL
    for (int q = 0; q < 27; ++q) {
      hwy::Prefetch(populations + own[16 * q] + 64);
      f.put(26 - q, hn::GatherIndex(Tag(), populations, hn::LoadU(indices, own + 16 * q)));
    }
    collide(f, relaxation);
    KNMESH_UNROLL
    for (int q = 0; q < 27; ++q)
      hn::ScatterIndex(f.get(q), Tag(), populations, hn::LoadU(indices, own + 16 * q));
  }
}

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace knmesh {
namespace {

HWY_EXPORT(update_row);
HWY_EXPORT(update_indexed);

using Offsets = std::array<Index, 27>;

Offsets own_slots(Index stride) {
  Offsets offsets{};
  for (int q = 0; q < 27; ++q) offsets[q] = (26 - q) * stride;
  return offsets;
}

class Blocks {
 public:
  Blocks(const CellIndex& cells, const Relaxation& relaxation)
      : relaxation_(relaxation),
        blocks_(blocks_over(cells.cells())),
        populations_(
            std::make_shared<PageBuffer>((blocks_.size() + 1) * 27 * kVolume * sizeof(float))) {}

  void operator()() const {
    Offsets streamed{};
    for (int q = 0; q < 27; ++q)
      streamed[q] = q * kVolume + place(D3Q27::kVelocities[q]) - place({});
    // Each block touches only its own slots, so its copies go with its update while it is in cache.
    for (const bool odd : {false, true}) {
      const Offsets offsets = odd ? streamed : own_slots(kVolume);
      parallel_for(blocks_.size(), 1, [&](Index begin, Index end) {
        blocks_.for_each(begin, end, [&](const Cell& block) {
          if (odd) copy_halo(block, true);
          float* data = data_of(blocks_.find(block));
          for (int row = 0; row < kSize[1] * kSize[2]; ++row) {
            const auto kernel = HWY_DYNAMIC_DISPATCH(update_row);
            kernel(data + place({0, row % kSize[1], row / kSize[1]}), kSize[0], offsets.data(),
                   relaxation_);
          }
          if (odd) copy_halo(block, false);
        });
      });
    }
  }

 private:
  static constexpr Cell kSize{16, 8, 8};
  static constexpr Index kVolume = Index{18} * 10 * 10;

  static CellSet blocks_over(const CellSet& cells) {
    std::vector<Span> spans;
    for (const Span& s : cells.spans())
      spans.push_back(
          {s.z / kSize[2], s.y / kSize[1], s.begin / kSize[0], (s.end - 1) / kSize[0] + 1});
    return CellSet(spans);
  }

  static Index place(const Cell& c) { return c[0] + 1 + 18 * (c[1] + 1 + 10 * (c[2] + 1)); }
  [[nodiscard]] float* data_of(Index block) const {
    return populations_->as<float>() + block * 27 * kVolume;
  }

  void copy_halo(const Cell& block, bool inward) const {
    float* own = data_of(blocks_.find(block));
    for (const Cell& side : D3Q27::kVelocities) {
      const Index other = blocks_.find(shifted(block, side));
      if (other == kAbsent || side == Cell{}) continue;
      float* theirs = data_of(other) + place({}) -
                      place({side[0] * kSize[0], side[1] * kSize[1], side[2] * kSize[2]});
      for (int q = 0; q < 27; ++q) {
        // The slots of direction q, cut to the part that lies in that neighbour.
        Cell low{};
        Cell high{};
        for (int a = 0; a < 3; ++a) {
          low[a] = std::max(D3Q27::kVelocities[q][a], side[a] * kSize[a]);
          high[a] = kSize[a] + std::min(D3Q27::kVelocities[q][a], side[a] * kSize[a]);
        }
        if (high[0] > low[0])
          copy_box((inward ? theirs : own) + q * kVolume, (inward ? own : theirs) + q * kVolume,
                   low, high);
      }
    }
  }

  static void copy_box(const float* from, float* to, const Cell& low, const Cell& high) {
    for (int z = low[2]; z < high[2]; ++z) {
      for (int y = low[1]; y < high[1]; ++y) {
        for (Index i = place({low[0], y, z}); i < place({high[0], y, z}); ++i) to[i] = from[i];
      }
    }
  }

  Relaxation relaxation_;
  CellIndex blocks_;
  std::shared_ptr<PageBuffer> populations_;
};

}  // namespace

StepPair indexed_layout(const CellIndex& cells, const Grid& grid, const Relaxation& relaxation) {
  const Index groups = (cells.size() + 15) / 16;
  const Index stride = 16 * ((groups + 8) | 1);
  const auto populations = std::make_shared<PageBuffer>(27 * stride * sizeof(float));
  const auto slots = std::make_shared<PageBuffer>(groups * 27 * 16 * sizeof(std::int32_t));
  for_each_run(cells.cells(), cells, grid, D3Q27::kVelocities, [&](const NeighbourRun& run) {
    for (Index i = run.first; i < run.first + run.count; ++i) {
      for (int q = 0; q < 27; ++q) {
        const Index slot = run.neighbours[q] == kAbsent
                               ? (26 - q) * stride + i
                               : q * stride + run.neighbours[q] + i - run.first;
        slots->as<std::int32_t>()[(i / 16 * 27 + q) * 16 + i % 16] =
            static_cast<std::int32_t>(slot);
      }
    }
  });
  return [=] {
    parallel_for(groups, 1, [&](Index begin, Index end) {
      const auto kernel = HWY_DYNAMIC_DISPATCH(update_row);
      kernel(populations->as<float>() + 16 * begin, 16 * (end - begin), own_slots(stride).data(),
             relaxation);
    });
    parallel_for(groups, 1, [&](Index begin, Index end) {
      const auto kernel = HWY_DYNAMIC_DISPATCH(update_indexed);
      kernel(populations->as<float>(), slots->as<std::int32_t>(), 16 * begin, 16 * end, relaxation);
    });
  };
}

StepPair block_layout(const CellIndex& cells, const Relaxation& relaxation) {
  return Blocks(cells, relaxation);
}

}  // namespace knmesh
#endif
