#include "solver/boundary/body_walls.h"

#include <tuple>

namespace knmesh {

template <typename Real>
BodyWalls<Real>::BodyWalls(const Site& site, const CutLinks& cut)
    : lattice_(site.flow.model.lattice),
      weights_(site.flow.bodies.size()),
      leaks_(weights_.size()) {
  struct Entry {
    std::tuple<int, int, bool> group;
    Link link;
  };
  std::vector<Entry> entries;

  for (const auto& [index, q, body, fraction] : cut.all()) {
    const Cell cell = site.cells.stored.cell(index);
    const auto number = [&](int direction) {
      return static_cast<std::uint32_t>(site.number(site.neighbour(cell, direction)));
    };
    Link link{static_cast<std::uint32_t>(index), number(q), number(site.opposite(q)), 0, 0};
    if (fraction >= 0.5) {
      link.opposite = static_cast<Real>(1 - 0.5 / fraction);
    } else if (link.behind != kNone && !cut.has(index, site.opposite(q))) {
      link.following = static_cast<Real>(1 - 2 * fraction);
    }
    entries.push_back({{body, q, site.leaves.find(cell) != kAbsent}, link});
  }
  std::stable_sort(entries.begin(), entries.end(),
                   [](const Entry& a, const Entry& b) { return a.group < b.group; });
  for (const Entry& entry : entries) {
    const auto [body, q, of_leaves] = entry.group;
    const Index at = std::ssize(links_);
    if (at == 0 || entries[at - 1].group != entry.group || at - groups_.back().begin == kChunk) {
      groups_.push_back({body, q, of_leaves, at, at});
    }
    ++groups_.back().end;
    links_.push_back(entry.link);
    if (of_leaves) weights_[body] += weights(lattice_)[q];
  }
  returning_.resize(links_.size());
}

template <typename Real>
void BodyWalls<Real>::gather(const Stepped<Real>& step) {
  const int last = population_count(lattice_) - 1;
  share_items(groups_, std::ssize(links_), [&](Group& group) {
    const Real* along = step.populations + group.direction * step.stride;
    const Real* against = step.populations + (last - group.direction) * step.stride;
    const bool odd = step.parity == 1;
    double left = 0;
    double gained = 0;
    for (Index k = group.begin; k < group.end; ++k) {
      const Link& link = links_[k];
      const Real leaving = odd && link.ahead != kNone ? along[link.ahead] : against[link.cell];
      // The two populations on the link behind the cell swap their slots at every step.
      const Real near = along[link.cell];
      const Real far = link.behind != kNone ? against[link.behind] : near;
      const Real gain = link.following * ((odd ? near : far) - leaving) +
                        link.opposite * ((odd ? far : near) - leaving);
      returning_[k] = leaving + gain;
      left += leaving;
      gained += gain;
    }
    group.left = left;
    group.gained = gained;
  });
}

template <typename Real>
void BodyWalls<Real>::scatter(const Stepped<Real>& step, std::span<Vec> momenta) {
  // Interpolation does not keep mass. What a body has made is taken back evenly over its surface.
  std::fill(leaks_.begin(), leaks_.end(), 0);
  for (const Group& group : groups_) {
    if (group.of_leaves) leaks_[group.body] += group.gained / weights_[group.body];
  }
  const auto excess = [&](const Group& group) {
    return weights(lattice_)[group.direction] * leaks_[group.body];
  };
  const int last = population_count(lattice_) - 1;
  share_items(groups_, std::ssize(links_), [&](const Group& group) {
    Real* along = step.populations + group.direction * step.stride;
    Real* against = step.populations + (last - group.direction) * step.stride;
    const auto correction = static_cast<Real>(excess(group));
    for (Index k = group.begin; k < group.end; ++k) {
      const Link& link = links_[k];
      (step.parity == 0 && link.ahead != kNone ? along[link.ahead] : against[link.cell]) =
          returning_[k] - correction;
    }
  });
  for (const Group& group : groups_) {
    if (!group.of_leaves) continue;
    const double both_ways = 2 * group.left + group.gained -
                             static_cast<double>(group.end - group.begin) * excess(group);
    momenta[group.body] =
        momenta[group.body] + both_ways * as_vec(velocities(lattice_)[group.direction]);
  }
}

template class BodyWalls<float>;
template class BodyWalls<double>;

}  // namespace knmesh
