#include "solver/boundary/body_walls.h"

#include "base/ranks.h"

namespace knmesh {

template <typename Real>
BodyWalls<Real>::BodyWalls(const Site& site, const CutLinks& cut)
    : lattice_(site.flow.model.lattice), weights_(site.flow.bodies.size()) {
  if (weights_.empty()) return;
  const CellIndex receivers(site.receivers());
  // By body, by direction, and then ghosts before leaves.
  std::vector<std::vector<Link>> lists(weights_.size() * site.count() * 2);
  for (auto next = cut.all().begin(); next != cut.all().end();) {
    const Index index = next->cell;
    const Cell cell = site.part.stored.cell(index);
    if (receivers.find(cell) == kAbsent) {
      ++next;
      continue;
    }
    const CutLinks::Directions closed = cut.of(index);
    const int leaf = site.leaves.find(cell) == kAbsent ? 0 : 1;
    const auto number = [&](int direction) {
      return static_cast<std::uint32_t>(site.number(site.neighbour(cell, direction)));
    };
    for (; next != cut.all().end() && next->cell == index; ++next) {
      const int q = next->direction;
      Link link{static_cast<std::uint32_t>(index), number(q), number(site.opposite(q)), 0, 0};
      if (next->fraction >= 0.5) {
        link.opposite = static_cast<Real>(1 - 0.5 / next->fraction);
      } else if (link.behind != kNone && !closed[site.opposite(q)]) {
        link.following = static_cast<Real>(1 - 2 * next->fraction);
      }
      lists[(next->body * site.count() + q) * 2 + leaf].push_back(link);
      ExactSum<> weight;
      weight += leaf * weights(lattice_)[q];
      weights_[next->body].leak.add(weight);
      weights_[next->body].add_momentum(weight, site.steps()[q]);
    }
  }
  ranks::sum(std::span(weights_));
  links_.reserve(cut.all().size());
  for (int k = 0; k < std::ssize(lists); ++k) {
    append_in_groups(links_, lists[k], [&](Index begin, Index end) {
      groups_.push_back({k / 2 / site.count(), k / 2 % site.count(), k % 2 == 1, begin, end});
    });
  }
  returning_.resize(links_.size());
}

template <typename Real>
void BodyWalls<Real>::gather(const Stepped<Real>& step, std::span<BodyTally> tallies) {
  const int last = population_count(lattice_) - 1;
  share_items(groups_, std::ssize(links_), [&](Group& group) {
    const Real* along = step.populations + group.direction * step.stride;
    const Real* against = step.populations + (last - group.direction) * step.stride;
    const bool odd = step.parity == 1;
    ExactSum<> moved;
    ExactSum<> gained;
    for (Index k = group.begin; k < group.end; ++k) {
      const Link& link = links_[k];
      const Real leaving = odd && link.ahead != kNone ? along[link.ahead] : against[link.cell];
      // The two populations on the link behind the cell swap their slots at every step.
      const Real near = along[link.cell];
      const Real far = link.behind != kNone ? against[link.behind] : near;
      const Real gain = link.following * ((odd ? near : far) - leaving) +
                        link.opposite * ((odd ? far : near) - leaving);
      returning_[k] = leaving + gain;
      moved += 2.0 * leaving + gain;
      gained += gain;
    }
    group.moved = moved;
    group.gained = gained;
  });
  for (const Group& group : groups_) {
    if (!group.of_leaves) continue;
    tallies[group.body].leak.add(group.gained);
    tallies[group.body].add_momentum(group.moved, velocities(lattice_)[group.direction]);
  }
}

template <typename Real>
void BodyWalls<Real>::scatter(const Stepped<Real>& step, std::span<const BodyTally> tallies,
                              std::span<Vec> momenta) {
  // Interpolation does not keep mass. What a body has made is taken back evenly over its surface.
  const auto excess = [&](std::size_t body) {
    const double weight = weights_[body].leak.value();
    return weight == 0 ? 0 : tallies[body].leak.value() / weight;
  };
  const int last = population_count(lattice_) - 1;
  share_items(groups_, std::ssize(links_), [&](const Group& group) {
    Real* along = step.populations + group.direction * step.stride;
    Real* against = step.populations + (last - group.direction) * step.stride;
    const auto correction =
        static_cast<Real>(weights(lattice_)[group.direction] * excess(group.body));
    for (Index k = group.begin; k < group.end; ++k) {
      const Link& link = links_[k];
      (step.parity == 0 && link.ahead != kNone ? along[link.ahead] : against[link.cell]) =
          returning_[k] - correction;
    }
  });
  for (std::size_t body = 0; body < weights_.size(); ++body) {
    for (int axis = 0; axis < 3; ++axis) {
      momenta[body][axis] += tallies[body].momentum[axis].value() -
                             excess(body) * weights_[body].momentum[axis].value();
    }
  }
}

template class BodyWalls<float>;
template class BodyWalls<double>;

}  // namespace knmesh
