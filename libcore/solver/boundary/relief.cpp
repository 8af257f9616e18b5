#include "solver/boundary/relief.h"

#include <cmath>
#include <numeric>

#include "case/units.h"

namespace knmesh {

double FaceTotals::gain_after(const FaceValues& shifts) const {
  return std::inner_product(weight.begin(), weight.end(), shifts.begin(), gain);
}

FaceValues OutletShifts::on_level(int level) const {
  FaceValues shifts{};
  for (int face = 0; face < 6; ++face) shifts[face] = common + per_cell[face] / (1 << level);
  return shifts;
}

OutletShifts outlet_shifts(const Case& flow, std::span<const FaceTotals> levels) {
  // Its weights are for a shift that goes with the spacing.
  FaceTotals sum;
  double weight = 0;
  double area = 1;
  double spacing = 1;
  for (const FaceTotals& level : levels) {
    sum.gain += area * level.gain;
    for (int face = 0; face < 6; ++face) {
      weight += area * level.weight[face];
      sum.weight[face] += area * spacing * level.weight[face];
      sum.deficit[face] += area * level.deficit[face];
    }
    area /= 1 << (flow.dimension - 1);
    spacing /= 2;
  }
  OutletShifts shifts;
  if (weight == 0) return shifts;
  for (int face = 0; face < 6; ++face) {
    if (sum.weight[face] > 0 && flow.faces[face].outlet == OutletMethod::kZeroGradient)
      shifts.per_cell[face] = sum.deficit[face] / sum.weight[face];
  }
  // The outlets' area is 3 * weight, and the shift s itself brings in s * weight. So
  // c * s = -(gain + s * weight) / (3 * weight).
  shifts.common =
      -sum.gain_after(shifts.per_cell) / (weight * (1 + 3 * std::sqrt(kSoundSpeedSquared)));
  return shifts;
}

}  // namespace knmesh
