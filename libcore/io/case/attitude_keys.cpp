#include "io/case/keys.h"

#include "case/drive.h"

namespace knmesh {

Attitude::Attitude(const Section& root, const Case& setup)
    : flow_(root.section("flow")), origin_(setup.origin) {
  if (setup.angle == 0 && setup.yaw == 0) return;
  if (root.has("port")) {
    flow_.reject(setup.angle != 0 ? "angle" : "yaw",
                 "is for bodies in a stream that enters through a face of the domain; with a "
                 "[[port]], use the body's rotate");
  }
  const std::array<Vec, 3> axes = wind_axes(setup);
  turns_ = {setup.angle * pitch_axis(axes), setup.yaw * axes[1]};
  for (int face = 0; face < 6; ++face) {
    for (const int k : {0, 1}) {
      if (!setup.faces[face].is_symmetry ||
          norm(cross(turns_[k], as_vec(inward(face)))) <= 1e-9 * norm(turns_[k]))
        continue;
      flow_.reject(k == 0 ? "angle" : "yaw",
                   fmt::format("would turn the bodies out of the plane of symmetry at {}; run the "
                               "whole model",
                               kFaceNames[face]));
    }
  }
}

void Attitude::turn(BodyForm& form, Vec& pivot) {
  if (form.fluid_inside) return;
  centre_ = centre_.value_or(pivot);
  for (const Vec& turn : turns_) {
    form = turned_form(form, turn, origin_ + *centre_);
    pivot = turned_point(pivot, turn, *centre_);
  }
}

void Attitude::check() const {
  for (const int k : {0, 1}) {
    if (turns_[k] != Vec{} && !centre_)
      flow_.reject(k == 0 ? "angle" : "yaw", "needs a [[body]] with the fluid around it");
  }
}

}  // namespace knmesh
