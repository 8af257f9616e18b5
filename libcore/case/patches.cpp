#include "case/patches.h"

#include <algorithm>

namespace knmesh {

Patches::Patches(const Case& setup)
    : first_wall_{kFirstPort + static_cast<int>(setup.ports.size())} {
  for (const Body& body : setup.bodies) first_wall_.push_back(size() + body.patch_count());
}

int Patches::body_of(int patch) const {
  return static_cast<int>(std::ranges::upper_bound(first_wall_, patch) - first_wall_.begin()) - 1;
}

std::vector<OpenPatch> open_patches(const Case& setup) {
  std::vector<OpenPatch> result;
  if (setup.model.fluid() != Fluid::kIncompressible) return result;
  for (const Port& port : setup.ports) {
    result.push_back({Patches::kFirstPort + static_cast<int>(result.size()), port.name,
                      port.is_inlet ? nullptr : &port.pressure, port.section->centre(),
                      port.section->normal()});
  }
  for (int number = 0; number < 2 * setup.dimension; ++number) {
    const Face& face = setup.faces[number];
    if (face.type != FaceType::kInlet && face.type != FaceType::kOutlet) continue;
    result.push_back({number, std::string(kFaceNames[number]),
                      face.type == FaceType::kInlet ? nullptr : &face.pressure,
                      setup.on_face(0.5 * setup.size, number), as_vec(inward(number))});
  }
  return result;
}

bool has_outlet(const Case& setup) {
  return std::ranges::any_of(open_patches(setup), &OpenPatch::is_outlet);
}

}  // namespace knmesh
