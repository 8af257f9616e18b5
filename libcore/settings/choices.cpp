#include "settings/choices.h"

#include <fmt/format.h>

#include <cmath>

#include "base/text.h"
#include "case/drive.h"
#include "settings/lattice_velocity.h"
#include "settings/model.h"
#include "settings/run_length.h"

namespace knmesh {
namespace {

/// The next lower of ten round numbers in each decade. Their reciprocals are round too, so a time
/// unit is mostly a whole number of steps.
double rounded_down(double value) {
  const double decade = std::pow(10, std::floor(std::log10(value) + 1e-9));
  for (const double digits : {8.0, 6.25, 5.0, 4.0, 3.2, 2.5, 2.0, 1.6, 1.25}) {
    if (digits * decade <= (1 + 1e-9) * value) return digits * decade;
  }
  return decade;
}

/// The time after which a laminar start-up has died away, if that is far from the usual end.
std::pair<double, std::string_view> end_of_run(const Case& setup, const Mesh& mesh) {
  // A mode falls to 0.03% in so many of its time constants.
  constexpr double kTimeConstants = 8;
  const double usual = TimeSettings().end;
  if (setup.time.average_from || is_transient(setup) || may_be_turbulent(setup, nullptr))
    return {usual, ""};
  const auto settled = [&] { return std::ceil(kTimeConstants * SlowestMode(setup, mesh).time()); };
  if (has_stream(setup) && top_wall_speed(setup) == 0 && !setup.bulk_velocity && settled() > usual)
    return {settled(), "so that the flow has the time to develop"};
  if (time_scale(setup) == 1 || setup.model.lattice_velocity >= Model().lattice_velocity)
    return {usual, ""};
  // The lattice's pressure also spreads by diffusion, within a tenth of the time to cross it.
  const double end = settled() + std::ceil(std::ranges::max(setup.size) / setup.length);
  return {std::min(end + setup.time.ramp, usual), "since so slow a flow is steady by then"};
}

}  // namespace

std::vector<Choice> choose_for_run(Case setup, const Mesh& mesh, bool is_warm) {
  std::vector<Choice> choices;
  if (setup.model.fluid() != Fluid::kIncompressible) return choices;
  const auto choose = [&](std::string_view key, double& member, double value, double usual,
                          std::string_view reason) {
    std::string text = fmt::format("{:.3g}", value);
    value = parse_number(text).value_or(value);
    if (setup.has_units && key != kLatticeVelocityKey) text = setup.units().time_value(value);
    if (value != member || value != usual)
      choices.push_back({key, text, value == usual ? "" : reason});
    member = value;
  };
  TimeSettings& time = setup.time;
  const double earlier_ramp = time.ramp;
  const bool chooses_ramp = setup.automatic.contains(kRampKey);
  if (chooses_ramp) time.ramp = 0;
  if (may_choose_lattice_velocity(setup)) {
    const auto [velocity, reason] = default_lattice_velocity(setup, mesh);
    choose(kLatticeVelocityKey, setup.model.lattice_velocity, rounded_down(velocity),
           Model().lattice_velocity, reason);
  }
  if (setup.automatic.contains(kEndKey) && !is_cyclic(setup)) {
    const auto [end, reason] = end_of_run(setup, mesh);
    choose(kEndKey, time.end, end, TimeSettings().end, reason);
  }
  if (chooses_ramp) {
    const double ramp = is_warm || (is_transient(setup) && !is_cyclic(setup))
                            ? 0
                            : start_up_ramp(setup, setup.model.lattice_velocity);
    time.ramp = earlier_ramp;
    choose(kRampKey, time.ramp, std::min(ramp, time.end / 4), 0,
           "so that the start sends no sound waves through the fluid");
  }
  return choices;
}

}  // namespace knmesh
