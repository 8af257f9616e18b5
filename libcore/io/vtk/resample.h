#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "mesh/field.h"

namespace knmesh {

struct ImportOptions {
  /// The array of the velocity. Without a name it is found by the usual ones, or as the only
  /// vector.
  std::string field;
  /// An array to take the size of, as a user's own sensor. With it the velocity may be absent.
  std::string sensor_field;
  /// Where the domain's low corner lies in the data. Without it, data of about the domain's size is
  /// centred on it, and smaller data stays in place. A case with an origin takes only data that
  /// lies about there.
  std::optional<Vec> origin;
  /// The first instant to take, in the data's own time. Without it, all of a series is taken, and
  /// the last `time.average` of an OpenFOAM case.
  std::optional<double> from_time;
};

/// One instant on all cells of a grid, with NaN outside the fluid.
struct ForeignFlow {
  double time;
  Field velocity;
  std::optional<Field> sensor;
};

/// Reads another solver's results and calls `take` on each instant, on the case's uniform grid.
///
/// Values on points are interpolated within their cells. Values on cells are taken along their
/// gradient, from a least-squares fit to the neighbours. Both are second order.
void resample(const std::filesystem::path& path, const Case& setup, const ImportOptions& options,
              const std::function<void(const ForeignFlow&)>& take);

}  // namespace knmesh
