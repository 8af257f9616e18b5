#include "io/report/chart.h"

#include <fmt/format.h>

#include <cmath>

#include "io/report/html.h"

namespace knmesh::page {
namespace {

/// The plot area, in pixels from the top left.
constexpr Interval kAcross{82, 455};
constexpr Interval kUp{255, 10};
constexpr const char* kInk = "#1e5aaf";

class Axis {
 public:
  Axis(double low, double high, const Interval& pixels) : pixels_(pixels) {
    const double size = std::max(std::abs(low), std::abs(high));
    const double room = size == 0 ? 1 : std::max(0.08 * (high - low), 1e-6 * size);
    range_ = {low - room, high + room};
  }

  double operator()(double value) const {
    const double fraction = (value - range_.low) / (range_.high - range_.low);
    return std::lerp(pixels_.low, pixels_.high, std::clamp(fraction, 0.0, 1.0));
  }

  /// Round values within the range.
  [[nodiscard]] std::vector<double> ticks() const {
    const double rough = (range_.high - range_.low) / 7;
    double step = std::pow(10, std::floor(std::log10(rough)));
    step *= rough > 5 * step ? 10 : rough > 2 * step ? 5 : 2;
    std::vector<double> values;
    for (long k = std::lround(std::ceil(range_.low / step));
         static_cast<double>(k) * step <= range_.high; ++k)
      values.push_back(static_cast<double>(k) * step);
    return values;
  }

 private:
  Interval range_{};
  Interval pixels_;
};

std::string x_text(double x, double y, const std::string& text) {
  return fmt::format(R"(<text x="{:.1f}" y="{}" text-anchor="middle">{}</text>)", x, y,
                     escaped(text));
}

}  // namespace

std::string Chart::svg() const {
  Bounds box;
  for (const Point& point : points) {
    for (const double side : {-1, 1})
      box.add(Vec{point.x + side * point.x_error, point.y + side * point.y_error, 0});
  }
  if (band) box.add(Bounds{{box.low[0], band->low, 0}, {box.high[0], band->high, 0}});
  const Axis x(box.low[0], box.high[0], kAcross);
  const Axis y(box.low[1], box.high[1], kUp);
  std::string text = fmt::format(
      R"(<svg role="img" aria-label="{}" width="470" viewBox="0 0 470 305" font-size="13">)",
      escaped(y_label + " against " + x_label));
  if (band) {
    text += fmt::format(R"(<path d="M{0} {1:.1f}H{2}V{3:.1f}H{0}z" fill="#e3edfa"/>)", kAcross.low,
                        y(band->high), kAcross.high, y(band->low));
  }
  for (const double tick : y.ticks()) {
    text += fmt::format(
        R"(<path d="M{0} {1:.1f}H{2}" stroke="#ddd"/><text x="{3}" y="{1:.1f}" dy="4" text-anchor="end">{4:.8g}</text>)",
        kAcross.low, y(tick), kAcross.high, kAcross.low - 6, tick);
  }
  for (const double tick : points[0].label.empty() ? x.ticks() : std::vector<double>())
    text += x_text(x(tick), kUp.low + 18, fmt::format("{:.8g}", tick));
  if (dashed) {
    text += fmt::format(R"(<path d="M{} {:.1f}H{}" stroke="#c83c1e" stroke-dasharray="6 4"/>)",
                        kAcross.low, y(*dashed), kAcross.high);
  }
  std::string line;
  for (const Point& point : points) {
    if (!point.is_hollow) line += fmt::format("{:.1f},{:.1f} ", x(point.x), y(point.y));
    text += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="3.5" fill="{}" stroke="{}"/>)",
                        x(point.x), y(point.y), point.is_hollow ? "none" : kInk, kInk);
    if (point.y_error > 0) {
      text += fmt::format(
          R"(<path d="M{0:.1f} {1:.1f}V{2:.1f}m-6 0h12M{0:.1f} {1:.1f}m-6 0h12" stroke="#222"/>)",
          x(point.x), y(point.y - point.y_error), y(point.y + point.y_error));
    }
    if (point.x_error > 0) {
      text += fmt::format(
          R"(<path d="M{1:.1f} {0:.1f}H{2:.1f}m0-6v12M{1:.1f} {0:.1f}m0-6v12" stroke="#222"/>)",
          y(point.y), x(point.x - point.x_error), x(point.x + point.x_error));
    }
    if (!point.label.empty()) text += x_text(x(point.x), kUp.low + 18, point.label);
  }
  return text + x_text((kAcross.low + kAcross.high) / 2, kUp.low + 42, x_label) +
         fmt::format(
             R"(<polyline points="{0}" fill="none" stroke="{6}" stroke-width="1.5"/>)"
             R"(<path d="M{1} {2}V{3}H{4}" fill="none" stroke="#333"/>)"
             R"svg(<text transform="translate(13 {5}) rotate(-90)" text-anchor="middle">{7}</text></svg>)svg",
             line, kAcross.low, kUp.high, kUp.low, kAcross.high, (kUp.low + kUp.high) / 2, kInk,
             escaped(y_label));
}

}  // namespace knmesh::page
