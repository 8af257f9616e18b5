#include "io/case/keys.h"

#include <fmt/format.h>

#include "base/text.h"
#include "settings/fitted_domain.h"

namespace knmesh {
namespace {

/// Infers the dimension from the keys that have a component for each axis. The default is 3.
int fitted_dimension(const Section& root, const Section& body) {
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

/// The smallest number of uniform cells that spans a whole number of coarsest cells.
int common_cells(const Section& root, double resolution) {
  const double ratio = root.section("mesh").positive("base").value_or(resolution / 2) / resolution;
  for (int cells = 1; cells <= 100; ++cells) {
    if (std::abs(cells * ratio - std::round(cells * ratio)) < 1e-9) return cells;
  }
  return 1;
}

}  // namespace

int dimension_of(const Section& root) {
  if (const int sides = root.section("domain").entries("size"); sides > 0) return sides;
  for (const Section& body : root.sections("body")) {
    if (body.flag("fluid_inside").value_or(false)) return fitted_dimension(root, body);
  }
  return 3;
}

void read_domain(const Section& domain, Case& setup) {
  domain.allow({"origin", "export_origin", "size", "resolution", "fluid_at"});
  const std::vector<double> size = domain.positives("size");
  if (size.size() != 2 && size.size() != 3) domain.reject("size", "must have two or three entries");
  setup.dimension = static_cast<int>(size.size());
  std::copy(size.begin(), size.end(), setup.size.begin());
  setup.origin = domain.vector("origin", setup.dimension).value_or(Vec{});
  if (norm(setup.origin) > 1e9 * std::ranges::min(size))
    domain.reject("origin",
                  "is so large compared with domain.size that double precision cannot resolve the "
                  "cell positions");
  setup.export_origin = domain.vector("export_origin", setup.dimension);
  domain.require("resolution");
  setup.resolution = *domain.positive("resolution");
  if (domain.has("fluid_at")) setup.fluid_at = read_point(domain, "fluid_at", setup);
}

Vec read_point(const Section& section, std::string_view key, const Case& setup) {
  section.require(key);
  Vec point = *section.vector(key, setup.dimension) - setup.origin;
  const Bounds box = setup.domain().box;
  // Subtracting the origin may round a point on a face to just outside it.
  if (box.squared_distance(point) > square(1e-15 * (norm(setup.origin) + norm(setup.size)))) {
    section.reject(key, fmt::format("{} is outside the domain, which extends {}",
                                    setup.place(point), setup.place(box)));
  }
  for (int axis = 0; axis < 3; ++axis) point[axis] = std::clamp(point[axis], 0.0, setup.size[axis]);
  return point;
}

void fit_domain(toml::table& table, const Section& root, const SurfaceLoader& load) {
  const Section domain = root.section("domain");
  if (domain.has("size")) return;
  Case setup;
  Bounds bounds;
  const std::vector<Section> bodies = root.sections("body");
  for (int k = 0; k < std::ssize(bodies); ++k) {
    if (!bodies[k].flag("fluid_inside").value_or(false)) continue;
    setup.dimension = fitted_dimension(root, bodies[k]);
    BodyForm form = read_form(bodies[k], setup);
    if (form.shape == ShapeKind::kCylinder && form.size[2] == 0 && setup.dimension == 3)
      bodies[k].reject("length", "must be given if domain.size is not");
    const std::shared_ptr<const Surface> surface = load_surface(bodies[k], form, k, load);
    bounds.add(bounds_of(form, surface.get()));
  }
  if (bounds.low[0] > bounds.high[0]) return;

  domain.require("resolution");
  root.section("flow").require("length");
  const double resolution = domain.positive("resolution").value_or(1);
  const double step = root.section("flow").positive("length").value_or(1) / resolution *
                      common_cells(root, resolution);
  const std::optional<Vec> given = domain.vector("origin", setup.dimension);
  FaceSet named;
  for (int face = 0; face < 2 * setup.dimension; ++face) {
    named[face] = root.section("boundary").has(kFaceNames[face]);
    if (given && (*given)[face / 2] > bounds.high[face / 2])
      domain.reject("origin", "lies beyond the body that the domain is fitted to");
  }
  const FittedDomain box = fitted_domain(bounds, setup.dimension, step, named, given);
  toml::array origin;
  toml::array size;
  for (int axis = 0; axis < setup.dimension; ++axis) {
    origin.push_back(box.origin[axis]);
    size.push_back(box.size[axis]);
  }
  table["domain"].as_table()->insert("origin", std::move(origin));
  table["domain"].as_table()->insert("size", std::move(size));
}

}  // namespace knmesh
