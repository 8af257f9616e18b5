#pragma once

#include <functional>

#include "mesh/field.h"
#include "mesh/own_leaves.h"

namespace knmesh {

// A file has one row for each leaf of the whole mesh, in its order, however the ranks share them.

/// Moves the rows from `begin` up to `end` between a table and memory.
using RowTransfer = std::function<void(Index begin, Index end, double* rows)>;

/// All ranks. Writes a field of each rank's own leaves to a table of `rows` rows. They send their
/// rows to the first rank a piece at a time, and only that one calls `write`.
void write_shared(const OwnLeaves& own, Index rows, const LazyField& field,
                  const RowTransfer& write);

/// Reads the rows of this rank's leaves, and calls `take` on consecutive ones.
void read_own(const OwnLeaves& own, int width, const RowTransfer& read, const RowTransfer& take);

}  // namespace knmesh
