#include "solver/boundary/interface_flux.h"

#include "mesh/balance.h"
#include "solver/boundary/moving_walls.h"
#include "solver/boundary/node_inlets.h"
#include "solver/packs.h"

namespace knmesh {

template <typename Real>
InterfaceFlux<Real>::InterfaceFlux(const Site& site, const CutLinks& cut, Beyond beyond)
    : flow_(site.flow),
      grid_(site.grid),
      count_(site.count()),
      timed_(velocities_depend_on_time(flow_)) {
  const CellSet& stored = site.part.stored.cells();
  const CellSet others =
      stored & (beyond == Beyond::kFiner ? site.cells.covered : site.cells.ghosts);
  if (others.empty()) return;
  std::vector<bool> is_other(stored.size());
  for (const Span& span : others.spans()) {
    std::fill_n(is_other.begin() + site.number({span.begin, span.y, span.z}), span.end - span.begin,
                true);
  }

  if (beyond == Beyond::kCoarser) counted_.resize(is_other.size());
  // A rule edits these cells' populations between the two steps, which the sweep would count too.
  const CellIndex at_inlets(face_layer(grid_, node_inlets(flow_), 2));
  std::vector<std::vector<Link>> lists(count_);
  blocks_.resize(stored.size() / kBlock + 1);
  int block = 0;
  // The leaves of the halo too, since each end of a link is counted by its owner.
  const CellSet leaves =
      (stored - site.cells.covered - site.cells.ghosts) & dilated(others, grid_, 1);
  for_each_run(leaves, site.part.stored, grid_, site.steps(), [&](const NeighbourRun& run) {
    for (int k = 0; k < run.count; ++k) {
      if (const auto next = static_cast<int>((run.first + k) / kBlock); next != block)
        add_block(std::exchange(block, next), lists);
      const Cell leaf = shifted(run.start, along(0, k));
      const CutLinks::Directions closed = cut.of(run.first + k);
      const bool own = site.leaves.find(leaf) != kAbsent;
      const bool edited = at_inlets.find(leaf) != kAbsent;
      for (int q = 0; q < count_; ++q) {
        const bool open = run.neighbours[q] != kAbsent;
        if (!open && !own) continue;
        const Index other = open ? run.neighbours[q] + k : site.number(site.image(leaf, q));
        if (other == kAbsent || !is_other[other] || closed[q]) continue;
        if (!open) {
          add_end(site, leaf, q);
        } else if (!counted_.empty() && !edited && !cut.has(other, site.opposite(q))) {
          counted_[run.first + k] |= 1U << q;
          counted_[other] |= 1U << site.opposite(q) | 1U << count_ / 2;
        } else if (own) {
          lists[q].push_back(
              {static_cast<std::uint32_t>(run.first + k), static_cast<std::uint32_t>(other)});
        }
      }
    }
  });
  add_block(block, lists);
  if (links_.empty()) blocks_.clear();
  if (!timed_) find_wall_gains(0);
}

template <typename Real>
void InterfaceFlux<Real>::add_block(int block, std::vector<std::vector<Link>>& lists) {
  blocks_[block] = {std::ssize(links_), std::ssize(groups_), 0};
  for (int q = 0; q < count_; ++q) {
    if (lists[q].empty()) continue;
    links_.insert(links_.end(), lists[q].begin(), lists[q].end());
    groups_.push_back({q, std::ssize(links_)});
    lists[q].clear();
  }
  blocks_[block].end_group = std::ssize(groups_);
}

template <typename Real>
std::vector<std::vector<int>> InterfaceFlux<Real>::blocks_reached() const {
  std::vector<std::vector<int>> reached(blocks_.size());
  for (const Link& link : links_) {
    std::vector<int>& blocks = reached[link.leaf / kBlock];
    const auto other = static_cast<int>(link.other / kBlock);
    if (std::find(blocks.rbegin(), blocks.rend(), other) == blocks.rend()) blocks.push_back(other);
  }
  return reached;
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
void InterfaceFlux<Real>::count(int block, const Stepped<Real>& step) {
  Block& own = blocks_[block];
  ExactSum<> sum;
  const Link* link = links_.data() + own.first_link;
  for (Index k = own.first_group; k < own.end_group; ++k) {
    const auto [direction, end] = groups_[k];
    const Real* at_leaves = step.populations + (count_ - 1 - direction) * step.stride;
    const Real* at_others = step.populations + direction * step.stride;
    for (; link < links_.data() + end; ++link)
      sum += at_others[link->other] - at_leaves[link->leaf];
  }
  own.sum = sum;
}

template <typename Real>
void InterfaceFlux<Real>::count(const Stepped<Real>& step) {
  share_items(blocks_, std::ssize(links_),
              [&](Block& block) { count(static_cast<int>(&block - blocks_.data()), step); });
}

template <typename Real>
void InterfaceFlux<Real>::add(const Stepped<Real>& step, ExactSum<>& gain, ExactSum<>& let_in) {
  for (const Block& block : blocks_) gain.add(block.sum, step.parity == 0 ? 1 : -1);

  for (const FaceTerm& term : face_terms_) {
    const double crossed = term.weight * step.populations[term.slot[step.parity]];
    gain += crossed;
    if (term.open) let_in += -crossed;
  }
  if (wall_pairs_.empty()) return;
  if (timed_) find_wall_gains(step.time);
  const double ramp = flow_.ramp(step.time);
  for (const WallPair& pair : wall_pairs_) {
    gain += ramp * pair.gain;
    let_in += -ramp * pair.gain;
  }
}

template class InterfaceFlux<float>;
template class InterfaceFlux<double>;

}  // namespace knmesh
