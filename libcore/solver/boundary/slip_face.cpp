// Specular reflection, on a face that is a slip wall.
//
// Sound that goes to and fro across a tunnel never reaches its outlet. So a wall may yield to quick
// changes of pressure, which absorbs it. Slower changes only make the wall breathe a little, as a
// thin layer of the fluid would, and a steady flow sees a plain mirror.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "case/walls.h"
#include "solver/boundary/face_copies.h"

namespace knmesh {
namespace {

/// The speed through the wall for a unit of pressure, as a share of that in a sound wave.
constexpr double kAdmittance = 0.5;
/// As a share of `flow.velocity`. The wave of a sudden start would otherwise leave eddies on the
/// wall.
constexpr double kMostSpeed = 0.02;

template <typename Real>
class SlipFace final : public Condition<Real> {
 public:
  explicit SlipFace(const PatchSite& where)
      : Condition<Real>({}), level_(where.site.level), face_(where.patch), copies_(where) {
    if (!absorbs_sound(where.setup(), face_)) return;
    const double sound = std::sqrt(kSoundSpeedSquared);
    taken_ = 6 * kAdmittance * sound / (1 + 3 * kAdmittance * sound);
    most_ = kMostSpeed * where.setup().model.lattice_velocity;
    following_ = std::min(std::numbers::pi * sound / where.site.grid.cells[face_ / 2], 0.5);
    const std::span<const double> weight = weights(where.setup().model.lattice);
    for (const BoundaryCell& cell : where.cells) {
      double total = 0;
      for (const BoundaryLink& link : cell.links)
        total += weights_.emplace_back(static_cast<Real>(weight[link.direction]));
      cells_.push_back({cell.cell, cell.is_leaf, static_cast<Real>(total)});
    }
  }

  void gather(const BoundaryStep<Real>& step, CellRange cells, PatchTally& /*tally*/) override {
    copies_.gather(step, cells);
  }

  void apply(const BoundaryStep<Real>& step, CellRange cells, PatchTally& tally) override {
    if (!cells_.empty()) return absorb(step, cells, tally);
    for (Index k = copies_.first(cells.begin); k < copies_.first(cells.end); ++k)
      step.populations[copies_[k].target] = copies_[k].value;
  }

  void keep(BoundaryHistory& history, int /*parity*/) override {
    for (WallCell& cell : cells_) {
      if (cell.is_leaf) history.keep(level_, face_, cell.cell, 0, cell.mean);
    }
  }

 private:
  struct WallCell {
    Cell cell;
    bool is_leaf;
    /// Of its links together.
    Real weight;
    /// The running mean of the mass that meets the wall in a step, which goes with the pressure.
    double mean = NAN;
  };

  void absorb(const BoundaryStep<Real>& step, CellRange cells, PatchTally& tally) {
    ExactSum<> inflow;
    for (Index number = cells.begin; number < cells.end; ++number) {
      WallCell& cell = cells_[number];
      const Index first = copies_.first(number);
      const Index end = copies_.first(number + 1);
      Real share = 0;
      if (cell.is_leaf) {
        Real arriving = 0;
        for (Index k = first; k < end; ++k) arriving += copies_[k].value;
        cell.mean =
            std::isnan(cell.mean) ? arriving : cell.mean + following_ * (arriving - cell.mean);
        const auto added =
            static_cast<Real>(std::clamp(taken_ * (cell.mean - arriving), -most_, most_));
        inflow += added;
        share = added / (cell.weight + arriving);
      }
      // Whole populations are scaled, so the fluid that passes takes its momentum along the wall
      // with it.
      for (Index k = first; k < end; ++k)
        step.populations[copies_[k].target] =
            copies_[k].value + share * (weights_[k] + copies_[k].value);
    }
    tally.inflow.add(inflow);
  }

  int level_;
  int face_;
  FaceCopies<Real> copies_;
  /// The share of a sudden excess that the wall takes up, and the rate at which its mean follows:
  /// the angular frequency of the lowest acoustic mode across the domain.
  double taken_ = 0;
  double following_ = 0;
  /// The greatest mass that passes a cell in a step.
  double most_ = 0;
  /// Only on a wall that absorbs. The lattice weights are by link.
  std::vector<WallCell> cells_;
  std::vector<Real> weights_;
};

}  // namespace

template <typename Real>
ConditionPointer<Real> make_slip_face(const PatchSite& where) {
  return std::make_unique<SlipFace<Real>>(where);
}

template ConditionPointer<float> make_slip_face(const PatchSite&);
template ConditionPointer<double> make_slip_face(const PatchSite&);

}  // namespace knmesh
