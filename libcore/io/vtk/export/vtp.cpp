#include "io/vtk/export/formats.h"

#include <vtkCellArray.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>
#include <vtkXMLPolyDataWriter.h>

#include "io/vtk/export/write.h"

namespace knmesh {
namespace {

void add_pieces(const WallMesh::Vertices& vertices, const Domain& domain, vtkPolyData& data) {
  const vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  for (const Vec& point : vertices.points) points->InsertNextPoint((domain.origin + point).data());
  data.SetPoints(points);
  const vtkNew<vtkCellArray> cells;
  for (const std::vector<Index>& corners : vertices.of_piece) {
    cells->InsertNextCell(static_cast<int>(corners.size()));
    for (const Index corner : corners) cells->InsertCellPoint(corner);
  }
  if (domain.dimension() == 2) {
    data.SetLines(cells);
  } else {
    data.SetPolys(cells);
  }
}

void add_point_data(const Field& field, const std::vector<double>& values, vtkPolyData& data) {
  const vtkNew<vtkDoubleArray> array;
  array->SetName(field.name.c_str());
  array->SetNumberOfComponents(field.components);
  for (const double value : values) array->InsertNextValue(value);
  data.GetPointData()->AddArray(array);
}

}  // namespace

void write_vtp(const std::filesystem::path& path, const Domain& domain, const WallMesh& wall,
               const std::vector<Field>& fields) {
  const vtkNew<vtkPolyData> data;
  const WallMesh::Vertices vertices = wall.vertices(domain.tolerance());
  add_pieces(vertices, domain, *data);
  for (const Field& field : fields) {
    add_cell_data(field, *data, [&](Index piece, int c) { return field.at(piece, c); });
    add_point_data(field, wall.on_vertices(vertices, field.values), *data);
  }
  add_cell_data({"body", 1, {}}, *data, [&](Index k, int) { return wall.pieces[k].wall; });
  add_cell_data({"area", 1, {}}, *data, [&](Index k, int) { return wall.pieces[k].area; });
  add_cell_data({"normal", 3, {}}, *data, [&](Index k, int c) { return wall.pieces[k].normal[c]; });
  write_xml<vtkXMLPolyDataWriter>(path, *data);
}

}  // namespace knmesh
