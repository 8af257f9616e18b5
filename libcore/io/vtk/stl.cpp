#include "io/vtk/stl.h"

#include <vtkCellArray.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkPoints.h>
#include <vtkSTLReader.h>

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <string>

#include "base/error.h"
#include "base/text.h"
#include "base/text_file.h"
#include "geometry/repair.h"

namespace knmesh {
namespace {

constexpr std::uintmax_t kHeaderBytes = 84;
constexpr std::uintmax_t kTriangleBytes = 50;
constexpr std::uintmax_t kMostTriangles = 100'000'000;

/// VTK's two parsers, without its guess at which one a file needs.
class StlParser : public vtkSTLReader {
 public:
  static StlParser* New() { VTK_STANDARD_NEW_BODY(StlParser); }
  using vtkSTLReader::ReadASCIISTL;
  using vtkSTLReader::ReadBinarySTL;
};

/// Where the text of an ASCII file begins, or nothing for a binary file. A binary header may begin
/// with "solid" too, but its count of triangles has a byte that no text has.
std::optional<std::size_t> text_start(const std::string& head, std::uintmax_t size,
                                      const std::string& name) {
  const bool is_text =
      std::none_of(head.begin(), head.end(), [](unsigned char letter) { return letter < '\t'; });
  if (is_text) {
    const std::size_t start =
        head.find_first_not_of(" \t\r\n", head.starts_with("\xEF\xBB\xBF") ? 3 : 0);
    if (start != std::string::npos && lower_case(head.substr(start, 5)) == "solid") return start;
    throw InputError("{} is not an STL file: {}", name,
                     size == 0 ? "it is empty" : "its text does not begin with \"solid\"");
  }
  std::uintmax_t count = 0;
  for (std::size_t k = std::min<std::size_t>(head.size(), kHeaderBytes); k > 80; --k)
    count = count << 8 | static_cast<unsigned char>(head[k - 1]);
  const std::uintmax_t present = size < kHeaderBytes ? 0 : (size - kHeaderBytes) / kTriangleBytes;
  // Some programs leave the count at 0.
  if (present == 0 || (count != present && count != 0)) {
    throw InputError(
        "{} is cut short or is not an STL file: its header gives {} triangles, but it has room for "
        "{}",
        name, count, present);
  }
  if (present > kMostTriangles)
    throw InputError("{} has {} triangles; the limit is {}", name, present, kMostTriangles);
  return {};
}

}  // namespace

std::vector<Vec> read_stl_corners(const std::filesystem::path& path) {
  require_readable(path);
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             std::fclose);
  if (!file || !std::filesystem::is_regular_file(path))
    throw InputError("cannot read {} as a file", path.string());
  std::string head(512, '\0');
  head.resize(std::fread(head.data(), 1, head.size(), file.get()));
  const std::optional<std::size_t> start =
      text_start(head, std::filesystem::file_size(path), path.string());
  std::fseek(file.get(), static_cast<long>(start.value_or(0)), SEEK_SET);

  vtkObject::GlobalWarningDisplayOff();
  const vtkNew<StlParser> parser;
  const vtkNew<vtkPoints> points;
  const vtkNew<vtkCellArray> triangles;
  parser->SetFileName(path.c_str());
  const bool read = start ? parser->ReadASCIISTL(file.get(), points, triangles)
                          : parser->ReadBinarySTL(file.get(), points, triangles);
  if (!read || points->GetNumberOfPoints() != 3 * triangles->GetNumberOfCells()) {
    throw InputError("{} is damaged or cut short after triangle {}", path.string(),
                     triangles->GetNumberOfCells());
  }
  std::vector<Vec> corners(points->GetNumberOfPoints());
  for (vtkIdType k = 0; k < std::ssize(corners); ++k) points->GetPoint(k, corners[k].data());
  return corners;
}

std::shared_ptr<const Surface> read_stl(const std::filesystem::path& path) {
  return std::make_shared<Surface>(close_surface(read_stl_corners(path), path.string()));
}

}  // namespace knmesh
