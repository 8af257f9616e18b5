#include "common/surface.h"

#include <fmt/format.h>

#include "base/error.h"

namespace knmesh {

SurfaceResults read_surface_results(const Tool& tool, const Reader& file, bool last, bool means) {
  file.require_run();
  const Case& setup = file.setup();
  if (setup.bodies.empty())
    throw NoWallError("the case '{}' has no [[body]], and so no surface", setup.name);
  SurfaceResults results{make_wall_mesh(setup, file.mesh()), {}};
  if (results.wall.pieces.empty())
    throw NoWallError("no body of the case '{}' has a wall in the fluid", setup.name);
  const double end = file.summary().time;
  double unresolved = 0;
  const auto add = [&](const std::string& prefix, double from) {
    const Field velocity = file.field(prefix + "velocity");
    const Field pressure = file.field(prefix + "pressure");
    WallValues values =
        wall_values(setup, file.mesh(), results.wall,
                    {velocity, pressure, {from * setup.time_unit(), end * setup.time_unit()}});
    unresolved = values.unresolved;
    for (Field& field : values.fields) {
      field.name = prefix + field.name;
      results.fields.push_back(std::move(field));
    }
  };
  if (last) add("", end);
  if (means) add("mean_", setup.time.average_from.value_or(0));
  if (unresolved > 0.01) {
    tool.warn({WarningCode::kNarrowGap,
               "{:.0f}% of the wall area lies in gaps that contain no fluid cell, so no wall shear "
               "stress is computed there; refine the mesh if the flow in those gaps matters",
               100 * unresolved});
  }
  return results;
}

}  // namespace knmesh
