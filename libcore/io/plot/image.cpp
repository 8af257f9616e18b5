#include "io/plot/image.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "results/sensor_scores.h"

namespace knmesh::plot {
namespace {

// Margins in pixels.
constexpr double kLeft = 80;
constexpr double kRight = 110;
constexpr double kBottom = 60;
constexpr double kTop = 38;
constexpr double kHeading = 42;
constexpr double kLeastPageWidth = 720;

constexpr int kShades = 64;
constexpr Colour kSolid{150, 150, 150};

std::vector<Colour> blend(const std::vector<Colour>& anchors, int count) {
  std::vector<Colour> colours;
  for (int k = 0; k < count; ++k) {
    const double position = static_cast<double>(anchors.size() - 1) * k / std::max(count - 1, 1);
    const std::size_t first = std::min(static_cast<std::size_t>(position), anchors.size() - 2);
    const auto mix = [&](int Colour::*part) {
      return static_cast<int>(std::lerp(anchors[first].*part, anchors[first + 1].*part,
                                        position - static_cast<double>(first)));
    };
    colours.push_back({mix(&Colour::red), mix(&Colour::green), mix(&Colour::blue)});
  }
  return colours;
}

/// Widens a range that is too narrow to draw.
Interval widened(Interval range) {
  const double size = std::max(std::abs(range.low), std::abs(range.high));
  if (range.high - range.low > 1e-4 * size) return range;
  const double margin = size > 0 ? 0.01 * size : 1;
  return {range.low - margin, range.high + margin};
}

bool is_wide(const Slice& slice) { return slice.size[0] > 1.8 * slice.size[1]; }

int columns_for(const Slice& slice, int panels) {
  if (is_wide(slice)) return 1;
  return panels > 4 && panels % 2 == 0 ? panels / 2 : panels;
}

Point2 image_size(const Slice& slice, double extent) {
  const double aspect = slice.size[0] / slice.size[1];
  const double longer = is_wide(slice) ? std::max(extent, std::min(300 * aspect, 1200.0)) : extent;
  // A very thin domain is stretched, so that its axis can be read.
  const double shorter = std::max(longer / std::max(aspect, 1 / aspect), 150.0);
  return aspect >= 1 ? Point2{longer, shorter} : Point2{shorter, longer};
}

}  // namespace

ColourScale sequential_scale(const std::vector<double>& values, std::string label) {
  const std::vector<Colour> anchors{
      {60, 10, 90}, {58, 80, 140}, {35, 145, 140}, {100, 200, 95}, {250, 230, 45}};
  return {blend(anchors, kShades),
          widened({quantile(values, 0.002), quantile(values, 0.998)}),
          std::move(label),
          0,
          {},
          {quantile(values, 0), quantile(values, 1)}};
}

ColourScale diverging_scale(const std::vector<double>& values, std::string label) {
  const std::vector<Colour> anchors{
      {30, 80, 160}, {130, 175, 215}, {247, 247, 247}, {235, 150, 120}, {170, 25, 40}};
  const double middle = quantile(values, 0.5);
  const double reach = std::max(quantile(values, 0.99) - middle, middle - quantile(values, 0.01));
  return {blend(anchors, kShades),
          widened({middle - reach, middle + reach}),
          std::move(label),
          0,
          {},
          {quantile(values, 0), quantile(values, 1)}};
}

ColourScale level_scale(int levels) {
  const std::vector<Colour> anchors{{250, 245, 215}, {130, 200, 190}, {45, 105, 175}};
  return {blend(anchors, levels), {-0.5, levels - 0.5}, "level", 1};
}

ColourScale kind_scale(std::span<const std::string_view> names) {
  std::vector<Colour> colours{{150, 195, 230}, {215, 95, 40}, {40, 140, 90}, {245, 220, 110}};
  colours.resize(names.size());
  return {colours,
          {-0.5, static_cast<double>(names.size()) - 0.5},
          "",
          0,
          {names.begin(), names.end()}};
}

int ColourScale::bin(double value) const {
  const auto bins = static_cast<double>(colours.size());
  return static_cast<int>(
      std::clamp((value - range.low) / (range.high - range.low) * bins, 0.0, bins - 1));
}

void draw_colour_bar(Canvas& canvas, double right, Interval height, const ColourScale& scale) {
  constexpr double kArrowRoom = 28;
  const double bin =
      (scale.range.high - scale.range.low) / static_cast<double>(scale.colours.size());
  const Box place{{right + 16, right + kRight}, height};
  canvas.panel(place, place);
  canvas.bar_label(scale.label);
  const auto add_arrow = [&](double& end, double sense, const Colour& colour, double extreme) {
    end -= sense * kArrowRoom;
    canvas.polygon({{right + 16, end}, {right + 32, end}, {right + 24, end + sense * 26}}, colour);
    canvas.text({right + 37, end + sense * 21},
                std::abs(extreme) >= 1e3 && std::abs(extreme) < 1e6
                    ? fmt::format("{:.0f}", extreme)
                    : fmt::format("{:.{}g}", extreme, std::abs(extreme) < 0.01 ? 2 : 3));
  };
  if (scale.extremes.high > scale.range.high + bin)
    add_arrow(height.high, 1, scale.colours.back(), scale.extremes.high);
  if (scale.extremes.low < scale.range.low - bin)
    add_arrow(height.low, -1, scale.colours.front(), scale.extremes.low);
  canvas.panel({{right + 16, right + 32}, height}, {{0, 1}, scale.range});
  double low = scale.range.low;
  for (const Colour& colour : scale.colours) {
    canvas.fill({{0, 1}, {low, scale.range.high}}, colour);
    low += bin;
  }
  if (scale.names.empty()) return canvas.bar_axis(scale.tick_step);
  canvas.panel({{right + 38, right + kRight}, height}, {{0, 1}, scale.range});
  for (int k = 0; k < std::ssize(scale.names); ++k) canvas.text({0, 1.0 * k}, scale.names[k]);
}

ImagePage::ImagePage(Format format, const Case& setup, const Slice& slice, int panels,
                     double extent, const std::string& title)
    : slice_(slice),
      units_(setup.units()),
      sheets_(sheet_sections(slice, setup)),
      image_(image_size(slice, extent)),
      columns_(columns_for(slice, panels)),
      rows_(panels / columns_),
      canvas_(format, std::max(columns_ * (kLeft + image_[0] + kRight), kLeastPageWidth),
              (title.empty() ? 0 : kHeading) + rows_ * (kBottom + image_[1] + kTop), title) {}

void ImagePage::add(const std::vector<double>& values, const ColourScale& scale,
                    const std::string& title) {
  const int row = rows_ - 1 - added_ / columns_;
  const double width = kLeft + image_[0] + kRight;
  const double left =
      std::max(kLeastPageWidth - columns_ * width, 0.0) / 2 + added_ % columns_ * width + kLeft;
  const double bottom = row * (kBottom + image_[1] + kTop) + kBottom;
  const Interval height{bottom, bottom + image_[1]};
  ++added_;

  const double right = left + image_[0];
  draw_colour_bar(canvas_, right, height, scale);

  canvas_.panel({{left, right}, height}, {{slice_.origin[0], slice_.origin[0] + slice_.size[0]},
                                          {slice_.origin[1], slice_.origin[1] + slice_.size[1]}});
  draw_pixels(values, scale);
  for (const auto& [from, to] : sheets_) canvas_.line({from, to}, kSolid, 2.5);
  const auto label = [&](int side) {
    return units_.label(std::string{kAxisNames[slice_.axes[side]]}, Quantity::kLength);
  };
  canvas_.axes(label(0), label(1), title);
}

void ImagePage::outline(const std::vector<double>& values, double level) {
  const auto [width, height] = slice_.pixels;
  const auto corner = [&](int column, int row) {
    return Point2{slice_.origin[0] + column * slice_.size[0] / slice_.pixels[0],
                  slice_.origin[1] + row * slice_.size[1] / slice_.pixels[1]};
  };
  for (int row = 0; row < height; ++row) {
    for (int column = 0; column < width; ++column) {
      const double* here = &values[Index{row} * width + column];
      const auto parts = [&](double other) { return (*here - level) * (other - level) < 0; };
      if (column > 0 && parts(here[-1]))
        canvas_.line({corner(column, row), corner(column, row + 1)}, kBlack, 1);
      if (row > 0 && parts(here[-width]))
        canvas_.line({corner(column, row), corner(column + 1, row)}, kBlack, 1);
    }
  }
}

// Equal neighbouring pixels, and equal rows, are merged to keep an SVG small.
void ImagePage::draw_pixels(const std::vector<double>& values, const ColourScale& scale) {
  std::vector<int> bins(values.size());
  std::transform(values.begin(), values.end(), bins.begin(),
                 [&](double value) { return std::isnan(value) ? -1 : scale.bin(value); });
  const auto [width, height] = slice_.pixels;
  const Point2 pixel{slice_.size[0] / width, slice_.size[1] / height};
  for (int row = 0, top = 0; row < height; row = top) {
    const int* first = &bins[Index{row} * width];
    while (top < height && std::equal(first, first + width, &bins[Index{top} * width])) ++top;
    for (int column = 0, end = 0; column < width; column = end) {
      while (end < width && first[end] == first[column]) ++end;
      const auto [x, y] = slice_.origin;
      canvas_.fill(
          {{x + column * pixel[0], x + end * pixel[0]}, {y + row * pixel[1], y + top * pixel[1]}},
          first[column] < 0 ? kSolid : scale.colours[first[column]]);
    }
  }
}

}  // namespace knmesh::plot
