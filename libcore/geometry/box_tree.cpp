#include "geometry/box_tree.h"

#include "base/parallel.h"

namespace knmesh {
namespace {

constexpr int kMostItems = 4;

/// A run of the items under one node.
struct Branch {
  int node;
  /// The first of the nodes that are kept for all that lies below it.
  int below;
  int begin;
  int end;
};

class Builder {
 public:
  explicit Builder(std::span<const Bounds> boxes) : boxes_(boxes) {
    const auto count = static_cast<int>(boxes.size());
    centres_.reserve(count);
    for (int k = 0; k < count; ++k) centres_.emplace_back(boxes[k].middle(), k);
    nodes_.resize(2 * leaves_for(count) - 1);
    // The top is split breadth first, until each thread has branches of its own.
    std::vector<Branch> top{{0, 1, 0, count}};
    std::size_t open = 0;
    while (count > 20'000 && top.size() - open < 16) {
      const std::size_t known = top.size();
      top.resize(known + 2 * (known - open));
      for_each(open, known, [&](std::size_t k) {
        std::ranges::copy(halves(top[k]), &top[known + 2 * (k - open)]);
      });
      open = known;
    }
    for_each(open, top.size(), [&](std::size_t k) { finish(top[k]); });
    while (open > 0) join(top[--open]);
  }

  std::vector<BoxNode> take(std::vector<int>& order) {
    for (const auto& [centre, number] : centres_) order.push_back(number);
    return std::move(nodes_);
  }

 private:
  static int leaves_for(int items) { return (items + kMostItems - 1) / kMostItems; }

  template <typename Task>
  static void for_each(std::size_t first, std::size_t last, Task&& task) {
    parallel_for(static_cast<Index>(last - first), 1, [&](Index begin, Index end) {
      for (Index k = begin; k < end; ++k) task(first + k);
    });
  }

  std::array<Branch, 2> halves(const Branch& branch) {
    Bounds spread;
    for (int k = branch.begin; k < branch.end; ++k) spread.add(centres_[k].first);
    const int axis = greatest_axis(spread.extent());
    const int leaves = leaves_for(branch.end - branch.begin) / 2;
    const int middle = branch.begin + leaves * kMostItems;
    std::nth_element(
        centres_.begin() + branch.begin, centres_.begin() + middle, centres_.begin() + branch.end,
        [axis](const auto& a, const auto& b) { return a.first[axis] < b.first[axis]; });
    return {{{branch.below, branch.below + 2, branch.begin, middle},
             {branch.below + 1, branch.below + 2 * leaves, middle, branch.end}}};
  }

  void join(const Branch& branch) {
    nodes_[branch.node] = {nodes_[branch.below].bounds, branch.below, 0};
    nodes_[branch.node].bounds.add(nodes_[branch.below + 1].bounds);
  }

  void finish(const Branch& branch) {
    if (branch.end - branch.begin > kMostItems) {
      for (const Branch& half : halves(branch)) finish(half);
      return join(branch);
    }
    Bounds bounds;
    for (int k = branch.begin; k < branch.end; ++k) bounds.add(boxes_[centres_[k].second]);
    // A little room, so that rounding cannot take a segment past the box of an item that it hits.
    nodes_[branch.node] = {bounds.grown(1e-9 * norm(bounds.extent())), branch.begin,
                           branch.end - branch.begin};
  }

  std::span<const Bounds> boxes_;
  std::vector<std::pair<Vec, int>> centres_;
  std::vector<BoxNode> nodes_;
};

}  // namespace

std::vector<BoxNode> build_hierarchy(std::span<const Bounds> boxes, std::vector<int>& order) {
  if (boxes.empty()) return {};
  return Builder(boxes).take(order);
}

}  // namespace knmesh
