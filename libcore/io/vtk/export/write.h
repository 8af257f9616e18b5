#pragma once

#include <vtkCellData.h>
#include <vtkDataSet.h>
#include <vtkDoubleArray.h>
#include <vtkErrorCode.h>
#include <vtkNew.h>

#include "io/atomic_file.h"
#include "mesh/field.h"

namespace knmesh {

/// A vector has three components in VTK, also in 2D.
inline int vtk_components(const Field& field) {
  return field.components == 2 ? 3 : field.components;
}

/// Adds a field to the cells of a data set, as `value(cell, component)`.
template <typename Value>
void add_cell_data(const Field& field, vtkDataSet& data, Value&& value) {
  const vtkNew<vtkDoubleArray> array;
  array->SetName(field.name.c_str());
  array->SetNumberOfComponents(vtk_components(field));
  array->SetNumberOfTuples(data.GetNumberOfCells());
  array->FillValue(0);
  for (Index cell = 0; cell < data.GetNumberOfCells(); ++cell) {
    for (int c = 0; c < field.components; ++c) array->SetTypedComponent(cell, c, value(cell, c));
  }
  data.GetCellData()->AddArray(array);
}

template <typename Writer>
void write_xml(const std::filesystem::path& path, vtkDataSet& data) {
  vtkObject::GlobalWarningDisplayOff();
  AtomicFile file(path);
  const vtkNew<Writer> writer;
  writer->SetFileName(file.temporary().c_str());
  writer->SetInputData(&data);
  writer->SetHeaderTypeToUInt64();
  writer->SetCompressionLevel(1);
  if (writer->Write() == 0 || writer->GetErrorCode() != vtkErrorCode::NoError) file.fail();
  file.commit();
}

/// Escapes text for use in an XML attribute.
std::string xml_escaped(const std::string& text);

/// `make_folder_beside`, for a list in XML.
std::filesystem::path make_folder_for_xml(const std::filesystem::path& path,
                                          const std::string& suffix);

}  // namespace knmesh
