#include "common/report.h"

#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <cmath>
#include <numeric>

#include "base/ranks.h"
#include "base/text.h"
#include "base/timings.h"
#include "results/flow_values.h"
#include "run/time_loop.h"

namespace knmesh {

void to_json(nlohmann::ordered_json& object, const Report::Entry& entry) {
  if (!entry.name.empty()) object["name"] = entry.name;
  for (const auto& [key, vector] : entry.vectors) object[key] = vector;
  for (const auto& [key, number] : entry.numbers) object[key] = number;
  for (const auto& [key, text] : entry.texts) object[key] = text;
  for (const auto& [key, flag] : entry.flags) object[key] = flag;
  for (const Report::Entry& inner : entry.objects) (object[inner.name] = inner).erase("name");
  for (const auto& [key, list] : entry.lists) object[key] = list;
}

void Report::set(const std::string& key, Value value) { keys_.emplace_back(key, std::move(value)); }

void note_repairs(const Tool& tool, const Case& setup) {
  for (const Body& body : setup.bodies) {
    const std::string repairs =
        body.surface ? describe_repairs(body.surface->repairs, body.findings) : "";
    if (!repairs.empty()) tool.note(fmt::format("repaired '{}': {}", body.name, repairs));
    if (body.surface && body.surface->repairs.is_bore)
      tool.note(fmt::format("'{}' is drawn with its wall, so the fluid fills its bore", body.name));
    if (body.solid.fluid_inside() && !body.form.fluid_inside)
      tool.note(fmt::format(
          "domain.fluid_at is inside '{}', so everything outside that body is solid", body.name));
  }
}

void note_choices(const Tool& tool, const std::vector<Choice>& choices) {
  for (const auto& [key, value, reason] : choices) {
    if (!reason.empty()) tool.note(fmt::format("chose {} = {}, {}", key, value, reason));
  }
}

void Report::add_mesh(const Case& setup, const Mesh& mesh,
                      const std::optional<MeshHistory>& history) {
  const double effective = history ? history->mean_effective_cells() : mesh.effective_cells();
  const std::vector<Index> counts = mesh.cells_per_level();
  const int unused = mesh.levels() - 1 - mesh.finest_used_level();
  const Grid& finest = mesh.grid(mesh.finest_used_level());
  const double uniform = mesh.fluid_volume() / mesh.relative_volume(mesh.finest_used_level());
  const double saving = uniform / std::ldexp(effective, unused);
  set("cells", mesh.cells());
  set("effective_cells", effective);
  set("cells_per_level", counts);
  set("saving", saving);
  Index solid = 0;
  for (int level = 0; level < mesh.levels(); ++level) solid += mesh.solids(level).size();
  set("solid_cells", solid);
  set("grid",
      std::vector<Index>(mesh.grid(0).cells.begin(), mesh.grid(0).cells.begin() + setup.dimension));

  const std::string grid = fmt::format(
      "{}", fmt::join(finest.cells.begin(), finest.cells.begin() + setup.dimension, " x "));
  if (mesh.levels() == 1) {
    say("uniform grid of {} cells{}", grid,
        setup.bodies.empty() ? "" : fmt::format(", {} of them solid", mesh.solids(0).size()));
    return;
  }
  say("level  resolution        cells");
  for (int level = 0; level < mesh.levels(); ++level) {
    say("{:5}  {:10g}  {:11}", level, setup.length / mesh.grid(level).spacing, counts[level]);
  }
  say("{} cells{}, {:.0f} effective cells{}: {:.3g} times fewer cell updates than the "
      "uniform {} grid",
      mesh.cells(), history ? " at the end" : "", effective, history ? " on average" : "", saving,
      grid);
}

void Report::add_map(const Case& setup, const Mesh& mesh, const LevelRule& rule) {
  const std::string sensor(name_of(setup.mesh.sensor, kSensorNames));
  const std::string goal(name_of(rule.goal, kMeshGoalNames));
  say("{}, threshold {:.6g}, scale {:.6g}, margin {}{}, wall buffer {}",
      rule.goal == MeshGoal::kNone ? sensor + " sensor"
                                   : fmt::format("{} sensor weighted for the {}", sensor, goal),
      rule.threshold, rule.scale, rule.margin, rule.tidy ? ", tidied" : "", setup.mesh.wall_buffer);
  add_mesh(setup, mesh);
  if (setup.model.fluid() == Fluid::kIncompressible) {
    const double bytes = run_bytes(setup, mesh);
    say("the refined run will need about {} of memory", format_bytes(bytes));
    set("memory_bytes", static_cast<Index>(bytes));
  }
  set("sensor", sensor);
  set("goal", goal);
  set("threshold", rule.threshold);
  set("scale", rule.scale);
  set("margin", Index{rule.margin});
  set("tidy", rule.tidy);
}

void Report::add_reasons(const std::vector<Reason>& reasons) {
  std::map<std::string, Index> by_name;
  std::vector<std::string> parts;
  for (std::size_t k = 0; k < kReasonNames.size(); ++k) {
    const Index count = std::ranges::count(reasons, static_cast<Reason>(k));
    by_name.emplace(kReasonNames[k], count);
    parts.push_back(fmt::format("{} {}", kReasonNames[k], count));
  }
  set("cells_per_reason", by_name);
  say(fmt::format("cells by the reason for their level: {}", fmt::join(parts, ", ")));
}

void Report::add_run(const Case& setup, const Mesh& mesh, const RunSummary& summary,
                     const Records& records, const std::optional<MeshHistory>& history) {
  add_mesh(setup, mesh, history);
  set("steps", summary.steps);
  const CaseUnits units = setup.units();
  if (units.is_si) set("units", std::string("SI"));
  set("time", units.time(summary.time));
  set("seconds", summary.seconds);
  set("mlups", summary.mlups);
  set("mass_drift", summary.mass_drift);
  for (const auto& [name, member] : kOptionalResults) {
    if (const std::optional<double>& value = summary.*member)
      set(name, member == &RunSummary::perturbed_at ? units.time(*value) : *value);
  }
  set("converged", summary.converged);
  set("samples", summary.samples);

  std::string state =
      fmt::format("{} t = {} (step {})", summary.converged ? "steady at" : "reached",
                  units.format_time(summary.time, 5), summary.steps);
  if (summary.change) state += fmt::format(", changing by {:.2g} per time unit", *summary.change);
  if (summary.samples > 0) state += fmt::format(", time averages over {} samples", summary.samples);
  say(state);
  if (summary.perturbed_at)
    say("the symmetric wake was perturbed at t = {}", units.format_time(*summary.perturbed_at, 3));
  say("{:.3g} s at {:.{}f} MLUPS, mass drift {:.2g}{}", summary.seconds, summary.mlups,
      summary.mlups < 10 ? 1 : 0, summary.mass_drift,
      summary.energy_drift ? fmt::format(", energy drift {:.2g}", *summary.energy_drift) : "");
  if (summary.mass_correction > 0 || summary.body_leak > 0) {
    say("mass correction, relative to the reference flow rate: {:.2g} at level "
        "interfaces, {:.2g} on bodies",
        summary.mass_correction.value_or(0), summary.body_leak.value_or(0));
  }
  for (const auto& [name, member] : kOptionalVectors) {
    if (const std::optional<Vec>& value = summary.*member)
      set(name, std::vector(value->begin(), value->end()));
  }
  if (const std::optional<Vec>& force = summary.force) {
    say("the body force that maintains the bulk velocity is {}{}",
        units.after(format_point(*force, setup.dimension, norm(*force)), Quantity::kAcceleration),
        summary.force_error ? fmt::format(", with a standard error of {:.2g}", *summary.force_error)
                            : "");
  }
  if (const std::optional<Vec>& mean = summary.mean_velocity) {
    const std::optional<double> darcy = permeability(setup, summary);
    if (darcy) set("permeability", *darcy);
    say("mean velocity over the whole domain {}{}",
        units.after(format_point(*mean, setup.dimension, norm(*mean)), Quantity::kSpeed),
        darcy ? fmt::format(", permeability {:.5g}{}", *darcy, units.is_si ? " m²" : "") : "");
  }
  if (history) {
    set("regrids", history->regrids());
    set("regrid_seconds", history->seconds);
    set("most_effective_cells", std::ranges::max(history->effective_cells));
    say("{} regrids took {:.3g} s, {:.1f}% of the run", history->regrids(), history->seconds,
        summary.seconds > 0 ? 100 * history->seconds / summary.seconds : 0);
  }
  report_records(setup, records, summary.converged, *this);
}

void Report::add_timings() {
  timings::Seconds seconds = timings::totals();
  ranks::sum(seconds);
  const double total = std::accumulate(seconds.begin(), seconds.end(), 0.0);
  std::map<std::string, double> by_name;
  say("{:<20}{:>10}{:>8}", "phase", "seconds", "percent");
  for (std::size_t k = 0; k < seconds.size(); ++k) {
    const double mean = by_name[std::string(kPhaseNames[k])] =
        std::max(seconds[k], 0.0) / ranks::count();
    if (mean > 0) say("{:<20}{:10.3f}{:7.1f}%", kPhaseNames[k], mean, 100 * seconds[k] / total);
  }
  set("timings", by_name);
}

void Report::print(const Tool& tool, const std::filesystem::path& written) const {
  if (!ranks::is_first()) return;
  if (!tool.json() && written.empty()) {
    fmt::print("{}", text_);
    return;
  }
  for (const std::string_view line : split(text_, '\n')) {
    if (!line.empty() && !written.empty()) tool.note(std::string(line));
  }
  if (!tool.json()) {
    fmt::print("{}\n", written.string());
    return;
  }
  nlohmann::ordered_json object = nlohmann::ordered_json::object();
  if (!written.empty()) object["output"] = written.string();
  for (const auto& entry : keys_) {
    std::visit([&](const auto& value) { object[entry.first] = value; }, entry.second);
  }
  nlohmann::ordered_json& warnings = object["warnings"] = nlohmann::ordered_json::array();
  for (const Warning& warning : tool.warnings())
    warnings.push_back({{"code", warning.code}, {"message", warning.message}});
  fmt::print("{}\n", object.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
}

}  // namespace knmesh
