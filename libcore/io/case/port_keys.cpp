#include "io/case/keys.h"

#include <fmt/format.h>

#include <map>

#include "base/text.h"
#include "case/body_openings.h"
#include "geometry/duct_axis.h"

namespace knmesh {
namespace {

struct Place {
  int body;
  Triangles triangles;
};

/// Finds the part of a surface that each [[port]] names.
class PortFinder {
 public:
  explicit PortFinder(const Case& setup) : setup_(setup) {}

  Place find(const Section& section) {
    section.at_most_one({"near", "patch"});
    if (setup_.bodies.empty())
      section.reject(
          "must lie on a [[body]], and the case has none; an inlet or an outlet on a face of the "
          "domain goes in [boundary]");
    if (section.has("patch")) return named_patch(section);
    if (!section.has("near"))
      section.reject(
          "needs near = [...] or patch = \"NAME\"; knmesh-info PART lists the openings and the "
          "patches");
    return nearest_opening(section);
  }

 private:
  /// The index of the body that the section names, or the indices of all bodies if it names none.
  [[nodiscard]] std::vector<int> bodies_of(const Section& section) const {
    const std::optional<std::string> wanted = section.text("body");
    std::vector<int> numbers;
    std::vector<std::string_view> names;
    for (const Body& body : setup_.bodies) {
      if (wanted.value_or(body.name) == body.name)
        numbers.push_back(static_cast<int>(names.size()));
      names.emplace_back(body.name);
    }
    if (wanted && numbers.empty())
      section.reject("body",
                     fmt::format("'{}' is not a body; {}", *wanted, suggestion(*wanted, names)));
    return numbers;
  }

  [[nodiscard]] Place named_patch(const Section& section) const {
    const std::string name = section.text("patch").value_or("");
    std::vector<Place> found;
    std::vector<std::string_view> known;
    for (const int number : bodies_of(section)) {
      const Body& body = setup_.bodies[number];
      if (body.surface)
        known.insert(known.end(), body.surface->patches.begin(), body.surface->patches.end());
      if (Triangles triangles = patch_of(body, setup_.domain(), name); !triangles.empty())
        found.push_back({number, std::move(triangles)});
    }
    if (found.empty()) {
      section.reject("patch", fmt::format("'{}' is not a patch of any body; {}", name,
                                          known.empty() ? "use near = [...] instead"
                                                        : suggestion(name, known)));
    }
    if (found.size() > 1)
      section.reject(
          "patch", fmt::format("'{}' is in several bodies; choose one with body = \"NAME\"", name));
    return found[0];
  }

  /// The opening with such edges that is nearest to a point, and its distance over its size.
  std::pair<Place, double> nearest_with(const Section& section, const Vec& point,
                                        double edge_cosine) {
    Place best{};
    double least = kInfinity;
    for (const int number : bodies_of(section)) {
      const auto [openings, is_new] = openings_.try_emplace({number, edge_cosine});
      if (is_new)
        openings->second = openings_of(setup_.bodies[number], setup_.domain(), edge_cosine);
      for (const Triangles& opening : openings->second) {
        double squared = kInfinity;
        for (const Triangle& triangle : opening) {
          if (setup_.dimension == 3 || planar_cut(triangle))
            squared = std::min(squared, squared_distance(triangle, point));
        }
        if (squared >= least) continue;
        least = squared;
        best = {number, opening};
      }
    }
    if (best.triangles.empty()) return {best, kInfinity};
    const double area = CrossSection(best.triangles, setup_.dimension).area();
    return {best, std::sqrt(least) / equivalent_diameter(area, setup_.dimension)};
  }

