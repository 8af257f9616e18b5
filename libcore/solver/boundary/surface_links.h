#pragma once

#include <tuple>
#include <vector>

#include "base/memory.h"
#include "base/parallel.h"
#include "solver/boundary/condition.h"

namespace knmesh {

/// The links of a patch on a body's surface, with room for what returns along each. They are
/// numbered through all cells of the patch.
template <typename Real>
class SurfaceLinks {
 public:
  /// What has left in a step along one link's line.
  struct Populations {
    /// The cell towards the surface, the cell behind it likewise, and the cell the other way.
    Real leaving;
    Real following;
    Real opposite;
  };

  struct Link {
    /// Its cell, and the stored cells at its end and behind it. Where there is none, its own cell
    /// stands in, with the opposite direction: the kernels bounce back there.
    std::uint32_t own;
    std::uint32_t ahead;
    std::uint32_t behind;
    /// The shares of those populations in the interpolation. Unless the collision is TRT, it is
    /// that of Bouzidi, Firdaouss and Lallemand (2001).
    Real following;
    Real opposite;
    Real returning;
    std::uint8_t direction;
    /// The arrays in which `ahead` and `behind` hold the link's line.
    std::uint8_t ahead_array;
    std::uint8_t behind_array;
    /// Whether the opposite link is cut too.
    bool in_gap;

    [[nodiscard]] bool has_cell_behind() const { return behind_array != direction && !in_gap; }

    /// Interpolated bounce-back, from a wall with this Ladd term.
    [[nodiscard]] Real bounced(const Populations& f, Real ladd_term = 0) const {
      return f.leaving + (following * (f.following - f.leaving) +
                          opposite * (f.opposite - f.leaving) + (1 - opposite) * ladd_term);
    }
  };

  explicit SurfaceLinks(const PatchSite& where) : last_(where.site.count() - 1) {
    const Lattice lattice = where.setup().model.lattice;
    for (int q = 0; q <= last_; ++q) {
      steps_[q] = as_vec(velocities(lattice)[q]);
      weights_[q] = weights(lattice)[q];
    }
    for (const BoundaryCell& cell : where.cells) {
      cells_.push_back({cell.number, cell.is_leaf});
      first_.push_back(first_.back() + std::ssize(cell.links));
    }
    links_.resize(first_.back());
    for_each_link(where, [&](const BoundaryCell& cell, const BoundaryLink& link, Index k) {
      links_[k] = link_of(where, cell, link);
    });
  }

  /// Calls `visit(cell, link, number)` on all, in parallel.
  template <typename Visit>
  void for_each_link(const PatchSite& where, Visit&& visit) const {
    parallel_for(std::ssize(cells_), 1024, [&](Index begin, Index end) {
      for (Index cell = begin; cell < end; ++cell) {
        Index number = first_[cell];
        for (const BoundaryLink& link : where.cells[cell].links)
          visit(where.cells[cell], link, number++);
      }
    });
  }

  [[nodiscard]] Index size() const { return first_.back(); }
  /// The first link of a cell, or their number.
  [[nodiscard]] Index first(Index cell) const { return first_[cell]; }
  [[nodiscard]] bool is_leaf(Index cell) const { return cells_[cell].is_leaf; }
  [[nodiscard]] Index number(Index cell) const { return cells_[cell].number; }
  Link& operator[](Index link) { return links_[link]; }
  const Link& operator[](Index link) const { return links_[link]; }
  [[nodiscard]] const Vec& step(const Link& link) const { return steps_[link.direction]; }
  [[nodiscard]] double weight(const Link& link) const { return weights_[link.direction]; }

  [[nodiscard]] Populations read(const Stepped<Real>& step, const Link& link) const {
    const auto at = [&](int array, Index cell) {
      return step.populations[array * step.stride + cell];
    };
    // The two populations on the link behind the cell swap their slots at every step.
    const Real near = at(link.direction, link.own);
    const Real far = at(link.behind_array, link.behind);
    if (step.parity == 1) return {at(link.ahead_array, link.ahead), near, far};
    return {at(last_ - link.direction, link.own), far, near};
  }

