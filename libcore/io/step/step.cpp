#include "io/step/step.h"

#include <BRepBndLib.hxx>
#include <BRepGProp.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <GProp_GProps.hxx>
#include <Interface_Check.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Poly_Triangulation.hxx>
#include <STEPControl_Reader.hxx>
#include <StepBasic_Product.hxx>
#include <StepBasic_ProductDefinition.hxx>
#include <StepBasic_ProductDefinitionFormation.hxx>
#include <StepData_StepModel.hxx>
#include <StepRepr_RepresentationItem.hxx>
#include <StepShape_ConnectedFaceSet.hxx>
#include <StepShape_Face.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Face.hxx>
#include <TopoDS_Iterator.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>

#include <map>
#include <sstream>

#include "base/error.h"
#include "base/text.h"
#include "base/text_file.h"
#include "physics/quantities.h"

namespace knmesh {
namespace {

/// OpenCASCADE converts every file to millimetres.
constexpr double kMillimetre = 1e-3;

/// The names that a file gives its shapes. Copies of a shape in an assembly share its name.
using Names = std::map<const TopoDS_TShape*, std::string>;

void require_whole(const STEPControl_Reader& reader, const std::string& name) {
  const auto model = reader.StepModel();
  const auto& check = model->GlobalCheck();
  for (int k = 1; k <= check->NbFails(); ++k) {
    const std::string fault = check->CFail(k);
    if (fault.starts_with("Unresolved") || fault.find("syntax") != std::string::npos)
      throw InputError("{} is a damaged STEP file: {}; export it again", name, fault);
  }
}

/// OpenCASCADE leaves out a face that it cannot build, and the hole would be capped.
void require_all_faces(const STEPControl_Reader& reader, const std::string& name) {
  const auto model = reader.StepModel();
  const auto process = reader.WS()->TransferReader()->TransientProcess();
  for (int number = 1; number <= model->NbEntities(); ++number) {
    const auto* shell = dynamic_cast<const StepShape_ConnectedFaceSet*>(model->Value(number).get());
    if (shell == nullptr || !shell->CfsFaces()) continue;
    int lost = 0;
    for (int k = 1; k <= shell->NbCfsFaces(); ++k) {
      const auto face = shell->CfsFacesValue(k);
      lost += !face || TransferBRep::ShapeResult(process, face).IsNull() ? 1 : 0;
    }
    if (lost == 0 || lost == shell->NbCfsFaces()) continue;
    throw InputError(
        "{} is a damaged STEP file: {} of the {} faces of a shell cannot be built; export it again",
        name, lost, shell->NbCfsFaces());
  }
}

/// The length in metres of the file's first unit, or 0 if it has none.
double unit_of_file(STEPControl_Reader& reader) {
  NCollection_Sequence<TCollection_AsciiString> lengths;
  NCollection_Sequence<TCollection_AsciiString> angles;
  NCollection_Sequence<TCollection_AsciiString> solid_angles;
  reader.FileUnits(lengths, angles, solid_angles);
  if (lengths.IsEmpty()) return 0;
  const std::string unit = "1 " + lower_case(lengths.First().ToCString());
  return is_quantity(unit, Quantity::kLength) ? parse_quantity(unit, Quantity::kLength, "") : 1;
}

Names names_of(const STEPControl_Reader& reader, const std::string& file) {
  const auto model = reader.StepModel();
  const auto process = reader.WS()->TransferReader()->TransientProcess();
  Names names;
  for (int number = 1; number <= model->NbEntities(); ++number) {
    const auto entity = model->Value(number);
    const auto* item = dynamic_cast<const StepRepr_RepresentationItem*>(entity.get());
    const auto* product = dynamic_cast<const StepBasic_ProductDefinition*>(entity.get());
    if (item == nullptr && product == nullptr) continue;
    const TopoDS_Shape shape = TransferBRep::ShapeResult(process, entity);
    if (shape.IsNull()) continue;
    opencascade::handle<TCollection_HAsciiString> text;
    if (item != nullptr) text = item->Name();
    if (product != nullptr && product->Formation() && product->Formation()->OfProduct())
      text = product->Formation()->OfProduct()->Name();
    const std::string name(trimmed(truncated(text ? text->ToCString() : "", 200)));
    if (name.empty() || lower_case(name) == "none") continue;
    // A solid is often named after the last step of its drawing, so its product's name is better.
    if (product != nullptr || !names.contains(shape.TShape().get()))
      names[shape.TShape().get()] = decoded_text(name, file);
  }
  return names;
}

/// The distance that a triangle may lie from its face.
double deflection_for(const TopoDS_Shape& shape, double tolerance) {
  // All usual tolerances share one surface, so that a study can go on at another.
  const double accuracy = std::min(std::pow(10, std::floor(std::log10(tolerance) + 1e-9)), 0.01);
  GProp_GProps volume;
  GProp_GProps surface;
  BRepGProp::VolumeProperties(shape, volume, /*OnlyClosed=*/true);
  BRepGProp::SurfaceProperties(shape, surface);
  Bnd_Box box;
  BRepBndLib::Add(shape, box);
  const double diagonal = std::sqrt(box.SquareExtent());
  // This is the diameter of a pipe, whose pressure drop is then too high by 0.27 times the
  // accuracy. The limits are for sheets and for wires.
  const double width = 4 * std::abs(volume.Mass()) / surface.Mass();
  return accuracy / 20 * (width > 0 ? std::clamp(width, diagonal / 20, diagonal) : diagonal / 4);
}

class FaceCollector {
 public:
  FaceCollector(Names names, double scale) : names_(std::move(names)), scale_(scale) {}

