#pragma once

#include <tuple>
#include <vector>

#include <algorithm>
#include "base/memory.h"
#include "base/parallel.h"
#include "base/prefetch.h"
#include "solver/boundary/links/condition.h"

namespace knmesh {

/// Calls `visit(cell, link, number)` on all links of a patch, in parallel.
template <typename Visit>
void for_each_link(const PatchView& where, Visit&& visit) {
  std::vector<Index> first{0};
  for (const BoundaryCell& cell : where.cells)
    first.push_back(first.back() + std::ssize(cell.links));
  parallel_for(std::ssize(where.cells), 1024, [&](Index begin, Index end) {
    for (Index cell = begin; cell < end; ++cell) {
      Index number = first[cell];
      for (const BoundaryLink& link : where.cells[cell].links)
        visit(where.cells[cell], link, number++);
    }
  });
}

/// The links of a patch on a body or a face, with storage for the returning population of each. The
/// links are numbered consecutively through all cells of the patch.
template <typename Real>
class SurfaceLinks {
 public:
  /// The post-collision populations on the line of one link.
  struct Populations {
    /// These move towards the surface from the cell and from the cell behind, and away from it.
    Real leaving;
    Real following;
    Real opposite;
  };

  struct Link {
    /// The link's cell, and the stored cells ahead of and behind it. A missing neighbour is
    /// replaced by the cell itself with the opposite direction, as in bounce-back.
    std::uint32_t own;
    std::uint32_t ahead;
    std::uint32_t behind;
    /// With `follows_image`, the cell that holds the following population, by parity.
    std::array<std::uint32_t, 2> image;
    /// The interpolation weights, from Bouzidi, Firdaouss and Lallemand (2001) except with TRT.
    Real following;
    Real opposite;
    Real returning;
    std::uint8_t direction;
    /// The direction arrays that hold this line's populations in `ahead` and `behind`.
    std::uint8_t ahead_array;
    std::uint8_t behind_array;
    /// Whether the opposite link is cut too.
    bool in_gap : 1;
    /// Whether the cell behind lies beyond an inlet or an outlet face. Its `BoundaryView::image`
    /// then stands in for it, or the wall would be misplaced by up to half a cell there.
    bool follows_image : 1;

    [[nodiscard]] bool has_cell_ahead() const { return ahead_array == direction; }
    [[nodiscard]] bool has_cell_behind() const { return behind_array != direction && !in_gap; }

    /// Interpolated bounce-back, from a wall with this Ladd term.
    [[nodiscard]] Real bounced(const Populations& f, Real ladd_term) const {
      return f.leaving + (following * (f.following - f.leaving) +
                          opposite * (f.opposite - f.leaving) + (1 - opposite) * ladd_term);
    }
  };

  /// The start of each population array, indexed by its direction and by the opposite direction.
  struct Arrays {
    std::array<Real*, kMostVelocities> along;
    std::array<Real*, kMostVelocities> against;

    /// The slot of the population that left along a link in a step of this parity. The returning
    /// population goes into the slot of the other parity.
    [[nodiscard]] Real& slot(const Link& link, int parity) const {
      return parity == 1 ? along[link.ahead_array][link.ahead] : against[link.direction][link.own];
    }

    [[nodiscard]] Populations read(const Link& link, int parity) const {
      // The two populations on the link behind the cell swap their slots at every step.
      const Real near = along[link.direction][link.own];
      const Real far = along[link.behind_array][link.behind];
      if (link.follows_image) {
        const Real* array = (parity == 1 ? along : against)[link.direction];
        return {slot(link, parity), array[link.image[parity]], near};
      }
      return {slot(link, parity), parity == 1 ? near : far, parity == 1 ? far : near};
    }
  };

