#pragma once

#include "solver/boundary/condition.h"

namespace knmesh {

/// Gives each link through a slip wall or an outlet a population of the cell that stands for the
/// one beyond, which is `Site::image`. A slip wall mirrors its direction.
template <typename Real>
class FaceCopies {
 public:
  struct Copy {
    /// Where the population that left along the link lies, and where the returning one goes.
    Index target;
    Site::Slot source;
    Real value;
  };

  explicit FaceCopies(const PatchSite& where) {
    const Site& site = where.site;
    const FaceSet slips = faces_of(site.setup, FaceType::kSlip);
    for (const BoundaryCell& cell : where.cells) {
      for (const BoundaryLink& link : cell.links) {
        const int q = link.direction;
        const FaceSet mirrors = site.crossed(cell.cell, q) & slips;
        Cell back = site.steps()[site.opposite(q)];
        for (int face = 0; face < 6; ++face) back[face / 2] *= mirrors[face] ? -1 : 1;
        copies_.push_back({site.opposite(q) * site.stride + cell.number,
                           site.leaving(site.image(cell.cell, q), site.direction(back)), 0});
      }
      first_.push_back(std::ssize(copies_));
    }
  }

  /// The links are numbered through all cells. This is the first of a cell, or their number.
  [[nodiscard]] Index first(Index cell) const { return first_[cell]; }
  const Copy& operator[](Index link) const { return copies_[link]; }

  void gather(const Stepped<Real>& step, CellRange cells) {
    for (Index k = first_[cells.begin]; k < first_[cells.end]; ++k)
      copies_[k].value = step.populations[copies_[k].source[step.parity]];
  }

 private:
  std::vector<Copy> copies_;
  std::vector<Index> first_{0};
};

}  // namespace knmesh
