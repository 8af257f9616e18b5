#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "geometry/bounds.h"

namespace knmesh {

/// A node of a bounding volume hierarchy. The root is the first.
struct BoxNode {
  Bounds bounds;
  /// The first item, or the first of two children if `count` is 0.
  int first = 0;
  int count = 0;
};

/// The hierarchy of some boxes. `order` gets their numbers in the order of its leaves.
std::vector<BoxNode> build_hierarchy(std::span<const Bounds> boxes, std::vector<int>& order);

/// A bounding volume hierarchy: the spatial index of items that each have `bounds()`.
template <typename Item>
class BoxTree {
 public:
  BoxTree() = default;
  explicit BoxTree(const std::vector<Item>& items) {
    std::vector<Bounds> boxes;
    boxes.reserve(items.size());
    for (const Item& item : items) boxes.push_back(item.bounds());
    std::vector<int> order;
    nodes_ = build_hierarchy(boxes, order);
    items_.reserve(items.size());
    for (const int number : order) items_.push_back(items[number]);
  }

  [[nodiscard]] const std::vector<Item>& items() const { return items_; }

  /// This needs items that have `move(step)`.
  [[nodiscard]] BoxTree moved(const Vec& step) const {
    BoxTree tree = *this;
    for (Item& item : tree.items_) item.move(step);
    for (BoxNode& node : tree.nodes_) node.bounds = node.bounds.moved(step);
    return tree;
  }

  /// The least `item_cost(item)`, if that is below `range.high`. The search ends at the first cost
  /// that is not above `range.low`. `box_cost(bounds)` is a lower bound for the items in a box.
  template <typename BoxCost, typename ItemCost>
  double minimise(const Interval& range, BoxCost&& box_cost, ItemCost&& item_cost) const {
    double best = range.high;
    if (nodes_.empty()) return best;
    struct Entry {
      double cost;
      int node;
    };
    std::array<Entry, 64> stack;
    int depth = 0;
    stack[depth++] = {box_cost(nodes_[0].bounds), 0};
    while (depth > 0 && best > range.low) {
      const auto [cost, index] = stack[--depth];
      if (cost >= best) continue;
      const BoxNode& node = nodes_[index];
      for (int k = 0; k < node.count; ++k) best = std::min(best, item_cost(items_[node.first + k]));
      if (node.count > 0) continue;
      for (const int child : {node.first, node.first + 1})
        stack[depth++] = {box_cost(nodes_[child].bounds), child};
      if (stack[depth - 1].cost > stack[depth - 2].cost)
        std::swap(stack[depth - 1], stack[depth - 2]);
    }
    return best;
  }

  /// Calls `visit(item)` on every item that meets a box, and on some others nearby, until it
  /// returns false. Returns whether all calls returned true.
  template <typename Visit>
  bool for_each_near(const Bounds& box, Visit&& visit) const {
    if (nodes_.empty()) return true;
    std::array<int, 64> stack;
    int depth = 0;
    stack[depth++] = 0;
    while (depth > 0) {
      const BoxNode& node = nodes_[stack[--depth]];
      if (!node.bounds.meets(box)) continue;
      for (int k = 0; k < node.count; ++k) {
        if (!visit(items_[node.first + k])) return false;
      }
      if (node.count > 0) continue;
      stack[depth++] = node.first + 1;
      stack[depth++] = node.first;
    }
    return true;
  }

 private:
  std::vector<Item> items_;
  std::vector<BoxNode> nodes_;
};

}  // namespace knmesh
