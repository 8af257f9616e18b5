#include "io/plot/pictures.h"

#include <fmt/format.h>

#include <numeric>

#include "base/text.h"
#include "io/plot/depth_image.h"

namespace knmesh::plot {
namespace {

// In pixels.
constexpr int kWidth = 520;
constexpr int kHeight = 380;
constexpr Point2 kPanel{kWidth + 130, kHeight + 105};
constexpr double kLegendWidth = 270;

constexpr std::array<Colour, 10> kPatchColours{{{150, 180, 215},
                                                {240, 175, 90},
                                                {125, 195, 130},
                                                {190, 155, 215},
                                                {235, 215, 105},
                                                {110, 205, 205},
                                                {235, 160, 185},
                                                {185, 150, 120},
                                                {170, 200, 80},
                                                {185, 185, 185}}};
constexpr Colour kOpeningColour{225, 45, 35};
constexpr int kOpening = kPatchColours.size();

struct View {
  Projection project;
  const char* title;
};

void draw_legend(Canvas& canvas, const Surface& part, bool has_openings) {
  constexpr std::size_t kMostNames = 36;
  const std::vector<double> areas = patch_areas(part);
  std::vector<std::size_t> order(areas.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t patch) { return -areas[patch]; });
  const Box place{{2 * kPanel[0], 2 * kPanel[0] + kLegendWidth}, {0, 2 * kPanel[1]}};
  canvas.panel(place, place);
  double y = place.y.high - 50;
  const auto add = [&](const Colour& colour, std::string_view name) {
    canvas.fill({{place.x.low, place.x.low + 14}, {y - 7, y + 7}}, colour);
    canvas.text({place.x.low + 22, y}, std::string(truncated(name, 28)));
    y -= 23;
  };
  if (has_openings) add(kOpeningColour, "openings, by number");
  for (const std::size_t patch : std::span(order).first(std::min(order.size(), kMostNames)))
    add(kPatchColours[patch % kPatchColours.size()], part.patches[patch]);
  if (order.size() > kMostNames)
    canvas.text({place.x.low, y}, fmt::format("and {} smaller patches", order.size() - kMostNames));
}

}  // namespace

std::string plot_part(Format format, const std::string& title, const Surface& part,
                      std::span<const Opening> openings) {
  const std::array<View, 4> views{
      {{{{1, 0, 0}, {0, 0, 1}}, "From -y"},
       {{{0, 1, 0}, {0, 0, 1}}, "From +x"},
       {{{1, 0, 0}, {0, 1, 0}}, "From +z"},
       {{normalised({1, -1, 0}), normalised({1, 1, 2})}, "From -x, -y and +z"}}};
  std::vector<Colour> palette(kPatchColours.begin(), kPatchColours.end());
  palette.push_back(kOpeningColour);
  std::vector<int> colours;
  colours.reserve(part.facets.size());
  for (const Surface::Facet& facet : part.facets)
    colours.push_back(facet.is_cap() ? -1 : facet.patch % static_cast<int>(kPatchColours.size()));
  for (const Opening& opening : openings) {
    for (const int facet : opening.facets) colours[facet] = kOpening;
  }
  Canvas canvas(format, 2 * kPanel[0] + kLegendWidth, 2 * kPanel[1] + 40, title);
  for (int k = 0; k < std::ssize(views); ++k) {
    const View& view = views[k];
    std::vector<Vec> seen = part.vertices;
    for (Vec& vertex : seen) vertex = view.project(vertex);
    DepthImage image(bounds_of(seen), kWidth, kHeight);
    for (std::size_t facet = 0; facet < colours.size(); ++facet) {
      if (colours[facet] >= 0)
        image.add(triangle_of(part.facets[facet].corners, seen), colours[facet]);
    }
    const Point2 corner{k % 2 * kPanel[0] + 110, (k < 2 ? kPanel[1] : 0) + 65};
    const Box window = image.window();
    canvas.panel({{corner[0], corner[0] + kWidth}, {corner[1], corner[1] + kHeight}}, window);
    image.draw(canvas, palette, 0.6);
    for (std::size_t number = 0; number < openings.size(); ++number) {
      const Vec centre = view.project(openings[number].centre);
      canvas.marker({centre[0], centre[1]}, kBlack);
      canvas.text({centre[0] + 8 * (window.x.high - window.x.low) / kWidth, centre[1]},
                  std::to_string(number + 1));
    }
    if (k < 3) {
      canvas.axes({kAxisNames[greatest_axis(view.project.right)]},
                  {kAxisNames[greatest_axis(view.project.up)]}, view.title);
    } else {
      const Box above{{corner[0], corner[0] + kWidth},
                      {corner[1] + kHeight, corner[1] + kHeight + 36}};
      canvas.panel(above, {{-1, 1}, {-1, 1}});
      canvas.text({0, 0}, view.title, 0.5);
    }
  }
  draw_legend(canvas, part, !openings.empty());
  return canvas.finish();
}

}  // namespace knmesh::plot
