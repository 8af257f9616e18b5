#include "io/vtk/export/formats.h"

#include "io/vtk/export/write.h"
#include "mesh/voxels.h"

namespace knmesh {

Index write_mesh_series(const std::filesystem::path& path, const Reader& file) {
  const std::filesystem::path folder = make_folder_for_xml(path, "_frames");
  std::string list;
  Index count = 0;
  const auto add = [&](double time, const Mesh& mesh) {
    const std::filesystem::path name = folder / fmt::format("{:04}.vtu", count++);
    write_vtu(path.parent_path() / name, mesh, {level_field(mesh)});
    list += fmt::format("    <DataSet timestep=\"{}\" file=\"{}\"/>\n",
                        time * file.setup().time_unit(), xml_escaped(name.string()));
  };
  const double end = file.kind() == FileKind::kMap ? 0 : file.summary().time;
  const std::vector<double> times = file.frame_times();
  Voxeliser voxels(file.setup().bodies, file.mesh().grid(0));
  for (std::size_t k = 0; k < times.size() && times[k] < end; ++k)
    add(times[k], voxels.mesh(file.frame(k)));
  add(end, file.mesh());

  write_file(path,
             fmt::format("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n"
                         "  <Collection>\n{}  </Collection>\n</VTKFile>\n",
                         list));
  return count;
}

}  // namespace knmesh
