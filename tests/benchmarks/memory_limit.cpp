#include "benchmarks/memory_limit.h"

#include <algorithm>

#include "base/parallel.h"
#include "base/stopwatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "benchmarks/memory_limit.cpp"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace knmesh::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Scales `count` floats at the start of each of `streams` arrays, side by side.
void scale(float* values, Index count, Index streams, Index stride) {
  const hn::CappedTag<float, 16> tag;
  for (Index i = 0; i < count; i += static_cast<Index>(hn::Lanes(tag))) {
    for (Index stream = 0; stream < streams; ++stream) {
      float* place = values + stream * stride + i;
      hwy::Prefetch(place + 128);
      hn::Store(hn::Load(tag, place) * hn::Set(tag, -1.0F), tag, place);
    }
  }
}

}  // namespace knmesh::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace knmesh {

HWY_EXPORT(scale);

MemoryLimit::MemoryLimit(Index floats) : floats_(floats), array_(floats * sizeof(float)) {
  parallel_for(floats_, 1, [&](Index begin, Index end) {
    std::fill(array_.as<float>() + begin, array_.as<float>() + end, 1.0F);
  });
}

double MemoryLimit::measure() const {
  constexpr Index kLine = 16;
  constexpr int kPasses = 10;
  double best = 0;
  for (const Index streams : {1, 4, 16}) {
    const Index lines = (floats_ / kLine / streams - 1) | 1;  // Odd, to spread over cache sets.
    const Stopwatch clock;
    for (int pass = 0; pass < kPasses; ++pass) {
      parallel_for(lines, 1, [&](Index begin, Index end) {
        const auto kernel = HWY_DYNAMIC_DISPATCH(scale);
        kernel(array_.as<float>() + begin * kLine, (end - begin) * kLine, streams, lines * kLine);
      });
    }
    const auto bytes = static_cast<double>(2 * sizeof(float) * kLine * lines * streams * kPasses);
    best = std::max(best, bytes / clock.seconds());
  }
  return best;
}

}  // namespace knmesh
#endif
