#include "io/case/keys.h"

#include "base/text.h"
#include "settings/lattice_velocity.h"

namespace knmesh {
namespace {

void read_turbulence(const Section& section, Model& model) {
  model.turbulence = section.choice("turbulence", kTurbulenceNames, model.turbulence);
  const bool les = model.turbulence == Turbulence::kLes;
  model.smagorinsky = section.non_negative("smagorinsky").value_or(0);
  model.qr = section.non_negative("qr").value_or(les && model.smagorinsky == 0 ? kLesConstant : 0);
  if (model.smagorinsky > 0 && model.qr > 0)
    section.reject("qr", "and model.smagorinsky are two subgrid models; give only one");
  model.wall_function =
      read_wall_function(section, model).value_or(les ? WallFunction::kAuto : WallFunction::kOff);
  if (model.fluid() == Fluid::kIncompressible) return;
  if (les) section.reject("turbulence", not_for(model));
  if (model.has_subgrid_model())
    section.reject(model.qr > 0 ? "qr" : "smagorinsky", not_for(model));
}

void read_model(const Section& section, Case& setup) {
  section.allow({"lattice", "collision", "smagorinsky", "lattice_velocity", "precision", "gamma",
                 "shan_chen", "turbulence", "qr", "wall_function"});
  Model& model = setup.model;
  const bool planar = setup.dimension == 2;
  model.lattice =
      section.choice("lattice", kLatticeNames, planar ? Lattice::kD2Q9 : Lattice::kD3Q27);
  const std::string_view lattice = name_of(model.lattice, kLatticeNames);
  if (lattice.starts_with("D2") != planar)
    section.reject("lattice",
                   fmt::format("{} does not fit a {}D domain", lattice, setup.dimension));

  const bool gas = model.fluid() == Fluid::kCompressible;
  if (gas && section.has("shan_chen")) section.reject("shan_chen", not_for(model));
  if (!gas && section.has("gamma")) section.reject("gamma", "needs model.lattice = \"D2Q49\"");
  model.gamma = section.number("gamma").value_or(model.gamma);
  if (model.gamma <= 1 || model.gamma > 2) section.reject("gamma", "must be above 1 and at most 2");
  model.shan_chen = section.number("shan_chen");

  const bool plain = model.fluid() == Fluid::kIncompressible;
  constexpr std::array<std::string_view, 6> kChoices{kCollisionNames[0], kCollisionNames[1],
                                                     kCollisionNames[2], kCollisionNames[3],
                                                     kCollisionNames[4], "auto"};
  constexpr int kAuto = 5;
  const int choice = section.choice("collision", kChoices, kAuto);
  model.automatic = plain && choice == kAuto;
  model.collision = choice == kAuto ? Collision::kBgk : static_cast<Collision>(choice);
  model.precision =
      section.choice("precision", kPrecisionNames, plain ? model.precision : Precision::kDouble);
  if (!plain && model.collision != Collision::kBgk)
    section.reject("collision", fmt::format("\"{}\" {}", kChoices[choice], not_for(model)));
  if (model.has_cumulants() && model.lattice == Lattice::kD3Q19)
    section.reject("collision",
                   fmt::format(R"("{}" needs model.lattice = "D3Q27")", kChoices[choice]));
  read_turbulence(section, model);
  model.lattice_velocity = section.positive("lattice_velocity").value_or(model.lattice_velocity);
  if (!gas && mach_number(model) >= 1) {
    section.reject("lattice_velocity",
                   "must be below the lattice's speed of sound, 0.577; 0.02 to 0.1 is usual");
  }
}

void read_initial(const Section& section, Case& setup) {
  section.allow({"velocity", "pressure", "density", "perturbation"});
  setup.initial.perturbation =
      section.non_negative("perturbation").value_or(setup.initial.perturbation);
  if (setup.initial.perturbation > 1) section.reject("perturbation", "must be at most 1");
  const Variables variables = setup.space_variables();
  setup.initial.velocity = section.formulas("velocity", setup.dimension, variables);
  if (setup.model.fluid() == Fluid::kCompressible) {
    section.require("pressure");
    setup.initial.pressure = {*section.formula("pressure", variables),
                              section.formula("density", variables).value_or(Formula(1))};
    return;
  }
  if (setup.model.fluid() == Fluid::kTwoPhase) {
    if (section.has("pressure"))
      section.reject("pressure",
                     "follows from the density in two-phase flow; give initial.density");
    section.require("density");
  }
  setup.initial.pressure = section.has("pressure") || section.has("density")
                               ? section.pressure(variables)
                               : PressureFormula{.density = Formula(setup.density)};
}

}  // namespace

std::string not_for(const Model& model) {
  return fmt::format("is not available for {} flow", name_of(model.fluid(), kFluidNames));
}

std::optional<WallFunction> read_wall_function(const Section& section, const Model& model) {
  constexpr std::string_view kKey = "wall_function";
  if (!section.has(kKey)) return {};
  WallFunction choice = WallFunction::kAuto;
  if (!section.has_text(kKey)) {
    choice = section.flag(kKey).value_or(false) ? WallFunction::kOn : WallFunction::kOff;
  } else if (lower_case(section.text(kKey).value_or("")) != "auto") {
    section.reject(kKey, "must be true, false or \"auto\"");
  }
  if (choice != WallFunction::kOff && model.fluid() != Fluid::kIncompressible)
    section.reject(kKey, not_for(model));
  return choice;
}

InletTurbulence read_inlet_turbulence(const Section& section, const Case& setup) {
  const std::optional<double> intensity = section.non_negative("turbulence_intensity");
  if (!intensity && section.has("turbulence_length"))
    section.reject("turbulence_length", "needs a turbulence_intensity");
  if (intensity > 0.5) {
    section.reject("turbulence_intensity",
                   "must be at most 0.5: it is a fraction of the inlet velocity, so 5% is 0.05");
  }
  return {intensity.value_or(0), section.positive("turbulence_length").value_or(setup.length / 4)};
}

void read_physics(const Section& root, Case& setup) {
  read_model(root.section("model"), setup);
  read_flow(root.section("flow"), setup);
  read_initial(root.section("initial"), setup);
  if (setup.model.fluid() != Fluid::kCompressible || root.section("model").has("lattice_velocity"))
    return;
  setup.model.lattice_velocity = gas_lattice_velocity(setup, [&](std::string_view key,
                                                                 const Vec& point) {
    root.section("initial").reject(key, fmt::format("is not positive at {}", setup.place(point)));
  });
}

void check_uniform_fluid(const Section& root, const Case& setup) {
  const Fluid fluid = setup.model.fluid();
  if (fluid == Fluid::kIncompressible) return;
  const std::string refusal = not_for(setup.model);
  if (!setup.bodies.empty()) root.reject("body", refusal);
  if (fluid == Fluid::kCompressible && !is_zero(setup.force))
    root.section("flow").reject("force", refusal);
  const Section boundary = root.section("boundary");
  for (int number = 0; number < 2 * setup.dimension; ++number) {
    const std::string_view name = kFaceNames[number];
    const Face& face = setup.faces[number];
    if (face.type == FaceType::kInlet ||
        (face.type == FaceType::kOutlet && fluid == Fluid::kTwoPhase)) {
      boundary.reject(
          name, fmt::format("is an {}, which {}", name_of(face.type, kFaceTypeNames), refusal));
    }
    if (boundary.has_text(name)) continue;
    const Section section = boundary.section(name);
    if (!is_zero(face.velocity)) section.reject("velocity", refusal);
    if (face.absorbing.value_or(false)) section.reject("absorbing", refusal);
    if (face.sponge > 0) section.reject("sponge", refusal);
    for (const std::string_view key : {"pressure", "density", "method"}) {
      if (section.has(key) && (key != "method" || face.outlet != OutletMethod::kZeroGradient))
        section.reject(key, refusal + ", whose outlets have a zero gradient");
    }
  }
}

toml::table model_table(const Model& model) {
  toml::table table{
      {"lattice", name_of(model.lattice, kLatticeNames)},
      {"collision", model.automatic ? "auto" : name_of(model.collision, kCollisionNames)},
      {"precision", name_of(model.precision, kPrecisionNames)},
      {"smagorinsky", model.smagorinsky},
      {"lattice_velocity", model.lattice_velocity},
  };
  if (model.fluid() == Fluid::kCompressible) table.insert("gamma", model.gamma);
  if (model.shan_chen) table.insert("shan_chen", *model.shan_chen);
  const bool les = model.turbulence == Turbulence::kLes;
  if (les) table.insert("turbulence", name_of(model.turbulence, kTurbulenceNames));
  if (les || model.qr > 0) table.insert("qr", model.qr);
  if (model.wall_function == WallFunction::kAuto) {
    table.insert("wall_function", "auto");
  } else if (les || model.wall_function == WallFunction::kOn) {
    table.insert("wall_function", model.wall_function == WallFunction::kOn);
  }
  return table;
}

}  // namespace knmesh
