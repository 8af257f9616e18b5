#pragma once

#include <algorithm>

#include "base/flush_to_zero.h"
#include "base/parallel.h"

namespace knmesh {

/// Shares [0, count) of a time step's work among as many `threads` as it is worth, or else one, in
/// parts of at least `least` items.
template <typename Work>
void share_step(Index count, Index threads, Index least, Work&& work) {
  parallel_for(count, std::max(count / std::max<Index>(threads, 1), least),
               [&](Index begin, Index end) {
                 const FlushToZero flush;
                 work(begin, end);
               });
}

}  // namespace knmesh
