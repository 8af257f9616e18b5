#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "case/case.h"
#include "solver/storage/level_part.h"

namespace knmesh {

/// The transfer between levels next to a body, where the regular stencils have gaps or reach across
/// a wall. Each target takes a weighted mean of the states that it can see, with the velocity
/// relative to the wall scaled by the distance from it. A polynomial fit has negative weights, and
/// diverges at high Reynolds numbers. So only the slow flows of TRT get one, where the mean
/// would act as a drag.
struct FittedTransfer {
  struct Term {
    std::uint32_t source;
    double weight;
    double velocity_weight;
  };
  struct Row {
    Index target;
    /// Its terms begin where those of the row before end.
    Index end_term;
    /// What a sliding wall adds to the velocity, in lattice units.
    Vec from_wall{};
  };
  /// A row next to a wall that slides.
  struct Sliding {
    Index row;
    const Body* body;
    SurfacePoint on;
    double weight;
  };

  std::vector<Row> rows;
  std::vector<Term> terms = {};
  std::vector<Sliding> sliding = {};
  /// The ramp at which the sliding rows were computed. Time-dependent walls ignore it.
  double ramp = -1;

  /// Gives those rows the walls' velocities at an instant.
  void follow_walls(const Case& setup, double time);

  [[nodiscard]] std::span<const Term> terms_of(Index row) const {
    return {terms.begin() + (row == 0 ? 0 : rows[row - 1].end_term),
            terms.begin() + rows[row].end_term};
  }
};

/// From the fine states to those of `coarse.fitted`.
FittedTransfer fit_restriction(const Case& setup, const LevelPart& coarse, const LevelPart& fine,
                               const Grid& coarse_grid);

/// From the coarse states to `fine.fitted_ghosts`, in their order.
FittedTransfer fit_prolongation(const Case& setup, const LevelPart& coarse, const LevelPart& fine,
                                const Grid& coarse_grid);

}  // namespace knmesh
