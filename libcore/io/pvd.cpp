#include "io/pvd.h"

#include <vtkXMLUtilities.h>

#include <sstream>

#include "base/error.h"
#include "io/atomic_file.h"
#include "io/vtu.h"
#include "mesh/voxels.h"

namespace knmesh {
namespace {

std::string escaped(const std::string& text) {
  std::ostringstream result;
  vtkXMLUtilities::EncodeString(text.c_str(), VTK_ENCODING_UTF_8, result, VTK_ENCODING_UTF_8, 1);
  return result.str();
}

}  // namespace

Index write_mesh_series(const std::filesystem::path& path, const Reader& file) {
  const std::filesystem::path folder = path.stem().string() + "_frames";
  std::error_code error;
  std::filesystem::create_directory(path.parent_path() / folder, error);
  if (error)
    throw InputError("cannot make the folder {}: {}", (path.parent_path() / folder).string(),
                     error.message());

  std::string list;
  Index count = 0;
  const auto add = [&](double time, const Mesh& mesh) {
    const std::filesystem::path name = folder / fmt::format("{:04}.vtu", count++);
    write_vtu(path.parent_path() / name, mesh, {level_field(mesh)});
    list += fmt::format("    <DataSet timestep=\"{}\" file=\"{}\"/>\n",
                        time * file.flow().time_unit(), escaped(name.string()));
  };
  const double end = file.kind() == FileKind::kMap ? 0 : file.summary().time;
  const std::vector<double> times = file.frame_times();
  Voxeliser voxels(file.flow().bodies, file.mesh().grid(0));
  for (std::size_t k = 0; k < times.size() && times[k] < end; ++k)
    add(times[k], voxels.mesh(file.frame(k)));
  add(end, file.mesh());

  AtomicFile index(path);
  index.append(
      fmt::format("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n"
                  "  <Collection>\n{}  </Collection>\n</VTKFile>\n",
                  list));
  index.commit();
  return count;
}

}  // namespace knmesh
