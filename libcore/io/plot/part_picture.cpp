#include "io/plot/part_picture.h"

#include <fmt/core.h>

#include <numeric>

#include "io/plot/canvas.h"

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
constexpr int kShades = 24;

/// A parallel projection.
struct View {
  Vec right;
  Vec up;
  const char* title;

  /// The third coordinate rises towards the eye.
  [[nodiscard]] Vec operator()(const Vec& point) const {
    return {dot(point, right), dot(point, up), dot(point, cross(right, up))};
  }
};

/// The nearest triangle at each pixel.
class DepthImage {
 public:
  explicit DepthImage(const Bounds& seen)
      : pixel_(1.12 * std::max({seen.extent()[0] / kWidth, seen.extent()[1] / kHeight,
                                1e-6 * seen.extent()[2]})),
        corner_(seen.middle() - pixel_ / 2 * Vec{kWidth, kHeight, 0}),
        depths_(std::size_t{kWidth} * kHeight, -kInfinity),
        tones_(depths_.size(), -1) {}

  [[nodiscard]] Box window() const {
    return {{corner_[0], corner_[0] + kWidth * pixel_},
            {corner_[1], corner_[1] + kHeight * pixel_}};
  }

  void add(Triangle triangle, int colour) {
    const Vec normal = normalised(vector_area(triangle));
    const double light = std::abs(dot(normal, normalised({-0.3, 0.4, 1})));
    const int tone = colour * kShades + std::min(static_cast<int>(light * kShades), kShades - 1);
    // As rows along the line of sight, through the pixels' centres.
    for (Vec& corner : triangle) {
      const Vec place = 1 / pixel_ * (corner - corner_);
      corner = {place[2], place[0] - 0.5, place[1] - 0.5};
    }
    const auto paint = [&](int column, int row, double depth) {
      const int at = row * kWidth + column;
      if (depth > depths_[at]) std::tie(depths_[at], tones_[at]) = std::pair(depth, tone);
    };
    const Bounds box = bounds_of(triangle);
    for (auto row = static_cast<int>(std::ceil(box.low[2])); row <= box.high[2]; ++row) {
      for (auto column = static_cast<int>(std::ceil(box.low[1])); column <= box.high[1]; ++column) {
        if (const auto crossing = row_crossing(triangle, column, row))
          paint(column, row, crossing->x);
      }
    }
    // A sheet that is seen from its edge covers no pixel, so it is drawn as lines, behind the rest.
    for (int k = 0; k < 3 && std::abs(normal[2]) < 0.02; ++k) {
      const Vec edge = triangle[(k + 1) % 3] - triangle[k];
      const int steps = static_cast<int>(std::hypot(edge[1], edge[2])) + 1;
      for (int step = 0; step < steps; ++step) {
        const Vec point = triangle[k] + 1.0 * step / steps * edge;
        paint(static_cast<int>(std::lround(point[1])), static_cast<int>(std::lround(point[2])),
              -1e30);
      }
    }
  }

  void draw(const Canvas& canvas) const {
    for (int row = 0; row < kHeight; ++row) {
      const int* tones = &tones_[row * kWidth];
      for (int column = 0, end = 0; column < kWidth; column = end) {
        while (end < kWidth && tones[end] == tones[column]) ++end;
        if (tones[column] < 0) continue;
        const int number = tones[column] / kShades;
        const Colour& full = number == kOpening ? kOpeningColour : kPatchColours[number];
        const auto lit = [&](int part) {
          return part * (2 * kShades + 3 * (tones[column] % kShades + 1)) / (5 * kShades);
        };
        canvas.fill({{corner_[0] + column * pixel_, corner_[0] + end * pixel_},
                     {corner_[1] + row * pixel_, corner_[1] + (row + 1) * pixel_}},
                    {lit(full.red), lit(full.green), lit(full.blue)});
      }
    }
  }

 private:
  double pixel_;
  Vec corner_;
  std::vector<double> depths_;
  std::vector<int> tones_;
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
  const auto add = [&](const Colour& colour, std::string name) {
    // A name is cut between its letters, which may take several bytes.
    std::size_t length = std::min<std::size_t>(name.size(), 28);
    while (length < name.size() && (name[length] & 0xC0) == 0x80) --length;
    name.resize(length);
    canvas.fill({{place.x.low, place.x.low + 14}, {y - 7, y + 7}}, colour);
    canvas.text({place.x.low + 22, y}, name);
    y -= 23;
  };
  if (has_openings) add(kOpeningColour, "openings, by number");
  for (const std::size_t patch : std::span(order).first(std::min(order.size(), kMostNames)))
    add(kPatchColours[patch % kPatchColours.size()], part.patches[patch]);
  if (order.size() > kMostNames)
    canvas.text({place.x.low, y}, fmt::format("and {} smaller patches", order.size() - kMostNames));
}

}  // namespace

void plot_part(const std::filesystem::path& path, const std::string& title, const Surface& part,
               std::span<const Opening> openings) {
  const std::array<View, 4> views{
      {{{1, 0, 0}, {0, 0, 1}, "From -y"},
       {{0, 1, 0}, {0, 0, 1}, "From +x"},
       {{1, 0, 0}, {0, 1, 0}, "From +z"},
       {normalised({1, -1, 0}), normalised({1, 1, 2}), "From -x, -y and +z"}}};
  std::vector<int> colours;
  for (const Surface::Facet& facet : part.facets)
    colours.push_back(facet.is_cap() ? -1 : facet.patch % static_cast<int>(kPatchColours.size()));
  for (const Opening& opening : openings) {
    for (const int facet : opening.facets) colours[facet] = kOpening;
  }
  Canvas canvas(path, 2 * kPanel[0] + kLegendWidth, 2 * kPanel[1] + 40, title);
  for (int k = 0; k < std::ssize(views); ++k) {
    const View& view = views[k];
    std::vector<Vec> seen = part.vertices;
    for (Vec& vertex : seen) vertex = view(vertex);
    DepthImage image(bounds_of(seen));
    for (std::size_t facet = 0; facet < colours.size(); ++facet) {
      if (colours[facet] >= 0)
        image.add(triangle_of(part.facets[facet].corners, seen), colours[facet]);
    }
    const Point2 corner{k % 2 * kPanel[0] + 110, (k < 2 ? kPanel[1] : 0) + 65};
    const Box window = image.window();
    canvas.panel({{corner[0], corner[0] + kWidth}, {corner[1], corner[1] + kHeight}}, window);
    image.draw(canvas);
    for (std::size_t number = 0; number < openings.size(); ++number) {
      const Vec centre = view(openings[number].centre);
      canvas.marker({centre[0], centre[1]}, kBlack);
      canvas.text({centre[0] + 8 * (window.x.high - window.x.low) / kWidth, centre[1]},
                  std::to_string(number + 1));
    }
    if (k < 3) {
      canvas.axes({kAxisNames[greatest_axis(view.right)]}, {kAxisNames[greatest_axis(view.up)]},
                  view.title);
    } else {
      const Box above{{corner[0], corner[0] + kWidth},
                      {corner[1] + kHeight, corner[1] + kHeight + 36}};
      canvas.panel(above, {{-1, 1}, {-1, 1}});
      canvas.text({0, 0}, view.title, 0.5);
    }
  }
  draw_legend(canvas, part, !openings.empty());
  canvas.commit();
}

}  // namespace knmesh::plot