  Place nearest_opening(const Section& section) {
    // A cut at a steep slant meets one wall at a blunt edge, here of down to 20 degrees. Such a
    // face counts only if the point lies on it.
    constexpr double kBluntCosine = 0.94;
    constexpr double kOnFace = 0.05;
    const Vec point = section.vector("near", setup_.dimension).value_or(Vec{}) - setup_.origin;
    const auto [best, distance] = nearest_with(section, point, kSharpCosine);
    if (distance > kOnFace && setup_.bodies.is_near(point, kOnFace * setup_.length)) {
      const auto [blunt, closer] = nearest_with(section, point, kBluntCosine);
      if (closer <= kOnFace) return blunt;
    }
    if (best.triangles.empty()) {
      section.reject(
          "near",
          "finds no opening: no body has an open end or a flat cap. If the part has a named "
          "patch there, use patch = \"NAME\"; knmesh-info PART lists them. A pipe that is drawn "
          "with its wall needs flat ends");
    }
    return best;
  }

  const Case& setup_;
  std::map<std::pair<int, double>, std::vector<Triangles>> openings_;
};

/// The cross-section of a port, oriented so that its normal points into the fluid.
std::shared_ptr<const CrossSection> facing_fluid(const Section& section, const Case& setup,
                                                 const Port& port, Triangles triangles) {
  const CrossSection given(triangles, setup.dimension);
  if (given.area() == 0) section.reject(fmt::format("'{}' has no area in the domain", port.name));
  const std::string subject = fmt::format("'{}', at {},", port.name, setup.place(given.centre()));
  if (!setup.domain().box.grown(0.25 * setup.length / setup.resolution).holds(given.bounds())) {
    section.reject(fmt::format(
        "{} reaches outside the domain, which extends {}. Enlarge the domain, omit domain.size, or "
        "make the face that the part crosses an inlet or an outlet instead",
        subject, setup.place(setup.domain().box)));
  }
  // The majority of about 50 samples decides, since some may lie on a fold or a sliver.
  const Body& body = setup.bodies[port.body];
  const double step = 1e-3 * norm(given.bounds().extent()) + 8 * setup.domain().tolerance();
  std::array<double, 2> solid{};
  double total = 0;
  for (std::size_t k = 0; k < given.samples().size(); k += given.samples().size() / 50 + 1) {
    const auto& [point, area] = given.samples()[k];
    total += norm(area);
    for (const int side : {0, 1})
      solid[side] += body.solid.contains(point + (side == 0 ? step : -step) * normalised(area))
                         ? norm(area)
                         : 0;
  }
  const bool solid_ahead = solid[0] > total / 2;
  if (solid_ahead && solid[1] > total / 2)
    section.reject(fmt::format("{} lies within the solid of '{}'", subject, body.name));
  if (!solid_ahead && solid[1] <= total / 2) {
    section.reject(
        fmt::format("{} has fluid on both sides; if the flow is within '{}', give that body "
                    "fluid_inside = true",
                    subject, body.name));
  }
  for (Triangle& triangle : triangles) {
    if (solid_ahead) std::swap(triangle[1], triangle[2]);
  }
  const auto result = std::make_shared<CrossSection>(triangles, setup.dimension);
  if (port.is_inlet && body.surface)
    result->set_axis(duct_axis(*result, body.solid, setup.dimension));
  return result;
}

Windkessel read_windkessel(const Section& port) {
  port.at_most_one({"resistance", "windkessel"});
  if (!port.has("windkessel")) return {port.non_negative("resistance").value_or(0)};
  const Section keys = port.section("windkessel");
  keys.allow({"proximal", "capacitance", "distal"});
  keys.require("capacitance");
  keys.require("distal");
  return {keys.non_negative("proximal").value_or(0), keys.non_negative("capacitance").value_or(0),
          keys.positive("distal").value_or(0)};
}

/// `OutletNetwork` gives each outlet one pressure.
void check_resistances(const Section& root, const Case& setup) {
  if (!setup.has_resistances()) return;
  if (faces_of(setup, FaceType::kOutlet).any()) {
    root.section("boundary")
        .reject(
            "has an outlet, but an outlet with a resistance needs all others to be a [[port]] too");
  }
  const std::vector<Section> sections = root.sections("port");
  for (std::size_t k = 0; k < sections.size(); ++k) {
    if (sections[k].has("density") || setup.ports[k].pressure.pressure.depends_on_position())
      sections[k].reject("needs a uniform pressure, because an outlet has a resistance");
  }
}

void read_condition(const Section& section, const Case& setup, Port& port) {
  const auto refuse = [&](std::initializer_list<std::string_view> keys, std::string_view where) {
    for (const std::string_view key : keys) {
      if (section.has(key)) section.reject(key, fmt::format("has no meaning {}", where));
    }
  };
  if (!port.is_inlet) {
    refuse({"flow_rate", "velocity", "profile"},
           "on an outlet, which takes a pressure; to prescribe an outflow, use an inlet with a "
           "negative flow_rate");
    refuse({"turbulence_intensity", "turbulence_length"}, "on an outlet");
    port.pressure = section.pressure(setup.space_time_variables());
    port.windkessel = read_windkessel(section);
    return;
  }
  refuse({"pressure", "density", "resistance", "windkessel"},
         "on an inlet; a port with a given pressure is an outlet, whichever way its flow goes");
  section.at_most_one({"flow_rate", "velocity"});
  port.turbulence = read_inlet_turbulence(section, setup);
  if (section.has("velocity")) {
    refuse({"profile"}, "with a velocity, whose formulas give the profile");
    port.velocity = section.formulas("velocity", setup.dimension, setup.space_time_variables());
    return;
  }
  if (!section.has("flow_rate")) section.reject("is an inlet, and needs a flow_rate or a velocity");
  port.flow_rate = section.formula("flow_rate", setup.time_variables());
  port.profile = section.choice("profile", kInletProfileNames, port.profile);
  if (port.profile == InletProfile::kDeveloped && !port.section->is_flat()) {
    section.reject(fmt::format(
        "'{}' is not flat, so it has no developed profile; give it profile = \"plug\"", port.name));
  }
}

}  // namespace

void read_ports(const Section& root, const Case* like, Case& setup) {
  const auto shape_of = [](const Body& body) { return &body.solid.shape(); };
  const bool is_known =
      like != nullptr && std::ranges::equal(like->bodies, setup.bodies, {}, shape_of, shape_of) &&
      std::ranges::equal(like->bodies, setup.bodies, {}, &Body::name, &Body::name);
  constexpr std::array<std::string_view, 2> kTypes{"inlet", "outlet"};
  PortFinder finder(setup);
  // Open faces are reported alongside the ports, so their names are reserved.
  std::set<std::string> names;
  const FaceSet open = faces_of(setup, FaceType::kInlet) | faces_of(setup, FaceType::kOutlet);
  for (int face = 0; face < 6; ++face) {
    if (open[face]) names.emplace(kFaceNames[face]);
  }
  for (const Section& section : root.sections("port")) {
    section.allow({"name", "type", "near", "patch", "body", "flow_rate", "profile", "velocity",
                   "pressure", "density", "resistance", "windkessel", "turbulence_intensity",
                   "turbulence_length"});
    section.require("type");
    const int type = section.choice("type", kTypes, 0);
    Port port;
    port.is_inlet = type == 0;
    port.name = unique_name(section, default_name("port", section), names);
    if (is_known) {
      port.body = like->ports[setup.ports.size()].body;
      port.section = like->ports[setup.ports.size()].section;
    } else {
      Place place = finder.find(section);
      port.body = place.body;
      port.section = facing_fluid(section, setup, port, std::move(place.triangles));
    }
    const Vec& sample = port.section->samples().front().point;
    for (const Port& other : setup.ports) {
      if (!other.section->shape().is_near(sample, setup.domain().tolerance())) continue;
      section.reject(fmt::format(
          "'{}' is on the same opening as '{}', at {}; knmesh-info PART lists the openings",
          port.name, other.name, setup.place(port.section->centre())));
    }
    read_condition(section, setup, port);
    setup.ports.push_back(std::move(port));
  }
  check_resistances(root, setup);
}

}  // namespace knmesh
