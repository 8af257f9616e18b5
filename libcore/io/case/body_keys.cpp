#include "io/case/keys.h"

#include <algorithm>
#include <set>

#include "base/text.h"

namespace knmesh {
namespace {

void allow_keys(const Section& section, ShapeKind shape) {
  std::vector<std::string_view> keys{
      "name", "shape",       "center",         "scale", "rotate",   "translate", "fluid_inside",
      "wall", "wall_buffer", "reference_area", "spin",  "velocity", "pivot",     "wall_function"};
  if (shape == ShapeKind::kCylinder) keys.emplace_back("length");
  if (shape == ShapeKind::kStl) keys.insert(keys.end(), {"thin_walled", "unit"});
  keys.emplace_back(shape == ShapeKind::kStl   ? "file"
                    : shape == ShapeKind::kBox ? "size"
                                               : "radius");
  section.allow(keys);
  section.require(keys.back());
  if (shape != ShapeKind::kStl) section.require("center");
}

Vec read_size(const Section& section, ShapeKind shape, int dimension) {
  if (shape == ShapeKind::kStl) return {};
  if (shape == ShapeKind::kBox) {
    const Vec size = *section.vector("size", dimension);
    if (*std::min_element(size.begin(), size.begin() + dimension) <= 0)
      section.reject("size", "must hold positive numbers");
    return size;
  }
  const double diameter = 2 * *section.positive("radius");
  if (dimension == 2 && section.has("length")) section.reject("length", "has no meaning in 2D");
  return {diameter, diameter,
          shape == ShapeKind::kSphere ? diameter : section.positive("length").value_or(0)};
}

/// Refuses a body that misses the domain or swallows it, and names the likely cause.
void check_place(const Section& section, const Body& body, const Case& setup) {
  const Bounds bounds = body.solid.shape().bounds();
  const Bounds domain = setup.domain().box;
  bool apart = false;
  double excess = 0;
  for (int axis = 0; axis < setup.dimension; ++axis) {
    apart = apart || bounds.low[axis] >= setup.size[axis] || bounds.high[axis] <= 0;
    if (body.surface || body.form.size[axis] > 0)
      excess = std::max(excess, bounds.extent()[axis] / setup.size[axis]);
  }
  // The distance would need the spatial index of a surface, which this case may never use.
  if (!apart && domain.holds(bounds)) return;
  const double reach = norm(domain.extent()) / 2;
  const bool no_wall_within =
      apart || body.solid.distance(domain.middle(), {reach, 2 * reach}) > reach;
  if (!no_wall_within) return;
  const bool fills = body.solid.contains(domain.middle());
  if (!fills && body.solid.fluid_inside()) return;
  section.reject(fmt::format(
      "'{}' {}: it extends {}, and the domain {}. {}", body.name,
      fills ? "leaves no fluid in the domain" : "lies outside the domain", setup.place(bounds),
      setup.place(domain),
      excess > 2 ? "Is it in other units? If it is in millimetres and the case in metres, give it "
                   "unit = \"mm\" or scale = 0.001"
                 : "Check its center, translate and scale, and domain.origin"));
}

Vec read_pivot(const Section& section, const Case& setup, const BodyForm& form,
               const Surface* surface) {
  Vec centre = form.center ? *form.center + form.translate - setup.origin
                           : bounds_of(placed_vertices(form, *surface, setup.domain())).middle();
  if (const auto pivot = section.vector("pivot", setup.dimension)) centre = *pivot - setup.origin;
  if (setup.dimension == 2) centre[2] = 0;
  return centre;
}

/// Finds the planes of symmetry that a body reaches, and moves its default pivot onto them. A body
/// that runs from one such plane to the opposite one has no end, and counts only as it is.
void find_mirrors(const Section& section, const Case& setup, Body& body) {
  const Bounds box = body.solid.shape().bounds();
  const double slack = 1e-4 * std::min(norm(box.extent()), norm(setup.size));
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    body.mirrors[face] =
        setup.faces[face].is_symmetry &&
        (face % 2 == 0 ? box.low[axis] : setup.size[axis] - box.high[axis]) <= slack;
    if (face % 2 == 1 && body.mirrors[face] && body.mirrors[face - 1])
      body.mirrors.reset(face).reset(face - 1);
  }
  for (int face = 0; face < 6; ++face) {
    if (body.mirrors[face] && !section.has("pivot")) body.centre = setup.on_face(body.centre, face);
  }
}

void read_motion(const Section& section, const Case& setup, Body& body) {
  body.motion.velocity =
      section.formulas("velocity", setup.dimension, setup.space_time_variables());
  if (section.entries("spin") == 0) {
    body.motion.spin[2] = section.formula("spin", setup.time_variables()).value_or(Formula(0));
  } else if (setup.dimension == 3) {
    body.motion.spin = section.formulas("spin", 3, setup.time_variables());
  } else {
    section.reject("spin", "must be one number in 2D, in radians per time");
  }
}

}  // namespace

