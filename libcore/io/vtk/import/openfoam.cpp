#include "io/vtk/import/openfoam.h"

#include <vtkDoubleArray.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkOpenFOAMReader.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "base/error.h"
#include "base/text.h"
#include "checks/checks.h"
#include "io/atomic_file.h"
#include "io/vtk/checked.h"

namespace knmesh {
namespace {

namespace fs = std::filesystem;

/// Turns each `#includeEtc "file"` into spaces. Such a file lies in OpenFOAM's installation, and
/// holds boundary conditions, which are not needed here.
void blank_etc_includes(std::string& text) {
  for (std::size_t start = 0; (start = text.find("#includeEtc", start)) != std::string::npos;) {
    const std::size_t end = text.find('"', text.find('"', start) + 1);
    if (end == std::string::npos || end < start) return;
    for (; start <= end; ++start) text[start] = text[start] == '\n' ? '\n' : ' ';
  }
}

void copy_for_vtk(const fs::path& entry, const fs::path& folder) {
  const fs::path copy = folder / entry.filename();
  if (fs::is_directory(entry)) {
    fs::create_directory(copy);
    for (const fs::path& inner : fs::directory_iterator(entry)) copy_for_vtk(inner, copy);
    return;
  }
  std::ifstream file(entry, std::ios::binary);
  std::string text{std::istreambuf_iterator<char>(file), {}};
  blank_etc_includes(text);
  std::ofstream(copy, std::ios::binary) << text;
}

/// Fills a `folder` with symbolic links to the entries of a case. The files of one time are copied
/// instead, and edited so that VTK can read them.
void link_case(const fs::path& original, double time, const fs::path& folder) {
  for (const fs::path& entry : fs::directory_iterator(original)) {
    if (fs::is_directory(entry) && parse_number(entry.filename().string()) == time) {
      copy_for_vtk(entry, folder);
    } else {
      fs::create_symlink(entry, folder / entry.filename());
    }
  }
}

}  // namespace

OpenFoamCase::OpenFoamCase(const fs::path& path, std::vector<std::string> fields)
    : path_(path),
      folder_(fs::is_directory(path) ? fs::absolute(path) : fs::absolute(path).parent_path()),
      fields_(std::move(fields)) {
  if (!fs::exists(folder_ / "system" / "controlDict"))
    throw InputError("{} is not an OpenFOAM case: it has no system/controlDict", path_.string());
  const auto has_mesh = [](const fs::path& entry) { return fs::exists(entry / "polyMesh"); };
  if (std::none_of(fs::directory_iterator(folder_), {}, has_mesh)) {
    throw InputError(
        "{} has no polyMesh folder; mesh and solve the case first, or run reconstructParMesh",
        path_.string());
  }
  reader_ = open(folder_);
  if (times().empty() || (times().back() == 0 && (fs::exists(folder_ / "processor0") ||
                                                  last_decomposed_time(folder_) > 0))) {
    throw InputError("{} has no results; a decomposed case needs reconstructPar first",
                     path_.string());
  }
}

OpenFoamCase::~OpenFoamCase() = default;

vtkSmartPointer<vtkOpenFOAMReader> OpenFoamCase::open(const fs::path& folder) const {
  auto reader = vtkSmartPointer<vtkOpenFOAMReader>::New();
  reader->SetFileName((folder / "system" / "controlDict").c_str());
  reader->CreateCellToPointOff();
  reader->SetSkipZeroTime(false);
  checked(path_, [&] { reader->UpdateInformation(); });
  return reader;
}

std::vector<double> OpenFoamCase::times() const {
  vtkDoubleArray* values = reader_->GetTimeValues();
  std::vector<double> all;
  for (vtkIdType k = 0; values != nullptr && k < values->GetNumberOfTuples(); ++k)
    all.push_back(values->GetValue(k));
  return all;
}

Warnings OpenFoamCase::warnings() const {
  return check_reconstructed(folder_, path_.string(), times().back());
}

Pieces OpenFoamCase::read(double time) const {
  // Only the first time can hold directives, since users write it and OpenFOAM writes the others.
  if (time != times().front()) return read(*reader_, time);
  const TemporaryFolder copy;
  link_case(folder_, time, copy.path());
  try {
    return read(*open(copy.path()), time);
  } catch (const InputError& error) {
    throw InputError("{}", replaced(error.what(), copy.path().string(), folder_.string()));
  }
}

Pieces OpenFoamCase::read(vtkOpenFOAMReader& reader, double time) const {
  // The reader lists the fields of the time that it was last set to.
  checked(path_, [&] {
    reader.SetTimeValue(time);
    reader.SetRefresh();
    reader.UpdateInformation();
  });
  std::vector<std::string> listed(reader.GetNumberOfCellArrays());
  for (int k = 0; k < std::ssize(listed); ++k) listed[k] = reader.GetCellArrayName(k);
  const bool has_all = std::ranges::all_of(
      fields_, [&](const std::string& name) { return std::ranges::count(listed, name) > 0; });
  for (const std::string& name : listed)
    reader.SetCellArrayStatus(name.c_str(), !has_all || std::ranges::count(fields_, name) > 0);

  checked(path_, [&] { reader.UpdateTimeStep(time); });
  vtkMultiBlockDataSet* blocks = reader.GetOutput();
  vtkDataSet* grid =
      blocks->GetNumberOfBlocks() > 0 ? vtkDataSet::SafeDownCast(blocks->GetBlock(0)) : nullptr;
  if (grid == nullptr || grid->GetNumberOfCells() == 0)
    throw InputError("{} holds no grid with cells", path_.string());
  return {grid};
}

}  // namespace knmesh
