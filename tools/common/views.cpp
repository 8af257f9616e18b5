#include "common/views.h"

#include "base/error.h"

namespace knmesh {

std::vector<Series> read_series(const Reader& file, SeriesView view, bool means) {
  file.require_run();
  std::vector<Series> series;
  std::string_view needed;
  switch (view) {
    case SeriesView::kForces:
      series = force_series(file.flow(), file.records());
      needed = "[[body]]";
      break;
    case SeriesView::kProbes:
      series = probe_series(file.flow(), file.records());
      needed = "[[probe]] with a point";
      break;
    case SeriesView::kLines:
      const std::string prefix = means ? "mean_" : "";
      series = line_series(file.run_velocity(prefix + "velocity"), file.field(prefix + "pressure"));
      needed =
          "[[probe]] with from and to; add one with --set probe.NAME.from=[...] --set "
          "probe.NAME.to=[...]";
  }
  if (series.empty()) throw InputError("the case '{}' has no {}", file.flow().name, needed);
  return series;
}

}  // namespace knmesh