std::string unique_name(const Section& section, const std::string& fallback,
                        std::set<std::string>& taken) {
  std::string name = section.text("name").value_or(
      taken.contains(fallback) ? fmt::format("{}{}", fallback, taken.size() + 1) : fallback);
  if (name.empty()) section.reject("name", "cannot be empty");
  if (!taken.insert(name).second) section.reject("name", fmt::format("'{}' is used twice", name));
  return name;
}

std::string default_name(std::string_view list, const Section& section) {
  if (list == "probe") return "probe";
  if (list == "port")
    return section.text("patch").value_or(lower_case(section.text("type").value_or("")));
  const std::vector<std::string> files = section.texts("file");
  return files.empty() ? lower_case(section.text("shape").value_or("")) : file_stem(files[0]);
}

BodyForm read_form(const Section& section, const Case& setup) {
  BodyForm form;
  if (!section.has("file")) section.require("shape");
  form.shape = section.choice("shape", kShapeNames, ShapeKind::kStl);
  allow_keys(section, form.shape);
  form.files = section.texts("file");
  form.size = read_size(section, form.shape, setup.dimension);
  // A cylinder's centre may omit the coordinate along its own axis.
  const bool two_will_do = form.shape == ShapeKind::kCylinder && section.entries("center") == 2;
  form.center = section.vector("center", two_will_do ? 2 : setup.dimension);
  if (two_will_do) (*form.center)[2] = setup.origin[2] + setup.size[2] / 2;
  form.scale = section.positive("scale").value_or(form.scale);
  form.translate = section.vector("translate", setup.dimension).value_or(Vec{});
  if (section.entries("rotate") == 0) {
    form.rotate[2] = section.number("rotate").value_or(0);
  } else if (setup.dimension == 3 || form.shape == ShapeKind::kStl) {
    form.rotate = *section.vector("rotate", 3);
  } else {
    section.reject("rotate", "must be one angle in 2D, in degrees");
  }
  form.fluid_inside = section.flag("fluid_inside").value_or(false);
  form.thin_walled = section.flag("thin_walled");
  return form;
}

std::shared_ptr<const Surface> load_surface(const Section& section, BodyForm& form, int body,
                                            const SurfaceLoader& load) {
  if (form.shape != ShapeKind::kStl) return nullptr;
  if (!load) section.reject("file", "cannot be read by this program");
  std::shared_ptr<const Surface> surface = load(body, form.files);
  if (!section.has("unit")) return surface;
  const double unit = section.has_text("unit")
                          ? parse_length_unit(*section.text("unit"), section.subject("unit"))
                          : *section.number("unit");
  if (unit <= 0) section.reject("unit", "must be positive");
  if (surface->unit == 0) form.scale *= unit;
  if (surface->unit > 0 && std::abs(unit / surface->unit - 1) > 1e-6) {
    section.reject("unit", fmt::format("is {:g} m, but {} states that its own is {:g} m; leave it "
                                       "out, or give the body a scale",
                                       unit, form.files[0], surface->unit));
  }
  return surface;
}

