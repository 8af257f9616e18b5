#include "io/plot/canvas.h"

#include <plplot.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <numbers>

#include "base/error.h"
#include "base/text.h"

namespace knmesh::plot {
namespace {

constexpr double kLetterHeight = 4.0;  // Millimetres, at 72 pixels to the inch.

/// Escapes '#', which begins PLplot's markup, and turns control characters into spaces.
std::string literal(const std::string& text) {
  std::string result;
  for (const char letter : text) {
    if (letter == '#') result += '#';
    result += letter >= 0 && letter < ' ' ? ' ' : letter;
  }
  return result;
}

/// Checks for a device, since PLplot would prompt on standard input if it were missing.
void require_device(std::string_view device) {
  std::array<const char*, 128> descriptions{};
  std::array<const char*, 128> names{};
  const char** description_list = descriptions.data();
  const char** name_list = names.data();
  int count = names.size();
  plgDevs(&description_list, &name_list, &count);
  if (std::find(names.begin(), names.begin() + count, device) == names.begin() + count) {
    throw RunError("PLplot has no {} driver; install plplot-driver-cairo", device);
  }
}

void format_tick(PLINT /*axis*/, PLFLT value, char* label, PLINT length, PLPointer window) {
  const Interval& range = *static_cast<Interval*>(window);
  const bool is_zero = std::abs(value) < 1e-9 * (range.high - range.low);
  *fmt::format_to_n(label, length - 1, "{:.{}g}", is_zero ? 0 : value,
                    1 + digits_for(value, range.high - range.low))
       .out = '\0';
}

/// Draws a box with PLplot's options, one axis at a time so that each knows its own range.
void draw_box(const char* x_options, const char* y_options, double y_step) {
  Box window{};
  plgvpw(&window.x.low, &window.x.high, &window.y.low, &window.y.high);
  plslabelfunc(format_tick, &window.x);
  plbox(x_options, 0, 0, "", 0, 0);
  plslabelfunc(format_tick, &window.y);
  plbox("", 0, 0, y_options, y_step, 0);
  plslabelfunc(nullptr, nullptr);
}

void trace(decltype(plline) draw, const std::vector<Point2>& points) {
  std::vector<double> x;
  std::vector<double> y;
  for (const Point2& point : points) {
    x.push_back(point[0]);
    y.push_back(point[1]);
  }
  draw(static_cast<int>(points.size()), x.data(), y.data());
}

}  // namespace

Format format_of(const std::filesystem::path& path) {
  const std::string extension = lower_case(path.extension().string());
  if (extension != ".png" && extension != ".svg") {
    throw InputError("cannot tell the picture format from the name {}; end it in .png or .svg",
                     path.string());
  }
  return extension == ".png" ? Format::kPng : Format::kSvg;
}

Canvas::Canvas(Format format, double width, double height, const std::string& title)
    : width_(std::round(width)), height_(std::round(height)) {
  const std::string device = format == Format::kPng ? "pngcairo" : "svgcairo";
  require_device(device);
  // PLplot does not report failed writes, so it draws into memory.
  std::FILE* memory = open_memstream(&bytes_, &size_);
  if (memory == nullptr) throw std::bad_alloc();
  plmkstrm(&stream_);
  plsdev(device.c_str());
  plsfile(memory);
  plspage(72, 72, static_cast<int>(width_), static_cast<int>(height_), 0, 0);
  plscolbg(255, 255, 255);
  plinit();
  pladv(0);
  plsmaj(1.5, 1);
  panel({{0, width_}, {0, height_}}, {{0, width_}, {0, height_}});
  plschr(kLetterHeight, 1.15);
  text({width_ / 2, height_ - 24}, title, 0.5);
  plschr(kLetterHeight, 1);
}

Canvas::~Canvas() {
  if (stream_ >= 0) plend1();
  std::free(bytes_);
}

void Canvas::select(const Colour& colour, double width) const {
  plsstrm(stream_);
  plscol0a(1, colour.red, colour.green, colour.blue, colour.opacity);
  plcol0(1);
  plwidth(width);
}

void Canvas::panel(const Box& place, const Box& window) {
  plvpor(place.x.low / width_, place.x.high / width_, place.y.low / height_,
         place.y.high / height_);
  plwind(window.x.low, window.x.high, window.y.low, window.y.high);
  pixel_ = {(window.x.high - window.x.low) / (place.x.high - place.x.low),
            (window.y.high - window.y.low) / (place.y.high - place.y.low)};
}

void Canvas::fill(const Box& box, const Colour& colour) const {
  select(colour, 1);
  const std::array<double, 4> x{box.x.low, box.x.high, box.x.high, box.x.low};
  const std::array<double, 4> y{box.y.low, box.y.low, box.y.high, box.y.high};
  plfill(4, x.data(), y.data());
}

void Canvas::polygon(const std::vector<Point2>& corners, const Colour& colour) const {
  select(colour, 1);
  trace(plfill, corners);
}

void Canvas::line(const std::vector<Point2>& points, const Colour& colour, double width) const {
  select(colour, width);
  trace(plline, points);
}

void Canvas::marker(const Point2& point, const Colour& colour) const {
  constexpr int kSides = 16;
  constexpr double kRadius = 4;
  std::vector<Point2> circle;
  for (int k = 0; k <= kSides; ++k) {
    const double angle = 2 * std::numbers::pi * k / kSides;
    circle.push_back({point[0] + kRadius * pixel_[0] * std::cos(angle),
                      point[1] + kRadius * pixel_[1] * std::sin(angle)});
  }
  line(circle, colour, 1.5);
}

void Canvas::text(const Point2& point, const std::string& text, double align) const {
  select(kBlack, 1);
  plptex(point[0], point[1], 1, 0, align, literal(text).c_str());
}

void Canvas::axes(const std::string& x_label, const std::string& y_label,
                  const std::string& title) const {
  select(kBlack, 1);
  draw_box("bcinto", "bcintvo", 0);
  plmtex("b", 3.6, 0.5, 0.5, literal(x_label).c_str());
  // Geographic coordinates and small lengths have long numbers, so the label moves further out.
  Box window{};
  plgvpw(&window.x.low, &window.x.high, &window.y.low, &window.y.high);
  plmtex("l",
         digits_for(window.y.high, window.y.high - window.y.low) > 6 ||
                 window.y.high - window.y.low < 0.02
             ? 6.3
             : 5,
         0.5, 0.5, literal(y_label).c_str());
  plmtex("t", 1.6, 0.5, 0.5, literal(title).c_str());
}

void Canvas::bar_axis(double step) const {
  select(kBlack, 1);
  draw_box("bc", "bcmtvo", step);
}

void Canvas::bar_label(const std::string& label) const {
  select(kBlack, 1);
  plmtex("t", 1.6, 0, 0, literal(label).c_str());
}

std::string Canvas::finish() {
  plend1();  // This also closes the memory stream.
  stream_ = -1;
  return {bytes_, size_};
}

}  // namespace knmesh::plot
