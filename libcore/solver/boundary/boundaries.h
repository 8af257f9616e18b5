#pragma once

#include "solver/boundary/body_walls.h"
#include "solver/boundary/moving_walls.h"
#include "solver/boundary/node_inlets.h"
#include "solver/boundary/open_faces.h"
#include "solver/boundary/reflux.h"
#include "solver/boundary/seams.h"

namespace knmesh {

/// All the boundary rules of one level, in the order that they need.
template <typename Real>
class Boundaries {
 public:
  explicit Boundaries(const Site& site) : Boundaries(site, CutLinks(site)) {}

  /// Call before the level's sweep.
  void remember(const Real* populations, Index stride) { walls_.remember(populations, stride); }

  [[nodiscard]] InterfaceFlux<Real>& flux_from_coarser() { return reflux_.fine_side(); }

  /// Call once all cells have stepped. It adds to the bodies' `momenta`.
  FaceTotals apply(const Stepped<Real>& step, const Vec& force, std::span<Vec> momenta) {
    FaceTotals totals;
    seams_.add(step, momenta);
    totals.gain = -reflux_.add(step);
    bodies_.gather(step);
    open_.gather(step, totals);
    bodies_.scatter(step, momenta);
    open_.scatter(step);
    totals.gain += walls_.apply(step);
    totals.gain += inlets_.apply(step, force);
    return totals;
  }

  void shift_outlets(Real* populations, const FaceValues& shifts) const {
    open_.shift(populations, shifts);
  }

  double settle(Real* populations, Boundaries& finer) {
    return reflux_.settle(populations, finer.reflux_);
  }

 private:
  Boundaries(const Site& site, const CutLinks& cut)
      : seams_(site, cut),
        reflux_(site, cut),
        bodies_(site, cut),
        open_(site, cut),
        walls_(site, cut),
        inlets_(site) {}

  Seams seams_;
  Reflux<Real> reflux_;
  BodyWalls<Real> bodies_;
  OpenFaces<Real> open_;
  MovingWalls<Real> walls_;
  NodeInlets<Real> inlets_;
};

}  // namespace knmesh
