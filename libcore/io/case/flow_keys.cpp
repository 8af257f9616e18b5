#include "io/case/keys.h"

#include <regex>

#include "base/error.h"
#include "base/text.h"
#include "physics/fluids.h"

namespace knmesh {
namespace {

/// The keys of [flow] but for the velocity, the Reynolds number and all that has components.
void read_fluid(const Section& flow, Case& setup) {
  flow.require("length");
  setup.length = *flow.positive("length");
  const bool is_plain = setup.model.fluid() == Fluid::kIncompressible;
  for (const std::string_view key : {"density", "fluid"}) {
    if (flow.has(key) && !is_plain)
      flow.reject(key, not_for(setup.model) + ", whose density is initial.density");
  }
  if (flow.has("fluid")) {
    setup.named_fluid = flow.choice("fluid", kNamedFluidNames, 0);
    setup.density = kNamedFluids[*setup.named_fluid].density;
    setup.viscosity = kNamedFluids[*setup.named_fluid].kinematic_viscosity;
  }
  setup.density = flow.positive("density").value_or(setup.density);
  setup.has_density = flow.has("fluid") || flow.has("density") || !is_plain;
  if (flow.has_text("viscosity") &&
      is_quantity(*flow.text("viscosity"), Quantity::kDynamicViscosity)) {
    if (!flow.has("fluid") && !flow.has("density"))
      flow.reject("viscosity", "is a dynamic viscosity, so it needs flow.density");
    setup.viscosity = parse_quantity(*flow.text("viscosity"), Quantity::kDynamicViscosity,
                                     flow.subject("viscosity")) /
                      setup.density;
    if (setup.viscosity <= 0) flow.reject("viscosity", "must be positive");
  } else if (flow.has("viscosity")) {
    setup.viscosity = *(setup.model.fluid() == Fluid::kCompressible ? flow.non_negative("viscosity")
                                                                    : flow.positive("viscosity"));
  }
}

/// Multiplies a number or a formula, or each in a list. Returns whether any is not zero.
bool scale_value(toml::node& node, const std::function<void(const toml::node&)>& replace,
                 const std::function<double(const std::string&)>& convert, double factor) {
  if (toml::array* list = node.as_array()) {
    bool any = false;
    for (auto entry = list->begin(); entry != list->end(); ++entry) {
      const auto put = [&](const toml::node& value) { list->replace(entry, value); };
      any = scale_value(*entry, put, convert, factor) || any;
    }
    return any;
  }
  if (toml::table* waveform = node.as_table()) {
    waveform->insert_or_assign("scale", factor * (*waveform)["scale"].value_or(1.0));
    return true;
  }
  const std::string text = node.value_or("");
  if (node.is_string() && !has_unit(text)) {
    // U follows the speed by itself.
    if (!std::regex_search(text.substr(0, 2000), std::regex(R"(\b[Uu]\b)")))
      replace(toml::value(fmt::format("{}*({})", factor, text)));
    return true;
  }
  const double value = node.is_string() ? convert(text) : node.value_or(0.0);
  if (value != 0) replace(toml::value(factor * value));
  return value != 0;
}

/// Multiplies all prescribed velocities, flow rates and spins. Returns whether there are any.
bool scale_motion(toml::node& node, int dimension, double factor) {
  bool any = false;
  if (toml::array* list = node.as_array()) {
    for (toml::node& entry : *list) any = scale_motion(entry, dimension, factor) || any;
  }
  toml::table* table = node.as_table();
  if (table == nullptr) return any;
  for (auto&& entry : *table) {
    const std::string key(entry.first.str());
    const Quantity quantity = quantity_of_key(key);
    if (quantity != Quantity::kSpeed && quantity != Quantity::kFlowRate &&
        quantity != Quantity::kAngularVelocity) {
      any = scale_motion(entry.second, dimension, factor) || any;
      continue;
    }
    const auto put = [&](const toml::node& value) { table->insert_or_assign(key, value); };
    const auto convert = [&](const std::string& text) {
      return parse_quantity(text, quantity, key, dimension);
    };
    any = scale_value(entry.second, put, convert, factor) || any;
  }
  return any;
}

}  // namespace

void apply_speed(toml::table& table, const Section& root, int dimension) {
  const Section flow = root.section("flow");
  // The Reynolds number of a named fluid is a way to give its speed.
  const bool by_reynolds = flow.has("fluid") && flow.has("reynolds") &&
                           !flow.is_from_file("reynolds") && flow.is_from_file("velocity");
  if (!flow.has("speed") && !by_reynolds) return;
  if (flow.has("fluid") && !flow.is_from_file("reynolds")) flow.at_most_one({"speed", "reynolds"});
  if (!flow.is_from_file("velocity")) flow.at_most_one({"velocity", "speed"});
  Case setup;
  read_fluid(flow, setup);
  const double speed = by_reynolds ? *flow.positive("reynolds") * setup.viscosity / setup.length
                                   : *flow.positive("speed");
  const std::optional<double> velocity = flow.positive("velocity");
  const std::string subject = flow.subject(by_reynolds ? "reynolds" : "speed");
  // The viscosity follows from a file's Reynolds number at the file's velocity.
  const std::optional<double> reynolds =
      flow.is_from_file("reynolds") ? flow.positive("reynolds") : std::nullopt;
  toml::table& keys = *table["flow"].as_table();
  if (flow.has("fluid")) keys.erase("reynolds");
  keys.erase("speed");
  keys.erase("velocity");
  if (velocity && speed != *velocity) {
    if (!scale_motion(table, dimension, speed / *velocity)) {
      throw InputError(
          "{} cannot set the speed of this flow, because no inlet or moving wall drives it; change "
          "its pressures or its force instead",
          subject);
    }
    if (reynolds && !flow.has("fluid"))
      keys.insert_or_assign("reynolds", *reynolds * speed / *velocity);
  }
  keys.insert("velocity", speed);
}

void read_flow(const Section& flow, Case& setup) {
  flow.allow({"length", "velocity", "speed", "reynolds", "viscosity", "fluid", "force", "up",
              "density", "bulk_velocity", "angle", "yaw"});
  read_fluid(flow, setup);
  const std::optional<double> reynolds = flow.positive("reynolds");
  flow.at_most_one({"reynolds", flow.has("fluid") ? "velocity" : "viscosity"});
  if (reynolds && flow.has("fluid")) {
    setup.velocity = *reynolds * setup.viscosity / setup.length;
  } else {
    flow.require("velocity");
    setup.velocity = *flow.positive("velocity");
    if (reynolds) setup.viscosity = setup.velocity * setup.length / *reynolds;
    if (!reynolds && !flow.has("viscosity") && !flow.has("fluid"))
      flow.reject("reynolds", "or flow.viscosity must be given, or else flow.fluid");
  }
  setup.force = flow.formulas("force", setup.dimension, setup.time_variables());
  flow.at_most_one({"force", "bulk_velocity"});
  setup.bulk_velocity = flow.vector("bulk_velocity", setup.dimension);
  if (setup.bulk_velocity && setup.model.fluid() != Fluid::kIncompressible)
    flow.reject("bulk_velocity", not_for(setup.model));
  if (flow.has("up")) {
    const Keys names = std::span(kDirectionNames).first(3 * setup.dimension);
    setup.up = direction_of(flow.choice("up", names, 0));
  }
  for (const auto& [key, angle] : {std::pair{"angle", &setup.angle}, {"yaw", &setup.yaw}}) {
    *angle = flow.number(key).value_or(0);
    if (std::abs(*angle) > 360) flow.reject(key, "must be from -360 to 360 degrees");
  }
  if (setup.yaw != 0 && setup.dimension == 2) flow.reject("yaw", "needs a 3D flow");
}

}  // namespace knmesh
