#include "solver/boundary/relief.h"

#include <cmath>
#include <numeric>

#include "case/units.h"

namespace knmesh {

double FaceTotals::gain_after(const FaceValues& shifts) const {
  return std::inner_product(weight.begin(), weight.end(), shifts.begin(), gain);
}

FaceValues outlet_shifts(const Case& flow, std::span<const FaceTotals> levels) {
  FaceTotals sum;
  double area = 1;
  for (const FaceTotals& level : levels) {
    sum.gain += area * level.gain;
    for (int face = 0; face < 6; ++face) {
      sum.weight[face] += area * level.weight[face];
      sum.deficit[face] += area * level.deficit[face];
    }
    area /= 1 << (flow.dimension - 1);
  }
  FaceValues shifts{};
  for (int face = 0; face < 6; ++face) {
    if (sum.weight[face] > 0 && flow.faces[face].outlet == OutletMethod::kZeroGradient) {
      shifts[face] = sum.deficit[face] / sum.weight[face];
    }
  }
  const double weight = std::accumulate(sum.weight.begin(), sum.weight.end(), 0.0);
  if (weight == 0) return shifts;
  // The outlets' area is 3 * weight, and the shift s itself brings in s * weight. So
  // c * s = -(gain + s * weight) / (3 * weight).
  const double common =
      -sum.gain_after(shifts) / (weight * (1 + 3 * std::sqrt(kSoundSpeedSquared)));
  for (double& shift : shifts) shift += common;
  return shifts;
}

}  // namespace knmesh
