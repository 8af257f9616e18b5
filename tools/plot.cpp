#include "base/error.h"
#include "base/text.h"
#include "common/report.h"
#include "io/plot/pictures.h"

using namespace knmesh;

namespace {

enum class View { kFlow, kSensors, kLevels };
constexpr std::array<std::string_view, 3> kViewNames{"flow", "sensors", "levels"};

View view_of(const std::string& name, FileKind kind) {
  if (!name.empty()) return static_cast<View>(choose(name, kViewNames, "--show"));
  if (kind == FileKind::kMap) return View::kLevels;
  return kind == FileKind::kSensors ? View::kSensors : View::kFlow;
}

Plane plane_of(const std::string& text, const Case& flow) {
  if (text.empty()) return {2, flow.size[2] / 2};
  if (flow.dimension == 2) throw InputError("--slice is for 3D files, and this one is 2D");
  constexpr std::array<std::string_view, 3> kAxes{"x", "y", "z"};
  const std::vector<std::string_view> parts = split(text, '=');
  const int axis = choose(trimmed(parts[0]), kAxes, "the axis of --slice");
  if (parts.size() == 1) return {axis, flow.size[axis] / 2};
  const double position = parse_number(trimmed(parts[1])).value_or(-1);
  if (parts.size() > 2 || position < 0 || position > flow.size[axis]) {
    throw InputError("--slice {}: the position must be a number from 0 to {:g}", text,
                     flow.size[axis]);
  }
  return {axis, position};
}

}  // namespace

int main(int argc, char** argv) {
  Tool tool("knmesh-plot",
            "Draw a knmesh file: a run's flow, the four sensors side by side, or a map's levels.",
            "knmesh-plot refined.h5 -o mesh.png --show levels --slice y=0.25");
  std::filesystem::path path;
  std::filesystem::path output;
  std::string show;
  std::string slice;
  tool.input("file", path, "Any knmesh file, or - to read its path from standard input");
  tool.output(output, "The picture to write (.png or .svg)");
  tool.option("--show", show, "VIEW", "flow, sensors or levels (default: by the kind of file)");
  tool.option("--slice", slice, "AXIS[=X]", "The plane to draw in 3D (default: the middle of z)");

  return tool.run(argc, argv, [&] {
    Reader file(path);
    file.relabel(tool.overrides());
    const Plane plane = plane_of(slice, file.flow());
    switch (view_of(show, file.kind())) {
      case View::kFlow:
        file.require_run();
        plot::plot_flow(output, file, plane);
        break;
      case View::kSensors:
        file.require({FileKind::kSensors});
        plot::plot_sensors(output, file, plane);
        break;
      case View::kLevels:
        plot::plot_levels(output, file, plane);
        break;
    }
    Report().print(tool, output);
    return kDone;
  });
}
