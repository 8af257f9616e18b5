#include "solver/boundary/open_faces.h"

#include <bit>
#include <utility>

#include "case/units.h"
#include "mesh/balance.h"

namespace knmesh {

template <typename Real>
OpenFaces<Real>::OpenFaces(const Site& site, const CutLinks& cut)
    : setup_(site.setup), count_(site.count()) {
  std::array<CellIndex, 6> layers;
  const FaceSet outlets = faces_of(setup_, FaceType::kOutlet);
  for (int face = 0; face < 6; ++face) {
    if (!outlets[face]) continue;
    const PressureFormula& formula = setup_.faces[face].pressure;
    timed_ = timed_ || formula.pressure.depends_on_time() || formula.density.depends_on_time();
    layers[face] =
        CellIndex(site.part.stored.cells() & face_layer(site.grid, FaceSet().set(face), 1));
    layers[face].cells().for_each([&](const Cell& cell) {
      cells_.push_back({cell, setup_.on_face(site.grid.centre(cell), face), face});
      for (int q = 0; q < count_; ++q) {
        for (const int parity : {0, 1}) leaving_[parity].push_back(site.leaving(cell, q)[parity]);
      }
    });
  }
  add_copies(site, cut, layers);
  values_.resize(copies_.size());
  if (!timed_) find_targets(0);
}

template <typename Real>
void OpenFaces<Real>::add_copies(const Site& site, const CutLinks& cut,
                                 const std::array<CellIndex, 6>& layers) {
  const FaceSet outlets = faces_of(setup_, FaceType::kOutlet);
  const FaceSet slips = faces_of(setup_, FaceType::kSlip);
  const std::span<const Cell> steps = site.steps();
  const CellSet cells = site.receivers() & face_layer(site.grid, outlets | slips, 1);
  // By face, and then ghosts before leaves.
  std::array<std::vector<Outflow>, 12> lists;
  // One direction at a time, which keeps to few arrays.
  for (int q = 0; q < count_; ++q) {
    cells.for_each([&](const Cell& cell) {
      const FaceSet faces = site.crossed(cell, q);
      const Cell image = site.image(cell, q);
      if (faces.none() || (faces & ~(outlets | slips)).any()) return;
      if (site.number(image) == kAbsent || cut.has(site.number(cell), q)) return;
      Cell back = steps[site.opposite(q)];
      for (int face = 0; face < 6; ++face) {
        if (faces[face] && slips[face]) back[face / 2] *= -1;
      }
      if ((faces & outlets).any()) {
        const int face = std::countr_zero((faces & outlets).to_ulong());
        Index number = layers[face].find(image);
        for (int earlier = 0; earlier < face; ++earlier) number += layers[earlier].size();
        lists[2 * face + (site.leaves.find(cell) == kAbsent ? 0 : 1)].push_back(
            {std::ssize(copies_), number, static_cast<Real>(2 * weights(setup_.model.lattice)[q])});
      }
      copies_.push_back({site.leaving(cell, q)[0], site.leaving(image, site.direction(back))});
    });
  }
  for (int k = 0; k < std::ssize(lists); ++k) {
    append_in_groups(outflows_, lists[k], [&](Index begin, Index end) {
      Group& group = groups_.emplace_back(Group{k / 2, k % 2 == 1, begin, end});
      for (Index link = begin; link < end; ++link) group.weight += outflows_[link].weight;
    });
  }
}

template <typename Real>
void OpenFaces<Real>::find_targets(double time) {
  const double unit = LatticeUnits(setup_, setup_.length).pressure;
  for (OutletCell& cell : cells_)
    cell.target = setup_.pressure(setup_.faces[cell.face].pressure, cell.point, time) / unit;
}

template <typename Real>
void OpenFaces<Real>::gather(const Stepped<Real>& step, Tally& tally) {
  if (copies_.empty()) return;
  if (timed_) find_targets(step.time);
  const double ramp = setup_.ramp(step.time);
  share_items(cells_, std::ssize(cells_) * count_, [&](OutletCell& cell) {
    const Index* slots = &leaving_[step.parity][(&cell - cells_.data()) * count_];
    cell.deficit = ramp * cell.target;
    for (int q = 0; q < count_; ++q) cell.deficit -= step.populations[slots[q]];
    cell.raise = cell.deficit;
    if (setup_.faces[cell.face].outlet == OutletMethod::kPressure) return;
    // Sound that leaves reaches the face later than the cell. Without this lag the outlet feeds the
    // waves that run along it. Two steps hide the modes that change sign at each.
    const double earlier = std::exchange(cell.earlier[step.parity], cell.deficit);
    cell.raise =
        std::isnan(earlier) ? 0 : (cell.deficit - earlier) / (4 * std::sqrt(kSoundSpeedSquared));
  });
  share_items(copies_, std::ssize(copies_), [&](const Copy& copy) {
    values_[&copy - copies_.data()] = step.populations[copy.source[step.parity]];
  });
  share_items(groups_, std::ssize(outflows_), [&](Group& group) {
    const bool graded = setup_.faces[group.face].outlet == OutletMethod::kZeroGradient;
    ExactSum<> gain;
    ExactSum<> deficit;
    for (Index k = group.begin; k < group.end; ++k) {
      const Outflow& link = outflows_[k];
      const OutletCell& cell = cells_[link.cell];
      Real& value = values_[link.copy];
      value += link.weight * static_cast<Real>(cell.raise);
      gain += value - step.populations[copies_[link.copy].target];
      if (graded) deficit += link.weight * (cell.deficit - cell.raise);
    }
    group.gain = gain;
    group.deficit = deficit;
  });
  for (const Group& group : groups_) {
    if (!group.of_leaves) continue;
    tally.gain.add(group.gain);
    tally.weight[group.face].add(group.weight);
    tally.deficit[group.face].add(group.deficit);
  }
}

template <typename Real>
void OpenFaces<Real>::scatter(const Stepped<Real>& step) const {
  share_items(copies_, std::ssize(copies_), [&](const Copy& copy) {
    step.populations[copy.target] = values_[&copy - copies_.data()];
  });
}

template <typename Real>
void OpenFaces<Real>::shift(Real* populations, const FaceValues& shifts) const {
  share_items(groups_, std::ssize(outflows_), [&](const Group& group) {
    const auto shift = static_cast<Real>(shifts[group.face]);
    for (Index k = group.begin; k < group.end; ++k)
      populations[copies_[outflows_[k].copy].target] += outflows_[k].weight * shift;
  });
}

template <typename Real>
void OpenFaces<Real>::save(int level, int parity, std::vector<OutletMemory>& memories) const {
  // A cell that no outflow reads may lie in the halo, and then has only a part of its populations.
  // What ghosts take in an odd step is never used, and is made of stale values.
  std::vector<std::array<bool, 2>> used(cells_.size());
  for (const Group& group : groups_) {
    for (Index k = group.begin; k < group.end; ++k) {
      used[outflows_[k].cell][0] = true;
      if (group.of_leaves) used[outflows_[k].cell][1] = true;
    }
  }
  for (std::size_t k = 0; k < cells_.size(); ++k) {
    for (const int age : {0, 1}) {
      const double deficit = cells_[k].earlier[parity ^ age];
      if (used[k][parity ^ age] && !std::isnan(deficit))
        memories.push_back({cells_[k].key(level, age), deficit});
    }
  }
}

template <typename Real>
void OpenFaces<Real>::restore(int level, int parity, std::span<const OutletMemory> memories) {
  for (OutletCell& cell : cells_) {
    for (const int age : {0, 1}) {
      const std::array<double, 6> key = cell.key(level, age);
      const auto found = std::ranges::lower_bound(memories, key, {}, &OutletMemory::key);
      if (found != memories.end() && found->key == key) cell.earlier[parity ^ age] = found->deficit;
    }
  }
}

template class OpenFaces<float>;
template class OpenFaces<double>;

}  // namespace knmesh