  /// A shift leaves out the links in a gap unless the patch `is_open`, because the added mass might
  /// have no way out. On an outlet, links with different shifts would drive a flow between them.
  explicit SurfaceLinks(const PatchView& where, bool is_open = false)
      : last_(where.view.count() - 1), is_open_(is_open) {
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

  /// Removes the links for which `take(cell, link)` is true. The links are visited in order.
  template <typename Take>
  void take_out(Take&& take) {
    std::vector<Link> kept;
    Index link = 0;
    for (Index cell = 0; cell < std::ssize(cells_); ++cell) {
      for (; link < first_[cell + 1]; ++link) {
        if (!take(cell, links_[link])) kept.push_back(links_[link]);
      }
      first_[cell + 1] = std::ssize(kept);
    }
    links_ = PageArray<Link>(kept.size());
    std::ranges::copy(kept, links_.data());
  }

  /// Whether a link ends in a stored cell, as it does through a thin wall.
  [[nodiscard]] bool reach_stored_cells() const {
    return std::any_of(links_.data(), links_.data() + size(),
                       [](const Link& link) { return link.has_cell_ahead(); });
  }

  void fetch_cells_after(CellRange cells) const {
    fetch_following(&cells_[cells.begin], cells.end - cells.begin);
  }

  [[nodiscard]] Index size() const { return first_.back(); }
  /// The first link of a cell. One past the last cell, this is the number of links.
  [[nodiscard]] Index first(Index cell) const { return first_[cell]; }
  [[nodiscard]] bool is_leaf(Index cell) const { return cells_[cell].is_leaf; }
  [[nodiscard]] Index number(Index cell) const { return cells_[cell].number; }
  Link& operator[](Index link) { return links_[link]; }
  const Link& operator[](Index link) const { return links_[link]; }
  [[nodiscard]] const Vec& step(const Link& link) const { return steps_[link.direction]; }
  [[nodiscard]] double weight(const Link& link) const { return weights_[link.direction]; }

  [[nodiscard]] Arrays arrays(const Stepped<Real>& step) const {
    Arrays found{};
    for (int q = 0; q <= last_; ++q)
      found.along[q] = found.against[last_ - q] = step.populations + q * step.stride;
    return found;
  }

  /// Writes the returning populations with a density shift.
  void write(const Stepped<Real>& step, CellRange cells, double shift) const {
    for_each_slot(step, cells, shift,
                  [](Real& slot, Real returning, Real added) { slot = returning + added; });
  }

  void add_shift(const Stepped<Real>& step, CellRange cells, double shift) const {
    for_each_slot(step, cells, shift,
                  [](Real& slot, Real /*returning*/, Real added) { slot += added; });
  }

  /// The mass that a unit shift adds to a cell, and the momentum that it gives to the surface.
  [[nodiscard]] std::pair<double, Vec> response(Index cell) const {
    std::pair<double, Vec> sums{};
    for (Index k = first_[cell]; k < first_[cell + 1]; ++k) {
      const double added = links_[k].in_gap && !is_open_ ? 0 : 2 * weight(links_[k]);
      sums = {sums.first + added, sums.second + added * step(links_[k])};
    }
    return sums;
  }

 private:
  /// Central interpolation reflects a cell's momentum with a factor that nears -1 as the wall nears
  /// the cell's centre. An oscillation from step to step then grows at corners and edges, from a
  /// factor of about 0.85.
  static constexpr double kMostReflection = 0.75;

  struct Owner {
    std::uint32_t number;
    bool is_leaf;
  };

  static void find_image(const PatchView& where, const Cell& cell, Link& link) {
    const BoundaryView& view = where.view;
    if (view.grid.is_inner(cell)) return;
    const int back = view.opposite(link.direction);
    const FaceSet crossed = view.crossed(cell, back);
    const FaceSet open =
        faces_of(view.setup, FaceType::kInlet) | faces_of(view.setup, FaceType::kOutlet);
    if (crossed.none() || (crossed & ~open).any()) return;
    const Cell image = view.image(cell, back);
    const Index from = view.number(image);
    const Index to = view.number(view.neighbour(image, link.direction));
    link.follows_image = from != kAbsent && to != kAbsent;
    link.image = {static_cast<std::uint32_t>(from), static_cast<std::uint32_t>(to)};
  }

  [[nodiscard]] Link link_of(const PatchView& where, const BoundaryCell& cell,
                             const BoundaryLink& cut) const {
    const int q = cut.direction;
    Link link{};
    link.own = cell.number;
    link.direction = static_cast<std::uint8_t>(q);
    link.in_gap = where.cut.has(cell.number, last_ - q);
    const auto neighbour = [&](int direction) {
      const Index number = where.view.number(where.view.neighbour(cell.cell, direction));
      return std::pair(
          number == kAbsent ? cell.number : static_cast<std::uint32_t>(number),
          static_cast<std::uint8_t>(number == kAbsent ? last_ - direction : direction));
    };
    std::tie(link.ahead, link.ahead_array) = neighbour(q);
    std::tie(link.behind, link.behind_array) = neighbour(last_ - q);
    if (!link.in_gap && where.body() != nullptr) find_image(where, cell.cell, link);
    const bool can_interpolate = link.has_cell_behind() || link.follows_image;
    if (link.in_gap && cut.fraction <= 0.5 && dot(steps_[q], steps_[q]) == 1) {
      // Plain bounce-back on both sides would reflect momentum across the gap for ever. Averaging
      // the two populations damps it without changing the flow along the gap.
      link.opposite = 0.5;
    } else if (where.setup().model.collision == Collision::kTrt) {
      // Ginzburg's central linear interpolation, whose wall does not move with the viscosity.
      if (!can_interpolate) return link;
      const double central = (1 - 2 * cut.fraction) / (1 + 2 * cut.fraction);
      link.opposite = static_cast<Real>(-std::min(central, kMostReflection));
      // Any weights with this relation are second-order accurate.
      link.following = central <= kMostReflection
                           ? -link.opposite
                           : static_cast<Real>(1 - 2 * cut.fraction * (1 + kMostReflection));
    } else if (cut.fraction >= 0.5) {
      link.opposite = static_cast<Real>(1 - 0.5 / cut.fraction);
    } else if (can_interpolate) {
      link.following = static_cast<Real>(1 - 2 * cut.fraction);
    }
    return link;
  }

  template <typename Edit>
  void for_each_slot(const Stepped<Real>& step, CellRange cells, double shift, Edit&& edit) const {
    std::array<std::array<Real, kMostVelocities>, 2> added{};
    for (int q = 0; q <= last_; ++q) added[0][q] = static_cast<Real>(2 * shift * weights_[q]);
    if (is_open_) added[1] = added[0];
    const Arrays slots = arrays(step);
    for (const Link& link :
         std::span(links_.data() + first_[cells.begin], links_.data() + first_[cells.end]))
      edit(slots.slot(link, 1 - step.parity), link.returning,
           added[link.in_gap ? 1 : 0][link.direction]);
  }

  int last_;
  bool is_open_;
  std::array<Vec, kMostVelocities> steps_{};
  std::array<double, kMostVelocities> weights_{};
  std::vector<Owner> cells_;
  std::vector<Index> first_{0};
  PageArray<Link> links_;
};

/// Where a link meets its patch.
inline Vec crossing_of(const BoundaryView& view, const BoundaryCell& cell,
                       const BoundaryLink& link) {
  return view.grid.centre(cell.cell) +
         link.fraction * view.grid.spacing * as_vec(view.steps()[link.direction]);
}

}  // namespace knmesh
