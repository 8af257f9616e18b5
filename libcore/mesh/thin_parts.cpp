#include "mesh/thin_parts.h"

#include <fmt/format.h>

#include "mesh/balance.h"
#include "mesh/voxels.h"

namespace knmesh {

Warnings thin_parts(const Case& setup, const Grid& grid) {
  Warnings messages;
  for (const Body& body : setup.bodies) {
    // Links find a sheet exactly, as long as it is wider than a cell.
    if (body.findings.only_sheets && body.wall != WallMethod::kStaircase &&
        norm(body.solid.shape().bounds().extent()) > 2 * grid.diagonal())
      continue;
    const CellSet surface = cells_near(std::array{Reach{&body.solid, grid.spacing / 2}}, grid);
    const CellSet solid = solid_cells(body.solid, grid, dilated(surface, grid, 2));
    // A vessel's end or the ground may lie on a face of the domain, with its solid beyond.
    const CellIndex bare(surface - dilated(solid, grid, 2) -
                         face_layer(grid, ~faces_of(setup, FaceType::kPeriodic), 1));
    std::string what;
    if (least_extent(body, setup.dimension) < grid.spacing * (1 - 1e-6) || solid.empty()) {
      what = "is";
    } else if (100 * bare.size() > surface.size()) {  // Sharp corners give a few.
      what = fmt::format("has a part near {} that is",
                         setup.place(grid.centre(bare.cell(bare.size() / 2))));
    } else {
      continue;
    }
    warn(messages, {WarningCode::kThinPart,
                    "the body '{}' {} thinner than a cell ({:.4g}), so its shape is not resolved{}",
                    body.name, what, grid.spacing,
                    body.wall == WallMethod::kStaircase
                        ? ", and with wall = \"staircase\" the fluid may pass through it"
                        : "; it acts as a thin wall on the lattice links that cross it"});
  }
  return messages;
}

}  // namespace knmesh
