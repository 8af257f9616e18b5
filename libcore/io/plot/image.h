#pragma once

#include <span>
#include <string>
#include <vector>

#include "io/plot/canvas.h"

namespace knmesh::plot {

/// Equal bins of a range, each with a colour. Values beyond the range take the end colours.
struct ColourScale {
  std::vector<Colour> colours;
  Interval range;
  std::string label;
  /// The step between the numbers on the colour bar. With 0 the canvas chooses it.
  double tick_step = 0;
  /// If the colours stand for categories, these names replace the numbers.
  std::vector<std::string> names = {};
  /// The least and the greatest value. The colour bar states those that lie beyond its range.
  Interval extremes = range;

  /// The index of a value's colour.
  [[nodiscard]] int bin(double value) const;
};

/// Draws a colour bar beside an image whose right edge is at `right`, in pixels.
void draw_colour_bar(Canvas& canvas, double right, Interval height, const ColourScale& scale);

/// A scale from dark blue to yellow over the bulk of `values`, ignoring a few outliers.
ColourScale sequential_scale(const std::vector<double>& values, std::string label);
/// A scale from blue through white to red, centred on the median.
ColourScale diverging_scale(const std::vector<double>& values, std::string label);
ColourScale level_scale(int levels);
/// A scale for up to four categories, numbered from 0.
ColourScale kind_scale(std::span<const std::string_view> names);

/// Lays out images of one slice: side by side if they are squarish, stacked if they are wide.
class ImagePage {
 public:
  /// `extent` is the longer side of a squarish image, in pixels.
  ImagePage(Format format, const Case& setup, const Slice& slice, int panels, double extent,
            const std::string& title);

  /// Draws the next image, with its axes and colour bar, from one value for each pixel of the
  /// slice. NaN marks a solid, and sheets are drawn as lines. Later drawing goes onto this image,
  /// in the domain's units.
  void add(const std::vector<double>& values, const ColourScale& scale, const std::string& title);

  /// Draws the contour at `level` on the last image, along the edges between pixels.
  void outline(const std::vector<double>& values, double level);

  [[nodiscard]] Canvas& canvas() { return canvas_; }
  [[nodiscard]] double pixels_per_length() const { return image_[0] / slice_.size[0]; }

 private:
  void draw_pixels(const std::vector<double>& values, const ColourScale& scale);

  const Slice& slice_;
  CaseUnits units_;
  std::vector<std::array<Point2, 2>> sheets_;
  Point2 image_;
  int columns_;
  int rows_;
  int added_ = 0;
  Canvas canvas_;
};

}  // namespace knmesh::plot
