#pragma once

#include <vtkDataSet.h>
#include <vtkSmartPointer.h>

#include <filesystem>
#include <vector>

class vtkOpenFOAMReader;

namespace knmesh {

/// Another solver's results, as VTK reads them: one file, a .pvd series, or an OpenFOAM case.
/// Whatever cannot be read is an InputError.
class VtkSource {
 public:
  explicit VtkSource(const std::filesystem::path& path);
  VtkSource(const VtkSource&) = delete;
  VtkSource& operator=(const VtkSource&) = delete;
  ~VtkSource();

  [[nodiscard]] bool is_openfoam() const { return openfoam_ != nullptr; }
  /// In rising order. One file has the time 0.
  [[nodiscard]] const std::vector<double>& times() const { return times_; }
  [[nodiscard]] vtkSmartPointer<vtkDataSet> read(std::size_t instant) const;

 private:
  void open_series();
  void open_openfoam();

  std::filesystem::path path_;
  std::vector<double> times_;
  /// For each time, the files of its parts.
  std::vector<std::vector<std::filesystem::path>> files_;
  vtkSmartPointer<vtkOpenFOAMReader> openfoam_;
};

}  // namespace knmesh
