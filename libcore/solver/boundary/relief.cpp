#include "solver/boundary/relief.h"

#include <cmath>
#include <numeric>

#include "case/units.h"

namespace knmesh {

FaceTotals::FaceTotals(const Tally& tally, double ramp)
    : gain(tally.gain.value() + ramp * tally.pushed.value()) {
  for (int face = 0; face < 6; ++face) {
    weight[face] = tally.weight[face].value();
    deficit[face] = tally.deficit[face].value();
  }
}

double FaceTotals::gain_after(const FaceValues& shifts) const {
  return std::inner_product(weight.begin(), weight.end(), shifts.begin(), gain);
}

FaceValues OutletShifts::on_level(int level) const {
  FaceValues shifts{};
  for (int face = 0; face < 6; ++face) shifts[face] = fixed[face] + per_cell[face] / (1 << level);
  return shifts;
}

OutletShifts outlet_shifts(const Case& setup, std::span<const FaceTotals> levels) {
  FaceTotals sum;
  FaceValues graded{};  // The weights for a shift that goes with the spacing.
  double area = 1;
  double spacing = 1;
  for (const FaceTotals& level : levels) {
    sum.gain += area * level.gain;
    for (int face = 0; face < 6; ++face) {
      sum.weight[face] += area * level.weight[face];
      graded[face] += area * spacing * level.weight[face];
      sum.deficit[face] += area * level.deficit[face];
    }
    area /= 1 << (setup.dimension - 1);
    spacing /= 2;
  }
  const double weight = std::accumulate(sum.weight.begin(), sum.weight.end(), 0.0);
  if (weight == 0) return {};
  const auto is_graded = [&](int face) {
    return sum.weight[face] > 0 && setup.faces[face].outlet == OutletMethod::kZeroGradient;
  };
  for (int face = 0; face < 6; ++face) sum.gain += is_graded(face) ? sum.deficit[face] : 0;
  // The outlets' area is 3 * weight, and the mean shift s itself brings in s * weight. So
  // c * s = -(gain + s * weight) / (3 * weight).
  const double common = -sum.gain / (weight * (1 + 3 * std::sqrt(kSoundSpeedSquared)));
  OutletShifts shifts;
  for (int face = 0; face < 6; ++face) {
    if (is_graded(face)) {
      shifts.per_cell[face] = (sum.deficit[face] + common * sum.weight[face]) / graded[face];
    } else {
      shifts.fixed[face] = common;
    }
  }
  return shifts;
}

}  // namespace knmesh
