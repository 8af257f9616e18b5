#include "case/fitted_domain.h"

#include "base/text.h"
#include "case/body_keys.h"

namespace knmesh {
namespace {

/// From the keys that have a component for each axis, and else 3.
int dimension_of(const Section& root, const Section& body) {
  const Section domain = root.section("domain");
  const bool flat =
      std::ranges::any_of(root.sections("port"),
                          [](const Section& port) { return port.entries("near") == 2; }) ||
      domain.entries("origin") == 2 || domain.entries("fluid_at") == 2 ||
      body.entries("size") == 2 || body.entries("translate") == 2 ||
      (body.entries("center") == 2 && !body.has("length")) ||
      lower_case(root.section("model").text("lattice").value_or("")).starts_with("d2");
  return flat ? 2 : 3;
}

/// The fewest cells of the uniform grid that are whole cells of the coarsest level too.
int common_cells(const Section& root, double resolution) {
  const double ratio = root.section("mesh").positive("base").value_or(resolution / 2) / resolution;
  for (int cells = 1; cells <= 100; ++cells) {
    if (std::abs(cells * ratio - std::round(cells * ratio)) < 1e-9) return cells;
  }
  return 1;
}

}  // namespace

void fit_domain(toml::table& table, const Section& root, const SurfaceLoader& load) {
  const Section domain = root.section("domain");
  if (domain.has("size")) return;
  Case setup;
  Bounds bounds;
  const std::vector<Section> bodies = root.sections("body");
  for (int k = 0; k < std::ssize(bodies); ++k) {
    if (!bodies[k].flag("fluid_inside").value_or(false)) continue;
    setup.dimension = dimension_of(root, bodies[k]);
    const BodyForm form = read_form(bodies[k], setup);
    if (form.shape == ShapeKind::kCylinder && form.size[2] == 0 && setup.dimension == 3)
      bodies[k].reject("length", "must be given if domain.size is not");
    bounds.add(bounds_of(form, load_surface(bodies[k], form, k, load).get()));
  }
  if (bounds.low[0] > bounds.high[0]) return;

  domain.require("resolution");
  root.section("flow").require("length");
  const double resolution = domain.positive("resolution").value_or(1);
  const double step = root.section("flow").positive("length").value_or(1) / resolution *
                      common_cells(root, resolution);
  const std::optional<Vec> given = domain.vector("origin", setup.dimension);
  toml::array origin;
  toml::array size;
  for (int axis = 0; axis < setup.dimension; ++axis) {
    const bool low_named = root.section("boundary").has(kFaceNames[2 * axis]);
    const bool high_named = root.section("boundary").has(kFaceNames[2 * axis + 1]);
    const double low = given.value_or(bounds.low)[axis];
    const double extent = bounds.high[axis] - low;
    if (extent < 0) domain.reject("origin", "lies beyond the body that the domain is fitted to");
    // The slack is for a part that single precision has rounded.
    const double steps = high_named && (low_named || given) ? std::floor(extent / step + 1e-4)
                                                            : std::ceil(extent / step - 1e-4);
    const double length = std::max(steps, 1.0) * step;
    const double share_below = given || (low_named && !high_named) ? 0
                               : high_named && !low_named          ? 1
                                                                   : 0.5;
    origin.push_back(low - share_below * (length - extent));
    size.push_back(length);
  }
  table["domain"].as_table()->insert("origin", std::move(origin));
  table["domain"].as_table()->insert("size", std::move(size));
}

}  // namespace knmesh
