#include "io/case/keys.h"

#include <algorithm>

namespace knmesh {
namespace {

std::vector<std::string_view> keys_of(FaceType type) {
  std::vector<std::string_view> keys{"type", "sponge", "sponge_reynolds", "wall_buffer"};
  if (type == FaceType::kWall) keys.insert(keys.end(), {"velocity", "wall_function"});
  if (type == FaceType::kSlip) keys.emplace_back("absorbing");
  if (type == FaceType::kInlet) {
    keys.insert(keys.end(),
                {"velocity", "method", "turbulence_intensity", "turbulence_length", "far_field"});
  }
  if (type == FaceType::kOutlet) keys.insert(keys.end(), {"pressure", "density", "method"});
  return keys;
}

void check_far_field(const Section& section, const Face& face, const Case& setup) {
  if (setup.dimension == 2) section.reject("far_field", "needs a 3D domain");
  if (face.inlet != InletMethod::kBounceBack || face.turbulence.intensity > 0 ||
      !std::ranges::all_of(face.velocity, &Formula::is_constant)) {
    section.reject("far_field",
                   "needs a constant, uniform velocity without turbulence, and the inlet's default "
                   "method, \"bounce-back\"");
  }
}

/// A plane of symmetry is a slip wall that absorbs nothing.
Face face_of_type(const Section& section, std::string_view key) {
  constexpr std::array<std::string_view, 6> kTypes{kFaceTypeNames[0], kFaceTypeNames[1],
                                                   kFaceTypeNames[2], kFaceTypeNames[3],
                                                   kFaceTypeNames[4], "symmetry"};
  const int type = section.choice(key, kTypes, 0);
  Face face;
  face.is_symmetry = type == std::ssize(kFaceTypeNames);
  face.type = face.is_symmetry ? FaceType::kSlip : static_cast<FaceType>(type);
  if (face.is_symmetry) face.absorbing = false;
  return face;
}

Face read_face(const Section& boundary, int number, const Case& setup) {
  const std::string_view name = kFaceNames[number];
  if (boundary.has_text(name)) {
    Face face = face_of_type(boundary, name);
    if (face.type == FaceType::kInlet)
      boundary.reject(name, R"(needs a velocity: write { type = "inlet", velocity = [...] })");
    return face;
  }
  const Section section = boundary.section(name);
  Face face = face_of_type(section, "type");
  if (face.is_symmetry) section.allow({"type", "wall_buffer"});
  const std::vector<std::string_view> keys = keys_of(face.type);
  for (const std::string_view key :
       {"velocity", "pressure", "density", "method", "absorbing", "wall_function",
        "turbulence_intensity", "turbulence_length", "far_field"}) {
    if (section.has(key) && std::count(keys.begin(), keys.end(), key) == 0) {
      section.reject(key, fmt::format("has no meaning on a face of type {}",
                                      name_of(face.type, kFaceTypeNames)));
    }
  }
  section.allow(keys);
  const Variables variables = setup.space_time_variables();
  face.velocity = section.formulas("velocity", setup.dimension, variables);
  face.pressure = section.pressure(variables);
  if (face.type == FaceType::kInlet) {
    section.require("velocity");
    face.inlet = section.choice("method", kInletMethodNames, face.inlet);
    face.turbulence = read_inlet_turbulence(section, setup);
    if (face.turbulence.intensity > 0 && face.inlet != InletMethod::kBounceBack)
      section.reject("turbulence_intensity", "needs the inlet's default method, \"bounce-back\"");
    face.far_field = section.flag("far_field").value_or(false);
    if (face.far_field) check_far_field(section, face, setup);
  } else {
    face.outlet = section.choice("method", kOutletMethodNames, face.outlet);
  }
  face.sponge = section.non_negative("sponge").value_or(face.sponge);
  if (face.sponge > setup.size[number / 2]) section.reject("sponge", "is wider than the domain");
  face.sponge_reynolds = section.positive("sponge_reynolds").value_or(face.sponge_reynolds);
  face.wall_function = read_wall_function(section, setup.model);
  if (!face.is_symmetry) face.absorbing = section.flag("absorbing");
  face.wall_buffer = section.whole("wall_buffer", 0, kMostWallBuffer);
  return face;
}

}  // namespace

void read_boundary(const Section& boundary, Case& setup) {
  boundary.allow(kFaceNames);
  for (int face = 0; face < 6; ++face) {
    if (!boundary.has(kFaceNames[face])) continue;
    if (face >= 2 * setup.dimension)
      boundary.reject(kFaceNames[face], "is not a face of a 2D domain");
    setup.faces[face] = read_face(boundary, face, setup);
  }
  const FaceSet periodic = faces_of(setup, FaceType::kPeriodic);
  for (int face = 0; face < 6; ++face) {
    const int opposite = face ^ 1;
    if (periodic[face] && !periodic[opposite]) {
      boundary.reject(kFaceNames[face],
                      fmt::format("is periodic, so {} must be too", kFaceNames[opposite]));
    }
  }
}

}  // namespace knmesh
