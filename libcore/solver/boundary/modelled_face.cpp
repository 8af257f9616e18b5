// A face of the domain that is a wall with a wall function. It may slide.

#include "solver/boundary/ladd_term.h"
#include "solver/boundary/wall_slip.h"

namespace knmesh {
namespace {

template <typename Real>
class ModelledFace final : public Condition<Real> {
 public:
  explicit ModelledFace(const PatchSite& where)
      : Condition<Real>({.edits_neighbours = false}),
        resting_(where.site.count() / 2),
        links_(where),
        sliding_(where),
        slip_(where, links_, sliding_),
        withheld_(where.cells.size()) {}

  [[nodiscard]] WallModel* wall_model() override { return &slip_.model(); }

  void begin_step(const BoundaryStep<Real>& /*step*/) override { sliding_.prepare(); }

  void gather(const BoundaryStep<Real>& step, CellRange cells, PatchTally& tally) override {
    sliding_.update(links_.first(cells.begin), links_.first(cells.end), step.time);
    const auto arrays = links_.arrays(step);
    for (Index cell = cells.begin; cell < cells.end; ++cell) {
      double inflow = 0;
      for (Index k = links_.first(cell); k < links_.first(cell + 1); ++k) {
        auto& link = links_[k];
        link.returning = arrays.slot(link, step.parity);
        if (!sliding_.moves()) continue;
        const auto term = static_cast<Real>(
            step.ramp * ladd_term(links_.weight(link), links_.step(link), sliding_[k]));
        link.returning += term;
        inflow += term;
      }
      if (inflow != 0 && links_.is_leaf(cell)) tally.inflow += inflow;
      Real made = 0;
      slip_.add(arrays, step.parity, cell, links_,
                [&](Index /*link*/, Real change) { made += change; });
      withheld_[cell] = -made;
    }
  }

  void apply(const BoundaryStep<Real>& step, CellRange cells, PatchTally& /*tally*/) override {
    links_.write(step, cells, 0);
    Real* resting = step.populations + resting_ * step.stride;
    for (Index cell = cells.begin; cell < cells.end; ++cell)
      resting[links_.number(cell)] += withheld_[cell];
  }

  void keep(BoundaryHistory& history, int /*parity*/) override { slip_.keep(history); }

 private:
  int resting_;
  SurfaceLinks<Real> links_;
  SlidingLinks sliding_;
  WallSlip<Real> slip_;
  /// At the edges of the face, the slip would make mass. Each cell's resting population evens that
  /// out.
  std::vector<Real> withheld_;
};

}  // namespace

template <typename Real>
ConditionPointer<Real> make_modelled_face(const PatchSite& where) {
  return std::make_unique<ModelledFace<Real>>(where);
}

template ConditionPointer<float> make_modelled_face(const PatchSite&);
template ConditionPointer<double> make_modelled_face(const PatchSite&);

}  // namespace knmesh
