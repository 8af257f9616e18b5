#include "io/vtk/write.h"

#include <vtkXMLUtilities.h>

#include <sstream>

#include "base/error.h"

namespace knmesh {

std::string xml_escaped(const std::string& text) {
  std::ostringstream result;
  vtkXMLUtilities::EncodeString(text.c_str(), VTK_ENCODING_UTF_8, result, VTK_ENCODING_UTF_8, 1);
  return result.str();
}

std::filesystem::path make_folder_beside(const std::filesystem::path& path,
                                         const std::string& suffix) {
  std::filesystem::path name = path.stem().string() + suffix;
  std::error_code error;
  std::filesystem::create_directory(path.parent_path() / name, error);
  if (error)
    throw InputError("cannot make the folder {}: {}", (path.parent_path() / name).string(),
                     error.message());
  return name;
}

}  // namespace knmesh
