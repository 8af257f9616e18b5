#pragma once

#include <cstdint>
#include <vector>

#include "case/case.h"
#include "mesh/cell_index.h"

namespace knmesh {

/// The momentum that sliding walls give to the populations that bounce off them on one level.
/// A bounced population lies in its own cell after either parity of step, so one list serves both.
class MovingWalls {
 public:
  struct Push {
    std::uint32_t cell;
    /// The direction after the bounce.
    std::uint32_t population;
    double amount;
  };

  MovingWalls(const Case& flow, const Grid& grid, const CellIndex& stored);

  /// What to add to the bounced populations in a step whose middle is `time`, in the case's units.
  const std::vector<Push>& pushes(double time);

 private:
  struct WallLink {
    Cell cell;
    int direction;
  };

  [[nodiscard]] double amount(const WallLink& link, double time) const;

  Case flow_;
  Grid grid_;
  std::vector<Push> pushes_;
  /// One for each push, if the walls depend on time.
  std::vector<WallLink> links_;
};

}  // namespace knmesh
