#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "geometry/bounds.h"
#include "sampling/slice.h"

namespace knmesh::plot {

struct Colour {
  int red;
  int green;
  int blue;
  double opacity = 1;
};

inline constexpr Colour kBlack{20, 20, 20};

/// A rectangle, either in pixels from the page's lower left corner or in a panel's own units.
struct Box {
  Interval x;
  Interval y;
};

enum class Format { kPng, kSvg };

/// Throws an InputError unless the path ends in .png or .svg.
Format format_of(const std::filesystem::path& path);

/// One page, drawn with PLplot. Text is always taken literally. Only one may exist at a time.
class Canvas {
 public:
  Canvas(Format format, double width, double height, const std::string& title);
  Canvas(const Canvas&) = delete;
  Canvas& operator=(const Canvas&) = delete;
  ~Canvas();

  /// Makes later drawing go to the part `place` of the page, which shows `window`.
  void panel(const Box& place, const Box& window);

  void fill(const Box& box, const Colour& colour) const;
  void polygon(const std::vector<Point2>& corners, const Colour& colour) const;
  void line(const std::vector<Point2>& points, const Colour& colour, double width) const;
  void marker(const Point2& point, const Colour& colour) const;
  /// `align` is 0 for text that starts at the point, and 0.5 for text centred on it.
  void text(const Point2& point, const std::string& text, double align = 0) const;

  /// The panel's frame, numbered ticks and labels.
  void axes(const std::string& x_label, const std::string& y_label, const std::string& title) const;
  /// Draws a colour bar's frame, with numbers every `step`, or at automatic steps if that is 0.
  void bar_axis(double step) const;
  /// Writes above the panel's left edge.
  void bar_label(const std::string& label) const;

  /// Finishes the page, and returns the bytes of its file.
  std::string finish();

 private:
  void select(const Colour& colour, double width) const;

  double width_;
  double height_;
  Point2 pixel_{1, 1};
  char* bytes_ = nullptr;
  std::size_t size_ = 0;
  int stream_ = -1;
};

}  // namespace knmesh::plot
