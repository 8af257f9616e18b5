// Specular reflection, on a face that is a slip wall.

#include "solver/boundary/face_copies.h"

namespace knmesh {
namespace {

template <typename Real>
class SlipFace final : public Condition<Real> {
 public:
  explicit SlipFace(const PatchSite& where) : Condition<Real>({}), copies_(where) {}

  void gather(const BoundaryStep<Real>& step, CellRange cells, PatchTally& /*tally*/) override {
    copies_.gather(step, cells);
  }

  void apply(const BoundaryStep<Real>& step, CellRange cells, PatchTally& /*tally*/) override {
    for (Index k = copies_.first(cells.begin); k < copies_.first(cells.end); ++k)
      step.populations[copies_[k].target] = copies_[k].value;
  }

 private:
  FaceCopies<Real> copies_;
};

}  // namespace

template <typename Real>
ConditionPointer<Real> make_slip_face(const PatchSite& where) {
  return std::make_unique<SlipFace<Real>>(where);
}

template ConditionPointer<float> make_slip_face(const PatchSite&);
template ConditionPointer<double> make_slip_face(const PatchSite&);

}  // namespace knmesh
