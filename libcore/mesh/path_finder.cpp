#include "mesh/path_finder.h"

#include <queue>
#include <utility>

namespace knmesh {

PathFinder::PathFinder(const Solids& bodies, const Mesh& mesh, std::span<const Mesh::Leaf> goals,
                       Estimate estimate)
    : bodies_(bodies), mesh_(mesh), estimate_(std::move(estimate)) {
  for (const Mesh::Leaf& goal : goals) states_[goal.index] = State::kOpen;
}

void PathFinder::for_each_neighbour(
    const Mesh::Leaf& leaf,
    const std::function<void(const Mesh::Leaf&, const Vec& step)>& visit) const {
  const Grid& grid = mesh_.grid(leaf.level);
  for (int face = 0; face < 2 * grid.dimension; ++face) {
    const Cell beyond = shifted(leaf.cell, inward(face));
    const Cell cell = grid.wrapped(beyond);
    if (grid.faces_beyond(cell).any()) continue;
    const Vec origin = mesh_.centre(leaf) + grid.centre(cell) - grid.centre(beyond);
    const auto offer = [&](int level, const Cell& other) {
      const Index index = level < 0 || level >= mesh_.levels() ? kAbsent : mesh_.find(level, other);
      if (index != kAbsent) visit({level, other, index}, mesh_.grid(level).centre(other) - origin);
      return index != kAbsent;
    };
    if (offer(leaf.level, cell) || offer(leaf.level - 1, parent_of(cell))) continue;
    for (int which = 0; which < grid.children(); ++which) {
      if ((which >> face / 2 & 1) == face % 2) offer(leaf.level + 1, child_of(cell, which));
    }
  }
}

bool PathFinder::leads_to_goal(const Mesh::Leaf& start) {
  constexpr std::size_t kMostVisited = 10'000'000;
  if (const auto [known, is_new] = states_.try_emplace(start.index, State::kVisited); !is_new)
    return known->second == State::kOpen;
  using Entry = std::pair<double, Mesh::Leaf>;
  const auto is_further = [](const Entry& a, const Entry& b) { return a.first > b.first; };
  std::priority_queue<Entry, std::vector<Entry>, decltype(is_further)> frontier;
  frontier.emplace(0, start);
  std::vector<Index> visited{start.index};
  bool found = false;
  while (!found && !frontier.empty()) {
    const Mesh::Leaf leaf = frontier.top().second;
    frontier.pop();
    for_each_neighbour(leaf, [&](const Mesh::Leaf& other, const Vec& step) {
      const auto known = states_.find(other.index);
      if (found || (known != states_.end() && known->second != State::kOpen) ||
          bodies_.separate(mesh_.centre(leaf), step))
        return;
      found = known != states_.end() || visited.size() > kMostVisited;
      states_[other.index] = State::kVisited;
      visited.push_back(other.index);
      frontier.emplace(estimate_(mesh_.centre(other)), other);
    });
  }
  for (const Index index : visited) states_[index] = found ? State::kOpen : State::kClosed;
  return found;
}

std::vector<Mesh::Leaf> PathFinder::region_of(const Mesh::Leaf& start,
                                              const std::function<bool(const Vec&)>& escapes) {
  if (!states_.try_emplace(start.index, State::kVisited).second) return {};
  std::vector<Mesh::Leaf> region{start};
  bool is_open = false;
  for (std::size_t k = 0; k < region.size() && !is_open; ++k) {
    const Mesh::Leaf leaf = region[k];
    is_open = escapes && escapes(mesh_.centre(leaf));
    for_each_neighbour(leaf, [&](const Mesh::Leaf& other, const Vec& step) {
      const auto known = states_.find(other.index);
      if ((known != states_.end() && known->second != State::kOpen) ||
          bodies_.separate(mesh_.centre(leaf), step))
        return;
      is_open = is_open || known != states_.end();
      states_[other.index] = State::kVisited;
      region.push_back(other);
    });
  }
  for (const Mesh::Leaf& leaf : region)
    states_[leaf.index] = is_open ? State::kOpen : State::kClosed;
  return is_open ? std::vector<Mesh::Leaf>() : region;
}

bool PathFinder::percolates(const std::array<bool, 3>& axes) const {
  // Where each visited leaf is in the unfolded domain.
  std::unordered_map<Index, Vec> places;
  const Grid& grid = mesh_.grid(0);
  bool found = false;
  std::vector<Mesh::Leaf> stack;
  mesh_.for_each_leaf(0, mesh_.cells(), [&](const Mesh::Leaf& start) {
    if (found || !places.try_emplace(start.index).second) return;
    for (stack = {start}; !found && !stack.empty();) {
      const Mesh::Leaf leaf = stack.back();
      stack.pop_back();
      for_each_neighbour(leaf, [&](const Mesh::Leaf& other, const Vec& step) {
        if (bodies_.separate(mesh_.centre(leaf), step)) return;
        const Vec place = places[leaf.index] + step;
        const auto [known, is_new] = places.try_emplace(other.index, place);
        if (is_new) stack.push_back(other);
        for (int axis = 0; axis < 3; ++axis) {
          found = found || (axes[axis] && std::abs(known->second[axis] - place[axis]) >
                                              grid.cells[axis] * grid.spacing / 2);
        }
      });
    }
  });
  return found;
}

}  // namespace knmesh
