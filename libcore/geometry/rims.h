#pragma once

#include <span>
#include <vector>

#include "geometry/bounds.h"

namespace knmesh {

/// An edge at which a piece of surface ends. Seen against `normal`, the piece lies to its left.
struct RimEdge {
  int from;
  int to;
  int piece;
  Vec normal;
};

/// Sorts edges into loops that each go round one hole or one sheet, and visit no vertex twice. As
/// many edges of a piece must leave each vertex as arrive there.
std::vector<std::vector<int>> trace_loops(std::span<const RimEdge> edges,
                                          std::span<const Vec> vertices);

/// Finds the rims that run along each other across a crack or a T-junction. For each edge it gives
/// a path of vertices close to it, such that both sides of a crack take the same path and the
/// paths of a loop still join up. A crack is at most a tenth of the size of both its loops wide,
/// and at most `widest`. Gaps up to `tolerance` always count.
std::vector<std::vector<int>> stitch(std::span<const RimEdge> edges, std::span<const Vec> vertices,
                                     double tolerance, double widest);

}  // namespace knmesh
