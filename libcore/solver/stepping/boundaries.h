#pragma once

#include <utility>

#include "mesh/balance.h"
#include "solver/boundary/body_walls.h"
#include "solver/boundary/moving_walls.h"
#include "solver/boundary/node_inlets.h"
#include "solver/boundary/open_faces.h"
#include "solver/coupling/mass_correction.h"
#include "solver/coupling/seams.h"

namespace knmesh {

/// All the boundary rules of one level, in the order that they need.
template <typename Real>
class Boundaries {
 public:
  /// All ranks.
  explicit Boundaries(const Site& site) : Boundaries(site, CutLinks(site)) {}

  /// Cells that include both ends of every link that `gather` or `scatter` reads or edits.
  [[nodiscard]] CellSet take_held() { return std::exchange(held_, {}); }
  [[nodiscard]] InterfaceFlux<Real>& flux_from_coarser() { return reflux_.fine_side(); }
  [[nodiscard]] InterfaceFlux<Real>& flux_from_finer() { return reflux_.coarse_side(); }

  [[nodiscard]] OpenFaces<Real>& outlets() { return open_; }
  [[nodiscard]] const OpenFaces<Real>& outlets() const { return open_; }

  /// Call before the level's sweep. `written` says whether its populations were set from outside.
  void prepare(const Real* populations, Index stride, bool written) {
    if (written || has_node_inlets_) walls_.remember(populations, stride);
  }

  /// Call after the sweep of each block.
  void after_sweep(int block, const Stepped<Real>& step) { walls_.apply(block, step); }

  /// Call once all cells have stepped.
  void gather(const Stepped<Real>& step, Tally& tally, std::span<BodyTally> bodies) {
    seams_.add(step, bodies);
    reflux_.add(step, tally);
    bodies_.gather(step, bodies);
    open_.gather(step, tally);
  }

  /// Call with the bodies' tallies of all ranks. It adds to their `momenta`.
  void scatter(const Stepped<Real>& step, const Vec& force, Tally& tally,
               std::span<const BodyTally> bodies, std::span<Vec> momenta) {
    bodies_.scatter(step, bodies, momenta);
    open_.scatter(step);
    walls_.apply(step, tally);
    inlets_.apply(step, force, tally);
  }

  void shift_outlets(Real* populations, const FaceValues& shifts) const {
    open_.shift(populations, shifts);
  }

  double settle(Real* populations, double made) const { return reflux_.settle(populations, made); }

 private:
  Boundaries(const Site& site, const CutLinks& cut)
      : held_(held_by_others(site, cut)),
        seams_(site, cut),
        reflux_(site, cut),
        bodies_(site, cut),
        open_(site, cut),
        walls_(site, cut, held_),
        inlets_(site),
        has_node_inlets_(node_inlets(site.setup).any()) {
    held_ = held_ | walls_.take_late();
  }

  /// By the rules other than the moving walls.
  static CellSet held_by_others(const Site& site, const CutLinks& cut) {
    const Grid& grid = site.grid;
    const FaceSet open = open_faces(site.setup) | node_inlets(site.setup);
    return face_layer(grid, open, 3) | dilated(cut.cells(), grid, 2) |
           dilated(children(site.cells.coarser_seam, grid.dimension), grid, 4);
  }

  CellSet held_;
  Seams seams_;
  Reflux<Real> reflux_;
  BodyWalls<Real> bodies_;
  OpenFaces<Real> open_;
  MovingWalls<Real> walls_;
  NodeInlets<Real> inlets_;
  bool has_node_inlets_;
};

}  // namespace knmesh