  /// Writes what returns, with a density shift. A gap may have no way out for what that brings in,
  /// so its links take none.
  void write(const Stepped<Real>& step, CellRange cells, double shift) const {
    for_each_slot(step, cells, shift,
                  [](Real& slot, Real returning, Real added) { slot = returning + added; });
  }

  void add_shift(const Stepped<Real>& step, CellRange cells, double shift) const {
    for_each_slot(step, cells, shift,
                  [](Real& slot, Real /*returning*/, Real added) { slot += added; });
  }

  /// What a unit shift brings into a cell, and the momentum that the surface takes up by it.
  [[nodiscard]] std::pair<double, Vec> response(Index cell) const {
    std::pair<double, Vec> sums{};
    for (Index k = first_[cell]; k < first_[cell + 1]; ++k) {
      const double added = links_[k].in_gap ? 0 : 2 * weight(links_[k]);
      sums = {sums.first + added, sums.second + added * step(links_[k])};
    }
    return sums;
  }

 private:
  struct Owner {
    std::uint32_t number;
    bool is_leaf;
  };

  [[nodiscard]] Link link_of(const PatchSite& where, const BoundaryCell& cell,
                             const BoundaryLink& cut) const {
    const int q = cut.direction;
    Link link{};
    link.own = cell.number;
    link.direction = static_cast<std::uint8_t>(q);
    link.in_gap = where.cut.has(cell.number, last_ - q);
    const auto neighbour = [&](int direction) {
      const Index number = where.site.number(where.site.neighbour(cell.cell, direction));
      return std::pair(
          number == kAbsent ? cell.number : static_cast<std::uint32_t>(number),
          static_cast<std::uint8_t>(number == kAbsent ? last_ - direction : direction));
    };
    std::tie(link.ahead, link.ahead_array) = neighbour(q);
    std::tie(link.behind, link.behind_array) = neighbour(last_ - q);
    if (link.in_gap && cut.fraction <= 0.5 && dot(steps_[q], steps_[q]) == 1) {
      // Plain bounce-back on both sides would throw the momentum across the gap back and forth for
      // ever. Mixing the two populations stops it, and leaves the flow along the gap alone.
      link.opposite = 0.5;
    } else if (where.setup().model.collision == Collision::kTrt) {
      // Ginzburg's central linear interpolation, whose wall does not move with the viscosity.
      if (link.has_cell_behind())
        link.following = static_cast<Real>((1 - 2 * cut.fraction) / (1 + 2 * cut.fraction));
      link.opposite = -link.following;
    } else if (cut.fraction >= 0.5) {
      link.opposite = static_cast<Real>(1 - 0.5 / cut.fraction);
    } else if (link.has_cell_behind()) {
      link.following = static_cast<Real>(1 - 2 * cut.fraction);
    }
    return link;
  }

  template <typename Edit>
  void for_each_slot(const Stepped<Real>& step, CellRange cells, double shift, Edit&& edit) const {
    std::array<std::array<Real, kMostVelocities>, 2> added{};
    for (int q = 0; q <= last_; ++q) added[0][q] = static_cast<Real>(2 * shift * weights_[q]);
    Real* const populations = step.populations;
    const Index stride = step.stride;
    const int last = last_;
    const bool even = step.parity == 0;
    for (Index k = first_[cells.begin], end = first_[cells.end]; k < end; ++k) {
      const Link& link = links_[k];
      edit(populations[even ? link.ahead_array * stride + link.ahead
                            : (last - link.direction) * stride + link.own],
           link.returning, added[link.in_gap ? 1 : 0][link.direction]);
    }
  }

  int last_;
  std::array<Vec, kMostVelocities> steps_{};
  std::array<double, kMostVelocities> weights_{};
  std::vector<Owner> cells_;
  std::vector<Index> first_{0};
  PageArray<Link> links_;
};

/// Where a link meets its patch.
inline Vec crossing_of(const Site& site, const BoundaryCell& cell, const BoundaryLink& link) {
  return site.grid.centre(cell.cell) +
         link.fraction * site.grid.spacing * as_vec(site.steps()[link.direction]);
}

}  // namespace knmesh
