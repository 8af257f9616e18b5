#include "io/plot/pictures.h"

#include <fmt/format.h>

#include "io/plot/depth_image.h"
#include "io/plot/image.h"

namespace knmesh::plot {
namespace {

// In pixels.
constexpr int kViewWidth = 540;
constexpr int kViewHeight = 300;
constexpr double kViewHeading = 30;
constexpr double kGap = 12;

struct Quantity {
  std::string name;
  /// One value for each piece of the wall.
  std::vector<double> values;
};

std::vector<Quantity> quantities_of(const Case& setup, const std::vector<Field>& fields) {
  const double datum = setup.pressure_datum;
  std::vector<Quantity> all{
      {datum == 0 ? "pressure" : fmt::format("pressure above {:.9g}", datum), fields[0].values},
      {"pressure coefficient", fields[1].values},
      {"wall shear stress", {}},
      {"y+", fields[3].values}};
  for (double& pressure : all[0].values) pressure -= datum;
  for (Index k = 0; k < std::ssize(fields[0].values); ++k)
    all[2].values.push_back(norm({fields[2].at(k, 0), fields[2].at(k, 1), fields[2].at(k, 2)}));
  return all;
}

Bounds bounds_of_wall(const WallMesh& wall, const Projection& project = {{1, 0, 0}, {0, 1, 0}}) {
  Bounds box;
  for (const WallMesh::Piece& piece : wall.pieces) {
    for (const Vec& corner : piece.corners) box.add(project(corner));
  }
  return box;
}

/// Two opposite views, a little off the axis along which the walls are thinnest, with their titles.
std::array<std::pair<Projection, std::string>, 2> views_of(const Case& setup,
                                                           const WallMesh& wall) {
  const Vec extent = bounds_of_wall(wall).extent();
  int right = 0;
  for (const int axis : {1, 2}) right = extent[axis] > 1.2 * extent[right] ? axis : right;
  const int first = right == 0 ? 1 : 0;
  const int second = 3 - right - first;
  int up = extent[second] > 1.2 * extent[first] ? second : first;
  if (setup.up && (*setup.up)[right] == 0) up = greatest_axis(as_vec(*setup.up));
  const Vec x = as_vec(along(right, 1));
  const Vec y = as_vec(along(up, 1));
  const Vec eye = normalised(cross(x, y) - 0.35 * x + 0.25 * y);
  const Vec across = normalised(cross(y, eye));
  const auto title = [&](const char* side) {
    return fmt::format("{} to the {}, {} up", kAxisNames[right], side, kAxisNames[up]);
  };
  return {{{{across, cross(eye, across)}, title("right")},
           {{-1.0 * across, cross(eye, across)}, title("left")}}};
}

DepthImage image_of(const WallMesh& wall, const Projection& project, const Quantity& quantity,
                    const ColourScale& scale) {
  const Bounds seen = bounds_of_wall(wall, project);
  DepthImage image(seen, kViewWidth, kViewHeight);
  for (std::size_t k = 0; k < wall.pieces.size(); ++k) {
    const WallMesh::Piece& piece = wall.pieces[k];
    // A small offset along the normal puts the side of a sheet that faces the viewer in front.
    const Vec lift{0, 0, 1e-6 * norm(seen.extent()) * project(piece.normal)[2]};
    const auto corner = [&](std::size_t which) { return project(piece.corners[which]) + lift; };
    for (std::size_t last = 2; last < piece.corners.size(); ++last)
      image.add({corner(0), corner(last - 1), corner(last)}, scale.bin(quantity.values[k]));
  }
  return image;
}

std::string plot_views(Format format, const std::string& title, const Case& setup,
                       const WallMesh& wall, const std::vector<Quantity>& quantities) {
  const auto views = views_of(setup, wall);
  const double row = kViewHeight + kViewHeading;
  Canvas canvas(format, 2 * (kViewWidth + kGap) + 130, 4 * row + 60, title);
  for (int k = 0; k < std::ssize(quantities); ++k) {
    const Quantity& quantity = quantities[k];
    const ColourScale scale = sequential_scale(quantity.values, "");
    const Interval height{(3 - k) * row + kGap, (3 - k) * row + kGap + kViewHeight};
    for (const int side : {0, 1}) {
      const Interval width{kGap + side * (kViewWidth + kGap), (side + 1) * (kViewWidth + kGap)};
      const DepthImage image = image_of(wall, views[side].first, quantity, scale);
      canvas.panel({width, height}, image.window());
      image.draw(canvas, scale.colours, 0.3);
      canvas.panel({width, {height.high, height.high + kViewHeading / 2}}, {{-1, 1}, {-1, 1}});
      canvas.text({0, 0}, fmt::format("{} ({})", quantity.name, views[side].second), 0.5);
    }
    draw_colour_bar(canvas, 2 * (kViewWidth + kGap), {height.low + 20, height.high - 20}, scale);
  }
  return canvas.finish();
}

/// The pieces of a 2D wall, in the order of a walk along each of its outlines.
std::vector<std::vector<Index>> outlines_of(const WallMesh& wall,
                                            const WallMesh::Vertices& vertices) {
  std::vector<Index> leaving(vertices.points.size(), kAbsent);
  std::vector<bool> is_reached(vertices.points.size());
  for (Index k = 0; k < std::ssize(wall.pieces); ++k) {
    if (vertices.of_piece[k][0] == vertices.of_piece[k][1]) continue;
    leaving[vertices.of_piece[k][0]] = k;
    is_reached[vertices.of_piece[k][1]] = true;
  }
  std::vector<std::vector<Index>> outlines;
  // Open outlines are walked first, from their starts. All that remain are closed loops.
  for (const bool closed : {false, true}) {
    for (Index start = 0; start < std::ssize(leaving); ++start) {
      if (leaving[start] == kAbsent || is_reached[start] != closed) continue;
      std::vector<Index>& outline = outlines.emplace_back();
      for (Index at = start; leaving[at] != kAbsent; at = vertices.of_piece[outline.back()][1])
        outline.push_back(std::exchange(leaving[at], kAbsent));
      if (closed) outline.push_back(outline.front());
    }
  }
  return outlines;
}

std::string plot_curves(Format format, const std::string& title, const Case& setup,
                        const WallMesh& wall, const std::vector<Quantity>& quantities) {
  const Vec extent = bounds_of_wall(wall).extent();
  const int axis = extent[1] > 3 * extent[0] ? 1 : 0;
  std::vector<std::string> names;
  names.reserve(quantities.size());
  for (const Quantity& quantity : quantities) names.push_back(quantity.name);
  std::vector<Series> series;
  for (const Body& body : setup.bodies) {
    Series& one = series.emplace_back(Series{body.name, {{{kAxisNames[axis]}, {}}}});
    for (const std::string& name : names) one.columns.push_back({name, {}});
  }
  for (const auto& outline : outlines_of(wall, wall.vertices(setup.domain().tolerance()))) {
    std::vector<Series::Column>& columns = series[wall.pieces[outline[0]].body].columns;
    for (const Index k : outline) {
      columns[0].values.push_back(setup.origin[axis] + wall.pieces[k].centre[axis]);
      for (std::size_t c = 0; c < quantities.size(); ++c)
        columns[c + 1].values.push_back(quantities[c].values[k]);
    }
    for (Series::Column& column : columns) column.values.push_back(NAN);
  }
  std::erase_if(series, [](const Series& one) { return one.columns[0].values.empty(); });
  return plot_series(format, title, series, names);
}

}  // namespace

std::string plot_surface(Format format, const std::string& title, const Case& setup,
                         const WallMesh& wall, const std::vector<Field>& fields) {
  return (setup.dimension == 2 ? plot_curves : plot_views)(format, title, setup, wall,
                                                           quantities_of(setup, fields));
}

}  // namespace knmesh::plot
