#include "solver/boundary/body_walls.h"

#include "base/ranks.h"

namespace knmesh {

template <typename Real>
BodyWalls<Real>::BodyWalls(const Site& site, const CutLinks& cut)
    : lattice_(site.setup.model.lattice), weights_(site.setup.bodies.size()) {
  if (weights_.empty()) return;
  const CellIndex receivers(site.receivers());
  const int count = site.count();
  const std::vector<CutLinks::Row>& rows = cut.rows();
  // The links go into lists by body, by direction, by `in_gap`, and then ghosts before leaves. Each
  // thread takes a part of the rows, and first counts what it has for each list.
  const Index lists = std::ssize(weights_) * count * 4;
  const Index parts = std::min<Index>(thread_count(), std::ssize(rows) / 64 + 1);
  std::vector<std::vector<Index>> places(parts, std::vector<Index>(lists));
  const auto for_each_link = [&](auto&& visit) {
    parallel_for(parts, 1, [&](Index first_part, Index end_part) {
      for (Index part = first_part; part < end_part; ++part) {
        for (Index k = std::ssize(rows) * part / parts; k < std::ssize(rows) * (part + 1) / parts;
             ++k) {
          rows[k].for_each_cell([&](const Cell& cell, std::span<const CutLinks::Link> found) {
            if (receivers.find(cell) == kAbsent) return;
            const int leaf = site.leaves.find(cell) == kAbsent ? 0 : 1;
            const Index index = site.number(cell);
            for (const CutLinks::Link& link : found) {
              const bool in_gap = cut.has(index, count - 1 - link.direction);
              const int list = (link.body * count + link.direction) * 4 + (in_gap ? 2 : 0) + leaf;
              visit(cell, index, link, in_gap, places[part][list]++);
            }
          });
        }
      }
    });
  };
  for_each_link([](const auto&... /*ignored*/) {});

  Index total = 0;
  for (int list = 0; list < lists; ++list) {
    const Index first = total;
    for (std::vector<Index>& own : places) total += std::exchange(own[list], total);
    add_groups({list / 4 / count, list / 4 % count, list % 2 == 1, list % 4 >= 2, first, total});
  }
  ranks::sum(std::span(weights_));
  links_.resize(total);
  returning_.resize(total);
  for_each_link([&](const Cell& cell, Index index, const CutLinks::Link& link, bool in_gap,
                    Index place) { links_[place] = link_of(site, cell, index, link, in_gap); });
}

template <typename Real>
void BodyWalls<Real>::add_groups(Group whole) {
  ExactSum<> one;
  one += weights(lattice_)[whole.direction];
  for (const Index end = whole.end; whole.begin < end; whole.begin = whole.end) {
    whole.end = std::min(whole.begin + kChunk, end);
    groups_.push_back(whole);
    if (!whole.of_leaves || whole.in_gap) continue;
    ExactSum<> weight;
    weight.add(one, static_cast<int>(whole.end - whole.begin));
    weights_[whole.body].leak.add(weight);
    weights_[whole.body].add_momentum(weight, velocities(lattice_)[whole.direction]);
  }
}

template <typename Real>
typename BodyWalls<Real>::Link BodyWalls<Real>::link_of(const Site& site, const Cell& cell,
                                                        Index index, const CutLinks::Link& cut,
                                                        bool in_gap) {
  const auto number = [&](int direction) {
    return static_cast<std::uint32_t>(site.number(site.neighbour(cell, direction)));
  };
  Link link{static_cast<std::uint32_t>(index), number(cut.direction),
            number(site.opposite(cut.direction)), 0, 0};
  const Vec step = as_vec(site.steps()[cut.direction]);
  if (in_gap && cut.fraction <= 0.5 && dot(step, step) == 1) {
    // Plain bounce-back on both sides would throw the momentum across the gap back and forth for
    // ever. Mixing the two populations stops it, and leaves the flow along the gap alone.
    link.opposite = 0.5;
  } else if (cut.fraction >= 0.5) {
    link.opposite = static_cast<Real>(1 - 0.5 / cut.fraction);
  } else if (link.behind != kNone && !in_gap) {
    link.following = static_cast<Real>(1 - 2 * cut.fraction);
  }
  return link;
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
  // Interpolation does not keep mass. What a body has made is taken back evenly over its surface,
  // but not in gaps, which may have no way out for it.
  const auto excess = [&](std::size_t body) {
    const double weight = weights_[body].leak.value();
    return weight == 0 ? 0 : tallies[body].leak.value() / weight;
  };
  const int last = population_count(lattice_) - 1;
  share_items(groups_, std::ssize(links_), [&](const Group& group) {
    Real* along = step.populations + group.direction * step.stride;
    Real* against = step.populations + (last - group.direction) * step.stride;
    const auto correction = static_cast<Real>(weights(lattice_)[group.direction] *
                                              (group.in_gap ? 0 : excess(group.body)));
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
