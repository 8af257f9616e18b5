#include "io/vtk/source.h"

#include <vtkAppendFilter.h>
#include <vtkDataSetReader.h>
#include <vtkDoubleArray.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkNew.h>
#include <vtkOpenFOAMReader.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLDataElement.h>
#include <vtkXMLGenericDataObjectReader.h>
#include <vtkXMLUtilities.h>

#include <map>

#include "base/error.h"
#include "base/text.h"
#include "base/text_file.h"
#include "io/vtk/checked.h"

namespace knmesh {
namespace {

namespace fs = std::filesystem;

vtkSmartPointer<vtkDataSet> with_cells(vtkDataObject* object, const fs::path& path) {
  vtkDataSet* data = vtkDataSet::SafeDownCast(object);
  if (data == nullptr || data->GetNumberOfCells() == 0)
    throw InputError("{} holds no grid with cells", path.string());
  return data;
}

vtkSmartPointer<vtkDataSet> read_file(const fs::path& path) {
  require_readable(path);
  const std::string extension = lower_case(path.extension().string());
  if (extension == ".vtk") {
    const vtkNew<vtkDataSetReader> reader;
    reader->SetFileName(path.c_str());
    reader->ReadAllScalarsOn();
    reader->ReadAllVectorsOn();
    reader->ReadAllFieldsOn();
    checked(path, [&] { reader->Update(); });
    return with_cells(reader->GetOutputDataObject(0), path);
  }
  constexpr std::array<std::string_view, 8> kXml{".vti",  ".vtr",  ".vts",  ".vtu",
                                                 ".pvti", ".pvtr", ".pvts", ".pvtu"};
  if (std::ranges::find(kXml, extension) == kXml.end()) {
    throw InputError(
        "cannot tell the format of {}; give a .vti, .vtu, .vtr, .vts, .vtk, .pvd or .h5 file, or "
        "an OpenFOAM case",
        path.string());
  }
  const vtkNew<vtkXMLGenericDataObjectReader> reader;
  reader->SetFileName(path.c_str());
  checked(path, [&] { reader->Update(); });
  return with_cells(reader->GetOutput(), path);
}

}  // namespace

VtkSource::VtkSource(const fs::path& path) : path_(path) {
  const std::string extension = lower_case(path.extension().string());
  if (fs::is_directory(path) || extension == ".foam" || extension == ".openfoam") {
    open_openfoam();
  } else if (extension == ".pvd") {
    open_series();
  } else {
    times_ = {0};
    files_ = {{path}};
  }
}

VtkSource::~VtkSource() = default;

void VtkSource::open_series() {
  require_readable(path_);
  vtkSmartPointer<vtkXMLDataElement> root;
  checked(path_, [&] {
    root.TakeReference(vtkXMLUtilities::ReadElementFromFile(path_.c_str(), VTK_ENCODING_UTF_8));
  });
  vtkXMLDataElement* list =
      root == nullptr ? nullptr : root->FindNestedElementWithName("Collection");
  std::map<double, std::vector<fs::path>> by_time;
  for (int k = 0; list != nullptr && k < list->GetNumberOfNestedElements(); ++k) {
    vtkXMLDataElement* entry = list->GetNestedElement(k);
    const char* file = entry->GetAttribute("file");
    const char* text = entry->GetAttribute("timestep");
    const std::optional<double> time = text == nullptr ? 0 : parse_number(trimmed(text));
    if (file == nullptr || !time)
      throw InputError("{}: entry {} needs a file, and a number as its timestep", path_.string(),
                       k + 1);
    by_time[*time].push_back(path_.parent_path() / file);
  }
  if (by_time.empty()) throw InputError("{} lists no data sets", path_.string());
  for (auto& [time, files] : by_time) {
    times_.push_back(time);
    files_.push_back(std::move(files));
  }
}

void VtkSource::open_openfoam() {
  const fs::path folder = fs::is_directory(path_) ? path_ : path_.parent_path();
  const fs::path control = fs::absolute(folder / "system" / "controlDict");
  if (!fs::exists(control))
    throw InputError("{} is not an OpenFOAM case: it has no system/controlDict", path_.string());
  openfoam_ = vtkSmartPointer<vtkOpenFOAMReader>::New();
  openfoam_->SetFileName(control.c_str());
  openfoam_->CreateCellToPointOff();
  checked(path_, [&] { openfoam_->UpdateInformation(); });
  vtkDoubleArray* times = openfoam_->GetTimeValues();
  for (vtkIdType k = 0; times != nullptr && k < times->GetNumberOfTuples(); ++k)
    times_.push_back(times->GetValue(k));
  if (times_.empty() || (times_.back() == 0 && fs::exists(folder / "processor0"))) {
    throw InputError("{} has no results; a decomposed case needs reconstructPar first",
                     path_.string());
  }
}

vtkSmartPointer<vtkDataSet> VtkSource::read(std::size_t instant) const {
  if (is_openfoam()) {
    checked(path_, [&] { openfoam_->UpdateTimeStep(times_[instant]); });
    vtkMultiBlockDataSet* blocks = openfoam_->GetOutput();
    return with_cells(blocks->GetNumberOfBlocks() > 0 ? blocks->GetBlock(0) : nullptr, path_);
  }
  if (files_[instant].size() == 1) return read_file(files_[instant][0]);
  const vtkNew<vtkAppendFilter> whole;
  whole->MergePointsOn();
  for (const fs::path& file : files_[instant]) whole->AddInputData(read_file(file));
  checked(path_, [&] { whole->Update(); });
  return with_cells(whole->GetOutput(), path_);
}

}  // namespace knmesh
