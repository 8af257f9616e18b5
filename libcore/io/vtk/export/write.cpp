#include "io/vtk/export/write.h"

#include <vtkXMLUtilities.h>

#include <bit>
#include <sstream>

#include "base/error.h"
#include "base/text.h"
#include "io/free_name.h"

namespace knmesh {

namespace {

bool fits_in_xml(const std::string& text) {
  int awaited = 0;
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    const int ones = std::countl_one(byte);
    if ((ones == 1) != (awaited > 0) || ones > 4) return false;
    if (byte < ' ' && letter != '\n' && letter != '\r' && letter != '\t') return false;
    awaited = ones == 1 ? awaited - 1 : std::max(ones - 1, 0);
  }
  return awaited == 0;
}

}  // namespace

std::string xml_escaped(const std::string& text) {
  std::ostringstream result;
  vtkXMLUtilities::EncodeString(text.c_str(), VTK_ENCODING_UTF_8, result, VTK_ENCODING_UTF_8, 1);
  // A parser turns these into spaces within an attribute.
  return replaced(replaced(replaced(result.str(), "\n", "&#10;"), "\r", "&#13;"), "\t", "&#9;");
}

std::filesystem::path make_folder_for_xml(const std::filesystem::path& path,
                                          const std::string& suffix) {
  if (!fits_in_xml(path.stem().string())) {
    throw InputError(
        "cannot write {}: XML cannot hold a name with control characters, or one that is not UTF-8",
        path.string());
  }
  return make_folder_beside(path, suffix, xml_escaped);
}

}  // namespace knmesh