PartUnit unit_of_part(const std::shared_ptr<const Surface>& part, const std::string& origin,
                      const Overrides& overrides) {
  Overrides units;
  for (const std::string& change : overrides) {
    const std::string key = lower_case(trimmed(change.substr(0, change.find('='))));
    if (key.starts_with("body.") && key.ends_with(".unit") && !trimmed(change).ends_with('='))
      units.push_back("body.unit" + change.substr(change.find('=')));
  }
  const toml::table table = parse_with_overrides("body = [{}]", origin, units);
  BodyForm form{ShapeKind::kStl, {origin}};
  load_surface(Section(&table, "", origin).sections("body")[0], form, 0,
               [&](int /*body*/, const std::vector<std::string>& /*files*/) { return part; });
  return {form.scale, part->unit > 0 || !units.empty()};
}

void read_bodies(const Section& root, const SurfaceLoader& load, const Case* like, Case& setup) {
  SideHints hints{.fluid_at = setup.fluid_at};
  if (setup.up) {
    hints.up = greatest_axis(as_vec(*setup.up));
    hints.upside_down = (*setup.up)[*hints.up] < 0;
  }
  std::vector<Body> bodies;
  std::set<std::string> names;
  Attitude attitude(root, setup);
  for (const Section& section : root.sections("body")) {
    BodyForm form = read_form(section, setup);
    const auto surface = load_surface(section, form, static_cast<int>(bodies.size()), load);
    const BodyForm unturned = form;
    Vec pivot = read_pivot(section, setup, form, surface.get());
    attitude.turn(form, pivot);
    std::optional<Body> known;
    if (like != nullptr && bodies.size() < like->bodies.size() && like->up == setup.up &&
        like->fluid_at.has_value() == setup.fluid_at.has_value() &&
        (!setup.fluid_at || *like->fluid_at + like->origin == *setup.fluid_at + setup.origin)) {
      const Body& old = like->bodies[bodies.size()];
      if (old.surface == surface && old.form == form) known = moved_body(old, setup.domain());
    }
    Body& body =
        bodies.emplace_back(known ? *known : make_body(form, surface, setup.domain(), hints));
    if (const auto bore = read_bore(root, section, setup, body))
      body = make_body(form, bore, setup.domain(), hints);
    body.name = unique_name(section, default_name("body", section), names);
    body.wall = section.choice("wall", kWallMethodNames, WallMethod::kInterpolated);
    body.wall_buffer = section.whole("wall_buffer", 0, kMostWallBuffer);
    body.wall_function = read_wall_function(section, setup.model);
    if (body.wall == WallMethod::kStaircase && body.wall_function == WallFunction::kOn)
      section.reject("wall_function",
                     "cannot be used on a staircase wall; set wall = \"interpolated\"");
    body.reference_area = section.positive("reference_area");
    body.unturned_form = unturned;
    body.centre = pivot;
    find_mirrors(section, setup, body);
    read_motion(section, setup, body);
    if (form.fluid_inside && body.findings.only_sheets)
      section.reject("fluid_inside",
                     fmt::format("is true, but '{}' is a sheet that encloses nothing", body.name));
    check_place(section, body, setup);
    if (setup.fluid_at && body.solid.contains(*setup.fluid_at)) {
      root.section("domain").reject(
          "fluid_at",
          fmt::format("{} is in the solid of the body '{}'; move the point{}",
                      setup.place(*setup.fluid_at), body.name,
                      form.fluid_inside ? ". A pipe that is drawn with its wall needs flat ends"
                                        : ", or give the body fluid_inside = true"));
    }
  }
  attitude.check();
  setup.bodies = Bodies(std::move(bodies));
}

void read_probes(const Section& root, Case& setup) {
  std::set<std::string> names;
  for (const Section& section : root.sections("probe")) {
    section.allow({"name", "point", "from", "to", "points"});
    for (const std::string_view key : {"from", "to", "points"}) section.at_most_one({"point", key});
    const bool line = section.has("from") || section.has("to");
    Probe probe{unique_name(section, default_name("probe", section), names),
                read_point(section, line ? "from" : "point", setup)};
    if (line) {
      probe.to = read_point(section, "to", setup);
      probe.points = section.whole("points", 2, 1'000'000).value_or(101);
    } else if (const Body* body = setup.body_around(probe.from)) {
      section.reject(
          "point", fmt::format("{} is inside the body '{}'", setup.place(probe.from), body->name));
    }
    setup.probes.push_back(probe);
  }
}

}  // namespace knmesh
