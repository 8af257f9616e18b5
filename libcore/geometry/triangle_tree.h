#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "geometry/bounds.h"
#include "geometry/triangle.h"

namespace knmesh {

/// A bounding volume hierarchy: the spatial index of a surface.
class TriangleTree {
 public:
  struct Item {
    Triangle triangle;
    int shell;
  };

  /// There must be at least one item.
  explicit TriangleTree(std::vector<Item> items);

  /// The least `item_cost(item)`, if that is below `range.high`. The search ends at the first cost
  /// that is not above `range.low`. `box_cost(bounds)` is a lower bound for the items in a box.
  template <typename BoxCost, typename ItemCost>
  double minimise(const Interval& range, BoxCost&& box_cost, ItemCost&& item_cost) const {
    double best = range.high;
    std::array<std::pair<double, int>, 64> stack;
    int depth = 0;
    stack[depth++] = {box_cost(nodes_[0].bounds), 0};
    while (depth > 0 && best > range.low) {
      const auto [cost, index] = stack[--depth];
      if (cost >= best) continue;
      const Node& node = nodes_[index];
      for (int k = 0; k < node.count; ++k) best = std::min(best, item_cost(items_[node.first + k]));
      if (node.count > 0) continue;
      for (const int child : {node.first, node.first + 1}) {
        stack[depth++] = {box_cost(nodes_[child].bounds), child};
      }
      if (stack[depth - 1].first > stack[depth - 2].first)
        std::swap(stack[depth - 1], stack[depth - 2]);
    }
    return best;
  }

  /// Calls `visit(item)` on the items near a box, among them all that meet it, for as long as it
  /// returns true. Returns whether it always did.
  template <typename Visit>
  bool for_each_near(const Bounds& box, Visit&& visit, int index = 0) const {
    const Node& node = nodes_[index];
    if (!node.bounds.meets(box)) return true;
    if (node.count == 0)
      return for_each_near(box, visit, node.first) && for_each_near(box, visit, node.first + 1);
    const auto first = items_.begin() + node.first;
    return std::all_of(first, first + node.count, visit);
  }

 private:
  struct Node {
    Bounds bounds;
    /// The first item, or the first of two children if `count` is 0.
    int first = 0;
    int count = 0;
  };

  void build(int index, int begin, int end);

  std::vector<Item> items_;
  std::vector<Node> nodes_;
};

}  // namespace knmesh
