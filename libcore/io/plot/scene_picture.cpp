#include "io/plot/pictures.h"

#include "base/text.h"
#include "case/body_sizes.h"
#include "case/drive.h"
#include "io/plot/wall_views.h"

namespace knmesh::plot {
namespace {

constexpr int kSceneWidth = 520;
constexpr Colour kPartColour{175, 190, 208};
constexpr Colour kStreamColour{30, 90, 175};
constexpr Colour kOutflowColour{200, 60, 30};

struct Arrow {
  Vec from;
  Vec to;
  Colour colour;
  /// It is written at the start of an arrow into the flow, and otherwise at its end.
  std::string label = {};
  bool leads_in = true;
};

std::vector<Arrow> stream_arrows(const Case& setup, const Bounds& walls) {
  const std::array<Vec, 3> axes = wind_axes(setup);
  const double size = norm(walls.extent());
  double reach = 0;
  for (int axis = 0; axis < 3; ++axis) reach += std::abs(axes[0][axis]) * walls.extent()[axis] / 2;
  std::vector<Arrow> arrows;
  for (const double height : {-1, 0, 1}) {
    const Vec tip =
        walls.middle() - (reach + 0.2 * size) * axes[0] + 0.12 * height * size * axes[1];
    arrows.push_back({tip - 0.28 * size * axes[0], tip, kStreamColour});
  }
  if (setup.has_units)
    arrows.back().label = setup.units().readable(setup.velocity, Quantity::kSpeed);
  return arrows;
}

std::vector<Arrow> port_arrows(const Case& setup, const Bounds& walls) {
  constexpr std::size_t kMostNamed = 12;
  const std::vector<OpenPatch> ports = open_patches(setup);
  const double size = norm(walls.extent());
  std::vector<Arrow> arrows;
  for (const OpenPatch& port : ports) {
    const Vec near = port.centre - 0.01 * size * port.normal;
    const Vec far = port.centre - 0.13 * size * port.normal;
    const std::string name(ports.size() <= kMostNamed ? truncated(port.name, 20) : "");
    arrows.push_back(port.is_outlet() ? Arrow{near, far, kOutflowColour, name, false}
                                      : Arrow{far, near, kStreamColour, name});
  }
  return arrows;
}

void draw_arrow(const Canvas& canvas, const Arrow& arrow, const Projection& project,
                const Box& window) {
  const double pixel = (window.x.high - window.x.low) / kSceneWidth;
  const auto flat = [](const Vec& point) { return Point2{point[0], point[1]}; };
  const Vec from = project(arrow.from);
  const Vec to = project(arrow.to);
  const Vec along = pixel * normalised({to[0] - from[0], to[1] - from[1], 0});
  const Vec across{-along[1], along[0], 0};
  canvas.line({flat(from), flat(to - 8 * along)}, arrow.colour, 2.5);
  canvas.polygon({flat(to), flat(to - 12 * along + 5 * across), flat(to - 12 * along - 5 * across)},
                 arrow.colour);
  const Vec& end = arrow.leads_in ? from : to;
  const bool is_lower_end = (arrow.leads_in ? 1 : -1) * along[1] > 0.7 * pixel;
  // The nearer a label is to a side of the picture, the more of it runs away from that side.
  canvas.text({end[0], is_lower_end ? end[1] - 12 * pixel : std::max(from[1], to[1]) + 15 * pixel},
              arrow.label, (end[0] - window.x.low) / (window.x.high - window.x.low));
}

void draw_sections(const Canvas& canvas, const Case& setup, const WallMesh& wall) {
  const WallMesh::Vertices vertices = wall.vertices(setup.domain().tolerance());
  for (const std::vector<Index>& outline : outlines_of(wall, vertices)) {
    std::vector<Point2> points;
    for (const Index piece : outline) {
      for (const Vec& corner : wall.pieces[piece].corners) points.push_back({corner[0], corner[1]});
    }
    if (!setup.bodies.empty() && !setup.bodies[wall.pieces[outline[0]].wall].solid.fluid_inside())
      canvas.polygon(points, kPartColour);
    canvas.line(points, kBlack, 1.5);
  }
}

}  // namespace

std::string plot_scene(Format format, const Case& setup, const WallMesh& wall) {
  WallMesh whole = wall;
  add_mirror_images(setup, whole);
  const Projection project =
      setup.dimension == 2 ? Projection{{1, 0, 0}, {0, 1, 0}} : scene_views(setup, whole)[0];
  const std::vector<Arrow> arrows =
      (has_body_in_stream(setup) && setup.ports.empty() ? stream_arrows : port_arrows)(
          setup, bounds_of_wall(whole));
  Bounds seen = bounds_of_wall(whole, project);
  const double room = 0.035 * norm(seen.extent());
  for (const Arrow& arrow : arrows) {
    for (const Vec& end : {project(arrow.from), project(arrow.to)})
      seen.add(Bounds{end, end}.grown(room));
  }
  const auto height = static_cast<int>(
      std::clamp(kSceneWidth * seen.extent()[1] / seen.extent()[0] + 30, 150.0, 320.0));
  Canvas canvas(format, kSceneWidth, height, "");
  const DepthImage image =
      image_of(whole, project, seen, {kSceneWidth, height}, [](std::size_t) { return 0; });
  canvas.panel({{0, kSceneWidth}, {0, 1.0 * height}}, image.window());
  image.draw(canvas, std::array{kPartColour}, 0.65);
  if (setup.dimension == 2) draw_sections(canvas, setup, whole);
  for (const Arrow& arrow : arrows) draw_arrow(canvas, arrow, project, image.window());
  return canvas.finish();
}

}  // namespace knmesh::plot
