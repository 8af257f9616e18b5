#include "settings/references.h"

#include <fmt/format.h>

#include "base/parallel.h"
#include "case/drive.h"
#include "geometry/shadow.h"

namespace knmesh {
namespace {

/// The form with its rotations rounded to quarter turns, about the middle of the body.
BodyForm aligned_form(const Body& body) {
  BodyForm form = body.unturned_form;
  for (double& degrees : form.rotate) degrees = 90 * std::round(degrees / 90);
  if (form.center || form == body.unturned_form) return form;
  form.translate = form.translate + bounds_of(body.unturned_form, body.surface.get()).middle() -
                   bounds_of(form, body.surface.get()).middle();
  return form;
}

/// The axis across a wing or a plate that has fluid on both sides, in its `aligned_form`.
std::optional<int> planform_axis(const Case& setup, const Body& body) {
  if (body.solid.fluid_inside()) return {};
  const Bounds box = bounds_of(aligned_form(body), body.surface.get()).moved(-1 * setup.origin);
  Vec extent = box.extent();
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    if (body.mirrors[face])
      extent[axis] = 2 * (face % 2 == 0 ? box.high[axis] : setup.size[axis] - box.low[axis]);
    if (!body.surface && extent[axis] == 0) extent[axis] = kInfinity;
  }
  const std::optional<int> axis = thickness_axis(extent, setup.dimension);
  if (!axis) return {};
  const double slack = setup.domain().tolerance();
  const bool lies_on_face =
      (box.low[*axis] <= slack && !body.mirrors[2 * *axis]) ||
      (box.high[*axis] >= setup.size[*axis] - slack && !body.mirrors[2 * *axis + 1]);
  return lies_on_face && !setup.domain().periodic[*axis] ? std::nullopt : axis;
}

/// The shadow of the whole body in this form.
double shadow_of(const Case& setup, const Body& body, const BodyForm& form, const Vec& direction) {
  const Solid solid =
      form == body.form
          ? body.solid
          : make_body(form, body.surface, setup.domain(), {.fluid_at = setup.fluid_at}).solid;
  double area = frontal_area(solid.shape(), setup.domain(), direction);
  for (int face = 0; face < 6; ++face) {
    if (body.mirrors[face] && face / 2 != greatest_axis(direction)) area *= 2;
  }
  return area;
}

double default_area(const Case& setup, const Body& body, const Vec& stream) {
  if (const std::optional<int> axis = planform_axis(setup, body))
    return shadow_of(setup, body, aligned_form(body), as_vec(along(*axis, 1)));
  double area = shadow_of(setup, body, body.unturned_form, stream);
  const double size = std::min(norm(body.solid.shape().bounds().extent()), norm(setup.size));
  if (area > 1e-9 * std::pow(size, setup.dimension - 1)) return area;
  // A sheet along the stream, such as an open tube, has no frontal area.
  for (int axis = 0; axis < setup.dimension; ++axis)
    area = std::max(area, shadow_of(setup, body, body.unturned_form, as_vec(along(axis, 1))));
  return area;
}

}  // namespace

std::optional<int> thickness_axis(const Vec& extent, int dimension) {
  // Airfoils are up to about 30% thick, and a car is at least half as high as it is wide.
  constexpr double kMostThickness = 1.0 / 3;
  const auto sides = std::span(extent).first(dimension);
  const auto thinnest = static_cast<int>(std::ranges::min_element(sides) - sides.begin());
  for (int axis = 0; axis < dimension; ++axis) {
    if (axis != thinnest && extent[thinnest] >= (1 - 1e-6) * kMostThickness * extent[axis])
      return {};
  }
  return thinnest;
}

AreaKind area_kind(const Case& setup, const Body& body) {
  if (body.reference_area) return AreaKind::kGiven;
  const std::optional<int> axis = planform_axis(setup, body);
  const bool faces_stream = axis && *axis == greatest_axis(stream_direction(setup)) &&
                            aligned_form(body) == body.unturned_form;
  return axis && !faces_stream ? AreaKind::kPlanform : AreaKind::kFrontal;
}

std::vector<double> reference_areas(const Case& setup) {
  std::vector<double> areas(setup.bodies.size());
  if (areas.empty()) return areas;
  const Vec stream = stream_direction(setup);
  parallel_each(std::ssize(areas), [&](Index number) {
    const Body& body = setup.bodies[number];
    areas[number] = body.reference_area ? *body.reference_area : default_area(setup, body, stream);
  });
  return areas;
}

std::string describe_area(const Case& setup, const Body& body, double area) {
  constexpr std::array<std::array<std::string_view, 3>, 2> kNames{
      {{"reference length", "frontal height", "chord"},
       {"reference area", "frontal area", "planform area"}}};
  AreaKind kind = area_kind(setup, body);
  // A stored run may have based a wing's coefficients on its frontal area.
  if (kind == AreaKind::kPlanform &&
      std::abs(area / default_area(setup, body, stream_direction(setup)) - 1) > 0.01)
    kind = AreaKind::kFrontal;
  return fmt::format("the {} of {}", name_of(kind, kNames[setup.dimension - 2]),
                     setup.units().readable(area, Quantity::kArea));
}

}  // namespace knmesh
