#include "common/report.h"

#include "base/text.h"
#include "results/flow_values.h"
#include "results/forces.h"
#include "settings/references.h"

namespace knmesh {
namespace {

Report::Entry entry_of(const Case& setup, const Body& body, const BodyResult& result) {
  Report::Entry entry{body.name, {}, {{"force", result.force}}};
  for (const auto& [name, value, statistics] : result.coefficients) {
    entry.numbers.insert(entry.numbers.end(),
                         {{name + "_coefficient", value},
                          {name + "_standard_error", statistics.standard_error},
                          {name + "_min", statistics.least},
                          {name + "_max", statistics.most},
                          {name + "_rms", statistics.rms}});
  }
  entry.numbers.emplace_back("strouhal", result.oscillation.strouhal_number());
  entry.numbers.emplace_back("reference_area", result.reference_area);
  entry.numbers.emplace_back("reference_length", setup.length);
  entry.vectors.emplace_back("pivot", setup.origin + body.centre);
  if (result.torque) entry.vectors.emplace_back("torque", *result.torque);
  for (const auto& [force, torque] : result.patches) {
    std::vector<Report::Entry>& patches = entry.lists["patches"];
    patches.push_back(
        {body.surface->patches[patches.size()], {}, {{"force", force}, {"torque", torque}}});
  }
  return entry;
}

std::string describe_coefficients(const BodyResult& result) {
  const Oscillation& found = result.oscillation;
  std::string line = result.history.name + ":";
  for (const auto& [name, value, statistics] : result.coefficients) {
    line += fmt::format(" {} {:.5g}", name, value);
    if (found.oscillates && result.is_mean)
      line += fmt::format(" ± {:.2g}", statistics.standard_error);
    if (found.oscillates)
      line += fmt::format(" ({:.5g} to {:.5g})", statistics.least, statistics.most);
    line += ',';
  }
  const double strouhal = found.strouhal_number();
  line +=
      strouhal > 0 ? fmt::format(" Strouhal number {:.4g}", strouhal) : " no vortex shedding found";
  if (found.oscillates && found.kind == Oscillation::Kind::kSound)
    line += "; the oscillation is acoustic";
  if (found.oscillates && found.kind == Oscillation::Kind::kDying)
    line += "; the oscillation is decaying";
  return line;
}

}  // namespace

void report_records(const Case& setup, const Records& records, bool steady, Report& report) {
  const CaseUnits units = setup.units();
  const bool has_rows = !records.times.empty();
  std::vector<Report::Entry> bodies;
  for (const BodyResult& result : body_results(setup, records, steady)) {
    const Body& body = setup.bodies[bodies.size()];
    bodies.push_back(entry_of(setup, body, result));
    if (!has_rows) continue;
    report.say(describe_coefficients(result));
    report.say("{}: the coefficients are based on {}", body.name,
               describe_area(setup, body, result.reference_area));
    if (!result.torque || (!body.motion.moves() && setup.density == 1 && !units.is_si)) continue;
    report.say("{}: force {}, torque {}", body.name,
               units.after(format_point(result.force, setup.dimension), Quantity::kForce),
               units.after(setup.dimension == 2 ? fmt::format("{:.5g}", (*result.torque)[2])
                                                : format_point(*result.torque, 3),
                           Quantity::kTorque));
  }
  report.set("bodies", std::move(bodies));

  // A large pressure datum needs more digits.
  const int digits = 2 + digits_for(setup.pressure_datum, setup.dynamic_pressure());
  std::vector<Report::Entry> ports;
  for (const auto& [name, area, flow_rate, pressure] : port_results(setup, records, steady)) {
    ports.push_back({name, {{"area", area}, {"flow_rate", flow_rate}, {"pressure", pressure}}});
    if (std::isnan(flow_rate)) continue;
    report.say("{}: flow rate {} {}, pressure {}", name,
               units.format(std::abs(flow_rate), Quantity::kFlowRate, 5),
               flow_rate < 0 ? "out" : "in", units.format(pressure, Quantity::kPressure, digits));
  }
  report.set("ports", std::move(ports));

  std::vector<Report::Entry> probes;
  for (const auto& [name, velocity, pressure] : probe_results(setup, records, steady)) {
    Report::Entry& entry = probes.emplace_back(Report::Entry{name, {}});
    std::string line = name + ":";
    for (int axis = 0; axis < setup.dimension; ++axis) {
      entry.numbers.emplace_back(std::string{'u', kAxisNames[axis]}, velocity[axis]);
      line += fmt::format(" u{} {},", kAxisNames[axis],
                          units.format(velocity[axis], Quantity::kSpeed, 6));
    }
    entry.numbers.emplace_back("pressure", pressure);
    if (has_rows)
      report.say("{} pressure {}", line, units.format(pressure, Quantity::kPressure, digits));
  }
  report.set("probes", std::move(probes));
}

}  // namespace knmesh
