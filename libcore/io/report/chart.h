#pragma once

#include <optional>
#include <string>
#include <vector>

#include "geometry/bounds.h"

namespace knmesh::page {

/// Points with error bars, joined by a line.
struct Chart {
  struct Point {
    double x;
    double y;
    double x_error = 0;
    double y_error = 0;
    /// A hollow point is left out of the line.
    bool is_hollow = false;
    /// If the points have labels, these replace the numbers of the x axis.
    std::string label = {};
  };

  std::string x_label;
  std::string y_label;
  std::vector<Point> points = {};
  /// A shaded range of y, and a dashed line.
  std::optional<Interval> band = {};
  std::optional<double> dashed = {};

  [[nodiscard]] std::string svg() const;
};

}  // namespace knmesh::page
