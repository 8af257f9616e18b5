#include "io/plot/pictures.h"

#include <fmt/format.h>

#include "io/plot/image.h"
#include "io/plot/wall_views.h"

namespace knmesh::plot {
namespace {

// In pixels.
constexpr int kViewWidth = 540;
constexpr int kViewHeight = 300;
constexpr double kViewHeading = 30;
constexpr double kGap = 12;

struct WallQuantity {
  std::string name;
  /// One value for each piece of the wall.
  std::vector<double> values;
};

std::vector<WallQuantity> quantities_of(const Case& setup, const std::vector<Field>& fields) {
  const double datum = setup.pressure_datum;
  std::vector<WallQuantity> all{
      {datum == 0 ? "pressure" : fmt::format("pressure above {:.9g}", datum), fields[0].values},
      {"pressure coefficient", fields[1].values},
      {"wall shear stress", {}},
      {"y+", fields[3].values}};
  for (double& pressure : all[0].values) pressure -= datum;
  for (Index k = 0; k < std::ssize(fields[0].values); ++k)
    all[2].values.push_back(norm({fields[2].at(k, 0), fields[2].at(k, 1), fields[2].at(k, 2)}));
  if (fields.back().name == "osi")
    all.insert(all.end(), {{"TAWSS", fields.end()[-2].values}, {"OSI", fields.back().values}});
  return all;
}

ColourScale scale_of(const Case& setup, const WallQuantity& quantity) {
  const std::string unit = setup.units().of(quantity_of_column(quantity.name));
  return sequential_scale(quantity.values, unit.empty() || setup.has_density ? unit : "m²/s²");
}

std::string plot_views(Format format, const std::string& title, const Case& setup,
                       const WallMesh& wall, const std::vector<WallQuantity>& quantities) {
  const auto views = views_of(setup, wall);
  const double row = kViewHeight + kViewHeading;
  const int top = static_cast<int>(quantities.size()) - 1;
  Canvas canvas(format, 2 * (kViewWidth + kGap) + 130, (top + 1) * row + 60, title);
  for (int k = 0; k < std::ssize(quantities); ++k) {
    const WallQuantity& quantity = quantities[k];
    const ColourScale scale = scale_of(setup, quantity);
    const Interval height{(top - k) * row + kGap, (top - k) * row + kGap + kViewHeight};
    for (const int side : {0, 1}) {
      const Interval width{kGap + side * (kViewWidth + kGap), (side + 1) * (kViewWidth + kGap)};
      const DepthImage image =
          image_of(wall, views[side].first, bounds_of_wall(wall, views[side].first),
                   {kViewWidth, kViewHeight},
                   [&](std::size_t piece) { return scale.bin(quantity.values[piece]); });
      canvas.panel({width, height}, image.window());
      image.draw(canvas, scale.colours, 0.3);
      canvas.panel({width, {height.high, height.high + kViewHeading / 2}}, {{-1, 1}, {-1, 1}});
      canvas.text({0, 0}, fmt::format("{} ({})", quantity.name, views[side].second), 0.5);
    }
    draw_colour_bar(canvas, 2 * (kViewWidth + kGap), {height.low + 20, height.high - 20}, scale);
  }
  return canvas.finish();
}

std::string plot_curves(Format format, const std::string& title, const Case& setup,
                        const WallMesh& wall, const std::vector<WallQuantity>& quantities) {
  const Vec extent = bounds_of_wall(wall).extent();
  const int axis = extent[1] > 3 * extent[0] ? 1 : 0;
  std::vector<std::string> names;
  names.reserve(quantities.size());
  for (const WallQuantity& quantity : quantities) names.push_back(quantity.name);
  std::vector<Series> series;
  for (int number = 0; number < wall_of_face(setup, 6); ++number) {
    Series& one =
        series.emplace_back(Series{name_of_wall(setup, number), {{{kAxisNames[axis]}, {}}}});
    for (const std::string& name : names) one.columns.push_back({name, {}});
  }
  for (const auto& outline : outlines_of(wall, wall.vertices(setup.domain().tolerance()))) {
    std::vector<Series::Column>& columns = series[wall.pieces[outline[0]].wall].columns;
    for (const Index k : outline) {
      columns[0].values.push_back(setup.origin[axis] + wall.pieces[k].centre[axis]);
      for (std::size_t c = 0; c < quantities.size(); ++c)
        columns[c + 1].values.push_back(quantities[c].values[k]);
    }
    for (Series::Column& column : columns) column.values.push_back(NAN);
  }
  std::erase_if(series, [](const Series& one) { return one.columns[0].values.empty(); });
  return plot_series(format, title, series, names, setup.units());
}

}  // namespace

std::string plot_surface(Format format, const std::string& title, const Case& setup,
                         const WallMesh& wall, const std::vector<Field>& fields) {
  return (setup.dimension == 2 ? plot_curves : plot_views)(format, title, setup, wall,
                                                           quantities_of(setup, fields));
}

std::string plot_wall(Format format, const Case& setup, const WallMesh& wall,
                      const std::vector<Field>& fields, WallField field, int view) {
  constexpr Cell kSize{540, 360};
  const WallQuantity quantity = quantities_of(setup, fields)[static_cast<int>(field)];
  if (setup.dimension == 2) return plot_curves(format, "", setup, wall, {quantity});
  WallMesh whole = wall;
  const std::vector<std::size_t> sources = add_mirror_images(setup, whole);
  const Projection project = scene_views(setup, whole)[view];
  const ColourScale scale = scale_of(setup, quantity);
  const DepthImage image =
      image_of(whole, project, bounds_of_wall(whole, project), kSize,
               [&](std::size_t piece) { return scale.bin(quantity.values[sources[piece]]); });
  Canvas canvas(format, kSize[0] + 120, kSize[1], "");
  canvas.panel({{0, kSize[0]}, {0, kSize[1]}}, image.window());
  image.draw(canvas, scale.colours, 0.3);
  draw_colour_bar(canvas, kSize[0], {20, kSize[1] - 40}, scale);
  return canvas.finish();
}

}  // namespace knmesh::plot
