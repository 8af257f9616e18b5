// Interpolated bounce-back on a patch of a body, which may slide, and the momentum that it takes
// up.

#include <optional>

#include "base/per_thread.h"
#include "solver/boundary/ladd_term.h"
#include "solver/boundary/surface_links.h"

namespace knmesh {
namespace {

/// The normal of the inlet or outlet that a link to a wall goes on through, or else zero.
Vec opening_crossed(const Site& site, const Cell& cell, int direction) {
  const FaceSet faces = site.grid.is_inner(cell) ? FaceSet() : site.crossed(cell, direction);
  for (int face = 0; face < 6 && faces.any(); ++face) {
    const FaceType type = site.setup.faces[face].type;
    if (faces[face] && (type == FaceType::kInlet || type == FaceType::kOutlet))
      return as_vec(inward(face));
  }
  const Vec start = site.grid.centre(cell);
  const Vec end = start + site.grid.spacing * as_vec(site.steps()[direction]);
  for (const Port& port : site.setup.ports) {
    const CrossSection& section = *port.section;
    const auto depth = [&](const Vec& point) {
      return dot(point - section.centre(), section.normal());
    };
    if (section.is_flat() && depth(start) > 0 && depth(end) < 0 &&
        section.shape().is_near(start, site.grid.diagonal()))
      return section.normal();
  }
  return {};
}

template <typename Real>
class BodyWall final : public Condition<Real> {
 public:
  BodyWall(const PatchSite& where, const Body& body)
      : Condition<Real>({.takes_shifts = true}),
        patch_(where.patch),
        resting_(where.site.count() / 2),
        unit_(where.units().velocity),
        links_(where),
        cells_(where.cells.size()) {
    if (body.motion.moves()) add_motion(where, body);
    const Site& site = where.site;
    for (Index k = 0; k < std::ssize(cells_); ++k) {
      const BoundaryCell& cell = where.cells[k];
      cells_[k].arm = 1 / site.grid.spacing * where.setup().arm(body, site.grid.centre(cell.cell));
      if (!cell.is_leaf) continue;
      const auto [inflow, momentum] = links_.response(k);
      this->response_.inflow += inflow;
      this->response_.add_load(momentum, cells_[k].arm);
      if (!site.grid.is_inner(cell.cell) || !site.setup.ports.empty())
        add_overhang(site, cell, cells_[k]);
    }
  }

  void begin_step(const BoundaryStep<Real>& /*step*/) override {
    if (changing_) changing_->prepare();
  }

  void gather(const BoundaryStep<Real>& step, CellRange cells, PatchTally& tally) override {
    if (changing_) {
      for (Index k = links_.first(cells.begin); k < links_.first(cells.end); ++k)
        velocities_[k] =
            1 / unit_ * changing_->own().sliding(points_[k].on, points_[k].arm, step.time);
    }
    PatchTally sums;
    for (Index cell = cells.begin; cell < cells.end; ++cell)
      velocities_.empty() ? bounce<false>(step, cell, sums) : bounce<true>(step, cell, sums);
    tally.add(sums);
  }

  void apply(const BoundaryStep<Real>& step, CellRange cells, PatchTally& /*tally*/) override {
    links_.write(step, cells, step.feedback[patch_].shift);
  }

  void correct(const Stepped<Real>& step, CellRange cells, double shift) const override {
    links_.add_shift(step, cells, shift);
  }

 private:
  struct WallCell {
    /// From the body's centre, in cells.
    Vec arm{};
    /// A position in `overhangs_`, or -1.
    int overhang = -1;
  };

  struct WallPoint {
    SurfacePoint on;
    Vec arm;
  };

  void add_motion(const PatchSite& where, const Body& body) {
    points_.resize(links_.size());
    links_.for_each_link(where, [&](const BoundaryCell& cell, const BoundaryLink& link, Index k) {
      const Vec crossing = crossing_of(where.site, cell, link);
      // On a staircase it is the steps that move.
      points_[k] = {{crossing, body.solid.nearest(crossing).normal},
                    where.setup().arm(body, crossing)};
    });
    velocities_.resize(links_.size());
    if (body.motion.changes()) {
      changing_.emplace(body.motion);
      return;
    }
    for (Index k = 0; k < links_.size(); ++k)
      velocities_[k] = 1 / unit_ * body.motion.sliding(points_[k].on, points_[k].arm, 0);
    points_ = std::vector<WallPoint>();
  }

  /// Where a wall ends at an inlet or an outlet, some of its links go on through that, and none
  /// come back. The pressure on them would be a force along the wall, so it is left out.
  void add_overhang(const Site& site, const BoundaryCell& cell, WallCell& own) {
    const std::span<const double> weight = weights(site.setup.model.lattice);
    Vec sum{};
    for (const BoundaryLink& link : cell.links) {
      const Vec normal = opening_crossed(site, cell.cell, link.direction);
      sum = sum +
            2 * weight[link.direction] * dot(as_vec(site.steps()[link.direction]), normal) * normal;
    }
    if (sum == Vec{}) return;
    own.overhang = static_cast<int>(overhangs_.size());
    overhangs_.push_back(1 / weight[resting_] * sum);
  }

  // The momentum is counted in the wall's own frame (Wen et al. 2014).
  template <bool kMoves>
  void bounce(const BoundaryStep<Real>& step, Index cell, PatchTally& tally) {
    Vec momentum{};
    double inflow = 0;
    for (Index k = links_.first(cell); k < links_.first(cell + 1); ++k) {
      auto& link = links_[k];
      const auto f = links_.read(step, link);
      const Vec velocity = kMoves ? step.ramp * velocities_[k] : Vec{};
      link.returning = link.bounced(
          f, kMoves ? static_cast<Real>(ladd_term(links_.weight(link), links_.step(link), velocity))
                    : 0);
      const double gained = double{link.returning} - f.leaving;
      inflow += gained;
      momentum = momentum + (double{link.returning} + f.leaving) * links_.step(link);
      if (kMoves) momentum = momentum + gained * velocity;
    }
    if (!links_.is_leaf(cell)) return;
    if (const int overhang = cells_[cell].overhang; overhang >= 0)
      momentum = momentum - double{step.populations[resting_ * step.stride + links_.number(cell)]} *
                                overhangs_[overhang];
    tally.inflow += inflow;
    tally.add_load(momentum, cells_[cell].arm);
  }

  int patch_;
  int resting_;
  double unit_;
  SurfaceLinks<Real> links_;
  std::vector<WallCell> cells_;
  /// The momentum to leave out, for a unit of the cell's resting population.
  std::vector<Vec> overhangs_;
  /// For each link of a wall that slides, in lattice units and before the ramp.
  std::vector<Vec> velocities_;
  /// Only if those change with time.
  std::optional<PerThread<WallMotion>> changing_;
  std::vector<WallPoint> points_;
};

}  // namespace

template <typename Real>
ConditionPointer<Real> make_body_wall(const PatchSite& where, const Body& body) {
  return std::make_unique<BodyWall<Real>>(where, body);
}

template ConditionPointer<float> make_body_wall(const PatchSite&, const Body&);
template ConditionPointer<double> make_body_wall(const PatchSite&, const Body&);

}  // namespace knmesh
