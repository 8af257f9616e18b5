#include "solver/boundary/interface_flux.h"

#include "mesh/balance.h"
#include "solver/boundary/moving_walls.h"
#include "solver/boundary/node_inlets.h"

namespace knmesh {
namespace {

template <typename Term>
double sum_of(Index begin, Index end, Term&& term) {
  double sum = 0;
  // In fours, since each addition to the sum waits for the one before.
  for (; begin + 4 <= end; begin += 4)
    sum += (term(begin) + term(begin + 1)) + (term(begin + 2) + term(begin + 3));
  for (; begin < end; ++begin) sum += term(begin);
  return sum;
}

}  // namespace

template <typename Real>
InterfaceFlux<Real>::InterfaceFlux(const Site& site, const CutLinks& cut, Beyond beyond)
    : flow_(site.flow),
      grid_(site.grid),
      count_(site.count()),
      timed_(velocities_depend_on_time(flow_)) {
  const CellSet& others = beyond == Beyond::kFiner ? site.cells.covered.cells() : site.cells.ghosts;
  if (others.empty()) return;
  std::vector<bool> is_other(site.cells.stored.size());
  for (const Span& span : others.spans()) {
    std::fill_n(is_other.begin() + site.number({span.begin, span.y, span.z}), span.end - span.begin,
                true);
  }

  if (beyond == Beyond::kCoarser) counted_.resize(is_other.size());
  // A rule edits these cells' populations between the two steps, which the sweep would count too.
  const CellIndex at_inlets(site.leaves.cells() & face_layer(grid_, node_inlets(flow_), 2));
  std::vector<std::vector<Link>> lists(count_);
  const CellSet leaves = site.leaves.cells() & dilated(others, grid_, 1);
  for_each_run(leaves, site.cells.stored, grid_, site.steps(), [&](const NeighbourRun& run) {
    for (int k = 0; k < run.count; ++k) {
      const Cell leaf = shifted(run.start, along(0, k));
      const CutLinks::Directions closed = cut.of(run.first + k);
      for (int q = 0; q < count_; ++q) {
        const bool open = run.neighbours[q] != kAbsent;
        const Index other = open ? run.neighbours[q] + k : site.number(site.image(leaf, q));
        if (other == kAbsent || !is_other[other] || closed[q]) continue;
        if (!open) {
          add_end(site, leaf, q);
        } else if (!counted_.empty() && at_inlets.find(leaf) == kAbsent &&
                   !cut.has(other, site.opposite(q))) {
          counted_[run.first + k] |= 1U << q;
          counted_[other] |= 1U << site.opposite(q) | 1U << count_ / 2;
        } else {
          lists[q].push_back(
              {static_cast<std::uint32_t>(run.first + k), static_cast<std::uint32_t>(other)});
        }
      }
    }
  });
  for (int q = 0; q < count_; ++q) {
    append_in_groups(links_, lists[q], [&](Index begin, Index end) {
      groups_.push_back({q, begin, end});
    });
  }
  if (!timed_) find_wall_gains(0);
}

template <typename Real>
void InterfaceFlux<Real>::add_end(const Site& site, const Cell& leaf, int direction) {
  const FaceSet faces = site.crossed(leaf, direction);
  // The link, with its parts through the faces and along them multiplied by signs.
  const auto turned = [&](int through, int sideways) {
    Cell step = site.steps()[direction];
    for (int axis = 0; axis < 3; ++axis)
      step[axis] *= faces[2 * axis] || faces[2 * axis + 1] ? through : sideways;
    return site.direction(step);
  };
  const Cell image = site.image(leaf, direction);
  if ((faces & velocity_faces(flow_)).any()) {
    if ((faces & moving_faces(flow_)).any())
      wall_pairs_.push_back({{leaf, image}, {direction, turned(1, -1)}});
  } else if ((faces & faces_of(flow_, FaceType::kOutlet)).any()) {
    // The leaf's own momentum along the outlet stands for that on it.
    for (const int through : {-1, 1}) {
      for (const int sideways : {-1, 1}) {
        face_terms_.push_back(
            {site.leaving(leaf, turned(through, sideways)), -0.5 * sideways, true});
      }
    }
  } else {
    face_terms_.push_back({site.leaving(leaf, direction), -1, false});
    face_terms_.push_back({site.leaving(image, turned(1, -1)), 1, false});
  }
}

template <typename Real>
void InterfaceFlux<Real>::find_wall_gains(double time) {
  for (WallPair& pair : wall_pairs_) {
    pair.gain = (wall_push(flow_, grid_, pair.cells[0], pair.directions[0], time, true) -
                 wall_push(flow_, grid_, pair.cells[1], pair.directions[1], time, true)) /
                2;
  }
}

template <typename Real>
void InterfaceFlux<Real>::add_counted(std::span<const Real> gains) {
  gain_ += sum_of(0, std::ssize(gains), [&](Index k) { return gains[k]; });
}

template <typename Real>
double InterfaceFlux<Real>::add(const Stepped<Real>& step) {
  share_items(groups_, std::ssize(links_), [&](Group& group) {
    const Real* at_leaves = step.populations + (count_ - 1 - group.direction) * step.stride;
    const Real* at_others = step.populations + group.direction * step.stride;
    const double sum = sum_of(group.begin, group.end, [&](Index k) {
      return at_others[links_[k].other] - at_leaves[links_[k].leaf];
    });
    group.sum = step.parity == 0 ? sum : -sum;
  });
  for (const Group& group : groups_) gain_ += group.sum;

  double within_faces = 0;
  for (const FaceTerm& term : face_terms_) {
    const double gain = term.weight * step.populations[term.slot[step.parity]];
    gain_ += gain;
    if (term.open) within_faces += gain;
  }
  if (wall_pairs_.empty()) return within_faces;
  if (timed_) find_wall_gains(step.time);
  const double ramp = flow_.ramp(step.time);
  for (const WallPair& pair : wall_pairs_) {
    gain_ += ramp * pair.gain;
    within_faces += ramp * pair.gain;
  }
  return within_faces;
}

template class InterfaceFlux<float>;
template class InterfaceFlux<double>;

}  // namespace knmesh