  /// Adds either the faces of solids, or all the others.
  void add(const TopoDS_Shape& shape, std::string name, bool of_solids) {
    if (const auto own = names_.find(shape.TShape().get()); own != names_.end()) name = own->second;
    const bool is_solid = shape.ShapeType() == TopAbs_SOLID;
    if (shape.ShapeType() == TopAbs_FACE && !of_solids) add_face(TopoDS::Face(shape), name);
    if (shape.ShapeType() >= TopAbs_FACE || (is_solid && !of_solids)) return;
    for (TopoDS_Iterator child(shape); child.More(); child.Next())
      add(child.Value(), name, of_solids && !is_solid);
    if (is_solid) soup.solid_ends.push_back(soup.facets.size());
  }

  TriangleSoup soup;
  /// The area of the faces that have no triangles, in the shape's units.
  double lost_area = 0;

 private:
  void add_face(const TopoDS_Face& face, const std::string& name) {
    TopLoc_Location place;
    const auto& mesh = BRep_Tool::Triangulation(face, place);
    if (!mesh) {
      GProp_GProps surface;
      BRepGProp::SurfaceProperties(face, surface);
      lost_area += std::abs(surface.Mass());
      return;
    }
    const auto [patch, is_new] = patches_.try_emplace(name, patches_.size());
    if (is_new) soup.patches.push_back(name);
    const int first = static_cast<int>(soup.vertices.size()) - 1;
    for (int node = 1; node <= mesh->NbNodes(); ++node) {
      const gp_Pnt point = mesh->Node(node).Transformed(place.Transformation());
      soup.vertices.push_back(scale_ * Vec{point.X(), point.Y(), point.Z()});
    }
    for (int number = 1; number <= mesh->NbTriangles(); ++number) {
      Corners corners{};
      mesh->Triangle(number).Get(corners[0], corners[1], corners[2]);
      if (face.Orientation() == TopAbs_REVERSED) std::swap(corners[1], corners[2]);
      for (int& corner : corners) corner += first;
      soup.facets.push_back({corners, patch->second});
    }
  }

  Names names_;
  double scale_;
  std::map<std::string, int> patches_;
};

TriangleSoup triangulate_step(const std::string& bytes, const std::string& name, double tolerance) {
  // The angle, in radians, that one triangle may span on a small fillet or hole.
  constexpr double kMostAngle = 0.5;
  STEPControl_Reader reader;
  std::istringstream stream(bytes);
  if (reader.ReadStream("part", stream) != IFSelect_RetDone)
    throw InputError("{} is a damaged STEP file: its syntax is wrong; export it again", name);
  require_whole(reader, name);
  reader.TransferRoots();
  require_all_faces(reader, name);
  const TopoDS_Shape shape = reader.OneShape();
  if (shape.IsNull() || !TopExp_Explorer(shape, TopAbs_FACE).More()) {
    throw InputError("{} is a STEP file without faces; export the part as a solid or as surfaces",
                     name);
  }
  const BRepMesh_IncrementalMesh mesher(shape, deflection_for(shape, tolerance), false, kMostAngle);
  const double unit = unit_of_file(reader);
  FaceCollector faces(names_of(reader, name), unit > 0 ? kMillimetre : 1);
  for (const bool of_solids : {true, false}) faces.add(shape, "", of_solids);
  GProp_GProps surface;
  if (faces.lost_area > 0) BRepGProp::SurfaceProperties(shape, surface);
  // A sliver is closed like any crack.
  if (faces.lost_area > 1e-3 * surface.Mass()) {
    throw InputError(
        "{} has faces that cannot be triangulated, with {:.2g}% of its area; repair the part, or "
        "export it as STL",
        name, 100 * faces.lost_area / surface.Mass());
  }
  faces.soup.unit = unit;
  return std::move(faces.soup);
}

}  // namespace

TriangleSoup parse_step(const std::string& bytes, const std::string& name, double tolerance) {
  if (bytes.find("END-ISO-10303-21") == std::string::npos)
    throw InputError("{} is truncated: a STEP file ends with END-ISO-10303-21", name);
  if (const std::size_t first = bytes.find("DOCUMENT_FILE"); first != std::string::npos) {
    const std::string data =
        lower_case(std::string_view(bytes).substr(std::min(bytes.find("DATA;"), first)));
    if (data.find(".stp'") != std::string::npos || data.find(".step'") != std::string::npos)
      throw InputError("{} is an assembly whose parts are in other files; export it as one file",
                       name);
  }
  // OpenCASCADE would print on standard output.
  Message::DefaultMessenger()->ChangePrinters().Clear();
  try {
    return triangulate_step(bytes, name, tolerance);
  } catch (const Standard_Failure& failure) {
    std::ostringstream cause;
    cause << failure;
    throw InputError("{} is a STEP file that OpenCASCADE cannot read: {}", name, cause.str());
  }
}

}  // namespace knmesh
