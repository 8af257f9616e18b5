#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analysis/body_results.h"
#include "base/text.h"
#include "common/report.h"

namespace knmesh {
namespace {

class RecordsReport {
 public:
  RecordsReport(const Case& setup, const Records& records, bool steady, Report& report)
      : setup_(setup), records_(records), steady_(steady), report_(report) {}

  void add_bodies() {
    std::vector<Report::Entry> bodies;
    const std::vector<Series> torques = torque_series(setup_, records_);
    for (const BodyResult& result : body_results(setup_, records_, steady_)) {
      const std::size_t number = bodies.size();
      Report::Entry& entry = bodies.emplace_back(coefficients(result, records_.areas[number]));
      entry.vectors.emplace_back("force",
                                 vector_of(result, result.forces(), 'f', setup_.dimension));
      if (torques.empty()) continue;
      entry.vectors.emplace_back("torque", vector_of(result, torques[number], 't', 3));
      const Body& body = setup_.bodies[number];
      if (!records_.times.empty() && (body.motion.moves() || setup_.density != 1))
        report_.say(fmt::format("{}: force {}, torque {}", body.name,
                                format_point(entry.vectors[0].second, setup_.dimension),
                                setup_.dimension == 2
                                    ? fmt::format("{:.5g}", entry.vectors[1].second[2])
                                    : format_point(entry.vectors[1].second, 3)));
      if (!body.surface || body.surface->patches.empty()) continue;
      const std::vector<Load>& late = records_.late_patch_loads[number];
      for (const auto& [force, torque] :
           result.is_mean() && !late.empty() ? late : records_.patch_loads[number])
        entry.patches.push_back({body.surface->patches[entry.patches.size()],
                                 {},
                                 {{"force", force}, {"torque", torque}}});
    }
    report_.set("bodies", std::move(bodies));
  }

  void add_ports() {
    std::vector<Report::Entry> ports;
    for (const Series& series : port_series(setup_, records_)) {
      const double flow_rate = value_of(series, "flow_rate");
      const double pressure = value_of(series, "pressure");
      ports.push_back({series.name,
                       {{"area", records_.port_areas[ports.size()]},
                        {"flow_rate", flow_rate},
                        {"pressure", pressure}}});
      if (!std::isnan(flow_rate))
        report_.say(fmt::format("{}: flow rate {:.5g} {}, pressure {}", series.name,
                                std::abs(flow_rate), flow_rate < 0 ? "out" : "in",
                                format_pressure(pressure)));
    }
    report_.set("ports", std::move(ports));
  }

  void add_probes() {
    std::vector<Report::Entry> probes;
    for (const Series& series : probe_series(setup_, records_)) {
      Report::Entry& probe = probes.emplace_back(Report::Entry{series.name, {}});
      std::vector<std::string> parts;
      for (const Series::Column& column : std::span(series.columns).subspan(1)) {
        const double value =
            probe.numbers.emplace_back(column.name, value_of(series, column.name)).second;
        parts.push_back(
            column.name + " " +
            (column.name == "pressure" ? format_pressure(value) : fmt::format("{:.6g}", value)));
      }
      if (!records_.times.empty())
        report_.say(fmt::format("{}: {}", series.name, fmt::join(parts, ", ")));
    }
    report_.set("probes", std::move(probes));
  }

 private:
  [[nodiscard]] double value_of(const Series& series, std::string_view column) const {
    const Digest found = digest(setup_, series, column, steady_);
    return has_means(setup_, series) ? found.mean : found.last;
  }

  [[nodiscard]] static Vec vector_of(const BodyResult& body, const Series& series, char prefix,
                                     int components) {
    Vec vector{};
    for (int axis = 0; axis < components; ++axis)
      vector[axis] = body.value_of(body.digest_of(series, std::string{prefix, kAxisNames[axis]}));
    return vector;
  }

  /// With more digits beside a large datum.
  [[nodiscard]] std::string format_pressure(double pressure) const {
    return fmt::format("{:.{}g}", pressure,
                       2 + digits_for(setup_.pressure_datum, setup_.dynamic_pressure()));
  }

  Report::Entry coefficients(const BodyResult& result, double area) {
    const Series& forces = result.forces();
    const Oscillation& oscillation = result.oscillation();
    Report::Entry body{forces.name, {}};
    std::string line = forces.name + ":";
    for (const std::string part : {"drag", "lift", "side"}) {
      if (part == "side" && setup_.dimension == 2) continue;
      const Digest found = result.digest_of(forces, part + "_coefficient");
      body.numbers.insert(body.numbers.end(), {{part + "_coefficient", result.value_of(found)},
                                               {part + "_standard_error", found.standard_error},
                                               {part + "_min", found.least},
                                               {part + "_max", found.most},
                                               {part + "_rms", found.rms}});
      line += fmt::format(" {} {:.5g}", part, result.value_of(found));
      if (oscillation.swings && result.is_mean())
        line += fmt::format(" ± {:.2g}", found.standard_error);
      if (oscillation.swings) line += fmt::format(" ({:.5g} to {:.5g})", found.least, found.most);
      line += ',';
    }
    const double strouhal = oscillation.strouhal_number();
    body.numbers.insert(body.numbers.end(), {{"strouhal", strouhal}, {"reference_area", area}});
    line += strouhal > 0 ? fmt::format(" Strouhal number {:.4g}", strouhal)
                         : " no vortex shedding found";
    if (oscillation.swings && oscillation.kind == Oscillation::Kind::kSound)
      line += "; the oscillation is acoustic";
    if (oscillation.swings && oscillation.kind == Oscillation::Kind::kDying)
      line += "; the oscillation is decaying";
    if (!records_.times.empty()) report_.say(line);
    return body;
  }

  const Case& setup_;
  const Records& records_;
  bool steady_;
  Report& report_;
};

}  // namespace

void report_records(const Case& setup, const Records& records, bool steady, Report& report) {
  RecordsReport parts(setup, records, steady, report);
  parts.add_bodies();
  parts.add_ports();
  parts.add_probes();
}

}  // namespace knmesh
