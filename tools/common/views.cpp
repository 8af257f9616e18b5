#include "common/views.h"

#include "base/error.h"
#include "base/text.h"

namespace knmesh {

ViewChoice::ViewChoice(std::string_view name, std::span<const std::string_view> own) {
  std::vector<std::string_view> names(own.begin(), own.end());
  names.insert(names.end(), kSeriesViewNames.begin(), kSeriesViewNames.end());
  own_view = choose(name, names, "--show");
  if (own_view >= std::ssize(own)) series = static_cast<SeriesView>(own_view - std::ssize(own));
}

std::vector<Series> read_series(const Reader& file, SeriesView view, bool means) {
  file.require_run();
  std::vector<Series> series;
  std::string_view needed;
  switch (view) {
    case SeriesView::kForces:
      series = force_series(file.setup(), file.records());
      needed = "[[body]]";
      break;
    case SeriesView::kTorques:
      series = torque_series(file.setup(), file.records());
      needed = "[[body]] whose torque was recorded";
      break;
    case SeriesView::kPorts:
      series = port_series(file.setup(), file.records());
      needed = "inlet or outlet whose flow was recorded";
      break;
    case SeriesView::kProbes:
      series = probe_series(file.setup(), file.records());
      needed = "[[probe]] with a point";
      break;
    case SeriesView::kHistory:
      if (const std::optional<MeshHistory> history = file.mesh_history()) {
        return {{std::string(name_of(file.setup().mesh.sensor, kSensorNames)),
                 {{"time", history->times},
                  {"effective_cells", history->effective_cells},
                  {"threshold", history->thresholds}}}};
      }
      throw InputError("this run has no mesh history; only knmesh-refined --adapt records one");
    case SeriesView::kLines:
      const std::string prefix = means ? "mean_" : "";
      std::vector<Field> scalars{file.field(prefix + "pressure")};
      scalars[0].name = "pressure";
      if (!means && file.has_field("density")) scalars.push_back(file.field("density"));
      series = line_series(file.run_velocity(prefix + "velocity"), scalars);
      needed =
          "[[probe]] with from and to; add one with --set probe.NAME.from=[...] --set "
          "probe.NAME.to=[...]";
  }
  if (series.empty()) throw InputError("the case '{}' has no {}", file.setup().name, needed);
  return series;
}

}  // namespace knmesh
