#include "io/vtk/export/formats.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <vtkImageData.h>
#include <vtkXMLImageDataWriter.h>

#include <cmath>
#include <set>

#include "base/fingerprint.h"
#include "base/memory.h"
#include "io/vtk/export/write.h"
#include "mesh/boxes.h"

namespace knmesh {
namespace {

/// Writes one box of cells, with the values that `value(field, cell, component)` returns.
template <typename Value>
void write_image(const std::filesystem::path& path, const Grid& grid, const CellBox& box,
                 const std::vector<Field>& fields, Value&& value) {
  const vtkNew<vtkImageData> image;
  const Cell size{box.high[0] - box.low[0], box.high[1] - box.low[1], box.high[2] - box.low[2]};
  image->SetOrigin((grid.origin + grid.spacing * as_vec(box.low)).data());
  image->SetSpacing(grid.spacing, grid.spacing, grid.spacing);
  image->SetDimensions(size[0] + 1, size[1] + 1, grid.dimension == 3 ? size[2] + 1 : 1);
  for (const Field& field : fields) {
    add_cell_data(field, *image, [&](Index k, int component) {
      const Cell step{static_cast<int>(k % size[0]), static_cast<int>(k / size[0] % size[1]),
                      static_cast<int>(k / size[0] / size[1])};
      return value(field, shifted(box.low, step), component);
    });
  }
  write_xml<vtkXMLImageDataWriter>(path, *image);
}

/// The mean of a component over the fluid in a cell, or NaN if the cell is solid.
double mean_in(const Mesh& mesh, const Field& field, int level, const Cell& cell, int component) {
  if (const Index leaf = mesh.find(level, cell); leaf != kAbsent) return field.at(leaf, component);
  if (mesh.solids(level).find(cell) != kAbsent) return std::nan("");
  double sum = 0;
  int count = 0;
  for (int which = 0; which < mesh.grid(level).children(); ++which) {
    const double value = mean_in(mesh, field, level + 1, child_of(cell, which), component);
    if (std::isnan(value)) continue;
    sum += value;
    ++count;
  }
  return count > 0 ? sum / count : std::nan("");
}

std::vector<CellBox> boxes_of_level(const Mesh& mesh, int level) {
  if (level == 0) return {{{}, mesh.grid(0).cells}};
  return boxes_of(children(mesh.splits()[level - 1], mesh.dimension()));
}

}  // namespace

void write_vti(const std::filesystem::path& path, const Grid& grid, const Mesh& mesh,
               const std::vector<Field>& fields) {
  double values = 0;
  for (const Field& field : fields) values += vtk_components(field);
  require_memory(8 * values * grid.cell_count(), "an image of that resolution");
  write_image(path, grid, {{}, grid.cells}, fields,
              [&](const Field& field, const Cell& cell, int component) {
                const Index leaf = mesh.leaf_at(grid.centre(cell)).index;
                return leaf == kAbsent ? std::nan("") : field.at(leaf, component);
              });
}

Index write_vthb(const std::filesystem::path& path, const Mesh& mesh,
                 const std::vector<Field>& fields) {
  const std::filesystem::path folder = make_folder_for_xml(path, "_boxes");
  // File names hold a hash of the contents, so older output is valid until its list is replaced.
  Fingerprint fingerprint;
  for (int level = 0; level < mesh.levels(); ++level)
    fingerprint.add(mesh.leaves(level).cells().spans());
  fingerprint.add(mesh.grid(0).origin);
  for (const Field& field : fields) fingerprint.add(field.values);
  const auto hash = static_cast<std::uint64_t>(fingerprint.value());

  const bool planar = mesh.dimension() == 2;
  std::set<std::filesystem::path> names;
  std::string list;
  for (int level = 0; level <= mesh.finest_used_level(); ++level) {
    list += fmt::format("    <Block level=\"{0}\" spacing=\"{1} {1} {1}\">\n", level,
                        mesh.grid(level).spacing);
    int number = 0;
    for (const CellBox& box : boxes_of_level(mesh, level)) {
      const std::string name = fmt::format("box-{:013x}-{}-{}.vti", hash, level, number);
      write_image(path.parent_path() / folder / name, mesh.grid(level), box, fields,
                  [&](const Field& field, const Cell& cell, int component) {
                    return mean_in(mesh, field, level, cell, component);
                  });
      list += fmt::format(
          "      <DataSet index=\"{}\" amr_box=\"{} {} {} {} {} {}\" file=\"{}\"/>\n", number++,
          box.low[0], box.high[0] - 1, box.low[1], box.high[1] - 1, box.low[2],
          planar ? -1 : box.high[2] - 1, xml_escaped((folder / name).string()));
      names.insert(name);
    }
    list += "    </Block>\n";
  }
  write_file(
      path,
      fmt::format("<?xml version=\"1.0\"?>\n<VTKFile type=\"vtkOverlappingAMR\" version=\"1.1\">\n"
                  "  <vtkOverlappingAMR origin=\"{}\" grid_description=\"{}\">\n{}  "
                  "</vtkOverlappingAMR>\n</VTKFile>\n",
                  fmt::join(mesh.grid(0).origin, " "), planar ? "XY" : "XYZ", list));
  for (const auto& entry : std::filesystem::directory_iterator(path.parent_path() / folder)) {
    const std::filesystem::path name = entry.path().filename();
    if (name.string().starts_with("box-") && name.extension() == ".vti" && !names.contains(name))
      std::filesystem::remove(entry.path());
  }
  return std::ssize(names);
}

}  // namespace knmesh
