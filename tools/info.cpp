#include <fmt/ranges.h>

#include "base/error.h"
#include "base/text.h"
#include "common/report.h"
#include "geometry/openings.h"
#include "io/atomic_file.h"
#include "io/parts/part_file.h"
#include "io/plot/pictures.h"

using namespace knmesh;

namespace {

/// The text report lists at most this many openings. The JSON lists them all.
constexpr std::size_t kListedOpenings = 20;

void describe_stored(const Reader& file, const std::filesystem::path& path, Report& report) {
  const Case& setup = file.setup();
  const std::string kind(name_of(file.kind(), kFileKindNames));
  report.set("kind", kind);
  report.set("format_version", Index{file.format_version()});
  report.set("knmesh_version", file.writer_version());
  report.set("name", setup.name);
  report.set("dimension", Index{setup.dimension});
  report.set("origin", std::vector(setup.origin.begin(), setup.origin.begin() + setup.dimension));
  report.set("size", std::vector(setup.size.begin(), setup.size.begin() + setup.dimension));
  report.say("{}: kind {}, format version {}, written by knmesh {}", path.string(), kind,
             file.format_version(), file.writer_version());
  report.say("case {}: size {}{}, {}", setup.title(),
             setup.units().after(format_point(setup.size, setup.dimension), Quantity::kLength),
             setup.origin == Vec{} ? "" : " from " + setup.place(Vec{}), describe(setup.model));
  if (file.kind() == FileKind::kMap) {
    report.add_map(setup, file.mesh(), file.rule());
  } else {
    report.add_run(setup, file.mesh(), file.summary(), file.records(), file.mesh_history());
    report.say(fmt::format("fields: {}", fmt::join(file.field_names(), ", ")));
  }
  report.say(fmt::format("history:\n  {}", fmt::join(file.history(), "\n  ")));
  report.set("fields", file.field_names());
  report.set("history", file.history());
  report.set("case", setup.text);
}

void add_openings(const Surface& part, const std::vector<Opening>& openings, Report& report) {
  const double size = norm(bounds_of(part.vertices).extent());
  std::vector<Report::Entry> entries;
  report.say(openings.empty() ? "no openings" : "openings, the largest first:");
  for (const auto& [centre, normal, area, patch, facets] : openings) {
    entries.push_back({patch < 0 ? "" : part.patches[patch],
                       {{"area", area}},
                       {{"center", centre}, {"normal", normal}}});
    if (entries.size() > kListedOpenings) continue;
    report.say("  {:2}  {} at {}, normal {}, area {:.4g}", entries.size(),
               patch < 0 ? "open end" : fmt::format("flat cap of '{}'", part.patches[patch]),
               format_point(centre, 3, size), format_point(normal, 3, 1e3), area);
  }
  if (entries.size() > kListedOpenings)
    report.say("  and {} more, which --json lists", entries.size() - kListedOpenings);
  report.set("openings", std::move(entries));
}

void describe_part(const std::vector<std::filesystem::path>& files,
                   const std::filesystem::path& picture, Report& report) {
  const plot::Format format = picture.empty() ? plot::Format() : plot::format_of(picture);
  const TriangleSoup soup = read_soup(files);
  const std::shared_ptr<const Surface> part = surface_of(soup, files);
  const Bounds bounds = bounds_of(part->vertices);
  const double size = norm(bounds.extent());
  report.set("kind", std::string("part"));
  report.set("triangles", std::ssize(soup.facets));
  report.set("bounds", std::vector{bounds.low, bounds.high});
  std::string title = files[0].filename().string();
  if (files.size() > 1) title += fmt::format(" and {} more", files.size() - 1);
  report.say("{}: {} triangles", title, soup.facets.size());
  if (soup.unit > 0) {
    report.set("unit", std::string("m"));
    report.say("the file is drawn in units of {:g} m, and all figures here are in metres",
               soup.unit);
  }
  if (soup.is_section) report.say("the file is an airfoil, which is extruded along z by its chord");
  report.say("bounds from {} to {}, size {}", format_point(bounds.low, 3, size),
             format_point(bounds.high, 3, size), format_point(bounds.extent(), 3));

  // Interpret the part as a body in a free stream, with room all around it.
  const Domain room{{{}, {3 * size, 3 * size, 3 * size}}, {}, bounds.low - Vec{size, size, size}};
  const std::string repairs =
      describe_repairs(part->repairs, make_body({ShapeKind::kStl}, part, room, {}).findings);
  report.say(repairs.empty() ? "the surface is closed and needs no repair" : "repairs: " + repairs);
  report.set("repairs", repairs);

  const std::vector<double> areas = patch_areas(*part);
  std::vector<Report::Entry> patches;
  report.say("patches:");
  for (std::size_t k = 0; k < areas.size(); ++k) {
    patches.push_back({part->patches[k], {{"area", areas[k]}}});
    report.say("  {}, area {:.4g}", part->patches[k], areas[k]);
  }
  report.set("patches", std::move(patches));
  const std::vector<Opening> openings = find_openings(*part);
  add_openings(*part, openings, report);
  if (!picture.empty()) {
    const auto shown = std::span(openings).first(std::min(openings.size(), kListedOpenings));
    write_file(picture, plot::plot_part(format, title, *part, shown));
  }
}

}  // namespace

int main(int argc, char** argv) {
  Tool tool(
      "knmesh-info",
      "Show the contents and the history of a knmesh file, and verify its checksums.\n"
      "For a part (a geometry file: STL, OBJ, PLY, VTP, STEP or .dat), show its triangle count,\n"
      "bounding box, patches and openings.",
      "knmesh-info part.stl -o part.png");
  std::filesystem::path path;
  std::vector<std::filesystem::path> files;
  std::filesystem::path picture;
  bool case_only = false;
  tool.input("file", path, "A knmesh file or a part");
  tool.more_inputs("more", files, "Further geometry files that belong to the same part");
  tool.flag("--case", case_only, "Print only the stored case, as TOML");
  tool.output(picture, "Plot a part, with its patches and openings (.png or .svg)", false);

  return tool.run(argc, argv, [&] {
    Report report;
    if (is_part_file(path)) {
      if (case_only || !tool.overrides().empty())
        throw InputError("{} is a geometry file, so --case and --set do not apply to it",
                         path.string());
      files.insert(files.begin(), path);
      describe_part(files, picture, report);
    } else {
      Reader file(path, /*check_all=*/!case_only);
      if (!files.empty())
        throw InputError(
            "several files can be given only if they are the geometry files of one part");
      if (!picture.empty())
        throw InputError("-o plots only geometry files; use knmesh-plot to plot {}", path.string());
      file.relabel(tool.overrides());
      if (case_only && !tool.json()) {
        fmt::print("{}", file.setup().text);
        return kDone;
      }
      describe_stored(file, path, report);
      tool.warn(file.warnings().value_or(Warnings()));
    }
    report.print(tool, picture);
    return kDone;
  });
}
