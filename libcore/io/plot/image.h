#pragma once

#include <span>
#include <string>
#include <vector>

#include "io/plot/canvas.h"

namespace knmesh::plot {

/// Equal bins of a range, each with a colour. Values beyond the range take the end colours.
struct ColourScale {
  std::vector<Colour> colours;
  Range range;
  std::string label;
  /// Between the numbers on the colour bar; 0 lets the canvas choose.
  double tick_step = 0;
  /// If the colours stand for kinds, their names, which take the place of the numbers.
  std::vector<std::string> names = {};

  /// The position of a value's colour.
  [[nodiscard]] int bin(double value) const;
};

/// Beside an image that ends at `right`, in pixels.
void draw_colour_bar(Canvas& canvas, double right, const Range& height, const ColourScale& scale);

/// From dark blue to yellow, over the bulk of `values`: a few outliers do not wash the picture out.
ColourScale sequential_scale(const std::vector<double>& values, std::string label);
/// From blue through white to red, about the median.
ColourScale diverging_scale(const std::vector<double>& values, std::string label);
ColourScale level_scale(int levels);
/// For up to four kinds, numbered from 0.
ColourScale kind_scale(std::span<const std::string_view> names);

/// Lays out images of one slice: side by side if they are squarish, stacked if they are wide.
class ImagePage {
 public:
  /// `extent` is the longer side of a squarish image, in pixels.
  ImagePage(const std::filesystem::path& path, const Case& setup, const Slice& slice, int panels,
            double extent, const std::string& title);

  /// Draws the next image, from one value for each pixel of the slice, with its axes and colour
  /// bar. NaN stands for a solid, and sheets are drawn as lines. The canvas is left on the image,
  /// in the domain's units.
  void add(const std::vector<double>& values, const ColourScale& scale, const std::string& title);

  /// Draws the edges between pixels of the last image that lie on either side of `level`.
  void outline(const std::vector<double>& values, double level);

  [[nodiscard]] Canvas& canvas() { return canvas_; }
  [[nodiscard]] double pixels_per_length() const { return image_[0] / slice_.size[0]; }

 private:
  void draw_pixels(const std::vector<double>& values, const ColourScale& scale);

  const Slice& slice_;
  std::vector<std::array<Point2, 2>> sheets_;
  Point2 image_;
  int columns_;
  int rows_;
  int added_ = 0;
  Canvas canvas_;
};

}  // namespace knmesh::plot
