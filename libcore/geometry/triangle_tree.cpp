#include "geometry/triangle_tree.h"

namespace knmesh {

TriangleTree::TriangleTree(std::vector<Item> items) : items_(std::move(items)), nodes_(1) {
  build(0, 0, static_cast<int>(items_.size()));
}

void TriangleTree::build(int index, int begin, int end) {
  constexpr int kMostItems = 4;
  Node node{{}, begin, end - begin};
  if (node.count <= kMostItems) {
    for (int k = begin; k < end; ++k) {
      for (const Vec& corner : items_[k].triangle) node.bounds.add(corner);
    }
    // A little room, so that rounding cannot take a segment past the box of a triangle that it
    // hits.
    const double room = 1e-9 * norm(node.bounds.extent());
    node.bounds = {node.bounds.low - Vec{room, room, room},
                   node.bounds.high + Vec{room, room, room}};
    nodes_[index] = node;
    return;
  }
  const auto centre = [](const Item& item) {
    return item.triangle[0] + item.triangle[1] + item.triangle[2];
  };
  Bounds centres;
  for (int k = begin; k < end; ++k) centres.add(centre(items_[k]));
  const Vec extent = centres.extent();
  const auto axis = std::max_element(extent.begin(), extent.end()) - extent.begin();
  const int middle = begin + node.count / 2;
  std::nth_element(items_.begin() + begin, items_.begin() + middle, items_.begin() + end,
                   [&](const Item& a, const Item& b) { return centre(a)[axis] < centre(b)[axis]; });

  node = {{}, static_cast<int>(nodes_.size()), 0};
  nodes_.resize(nodes_.size() + 2);
  build(node.first, begin, middle);
  build(node.first + 1, middle, end);
  node.bounds = nodes_[node.first].bounds;
  node.bounds.add(nodes_[node.first + 1].bounds.low);
  node.bounds.add(nodes_[node.first + 1].bounds.high);
  nodes_[index] = node;
}

}  // namespace knmesh
