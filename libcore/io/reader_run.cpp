// The parts of `Reader` that read a run: its summary, its time series and its restart state.

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/parallel.h"
#include "io/reader.h"
#include "io/shared_rows.h"
#include "lattice/velocity_set.h"

namespace knmesh {

RunSummary Reader::summary() const {
  const auto count = [&](const std::string& name) {
    const double value = file_.number("/run", name);
    if (std::isnan(value) || value < 0 || value > 1e18) report_damage(name);
    return static_cast<Index>(value);
  };
  RunSummary result;
  result.steps = count("steps");
  result.time = file_.number("/run", "time");
  result.seconds = file_.number("/run", "seconds");
  result.mlups = file_.number("/run", "mlups");
  result.mass_drift = file_.number("/run", "mass_drift");
  for (const auto& [name, member] : kOptionalResults) {
    if (file_.has("/run", name)) result.*member = file_.number("/run", name);
  }
  for (const auto& [name, member] : kOptionalVectors) {
    if (file_.has("/run", name))
      std::ranges::copy(file_.numbers("/run", name, 3), (result.*member).emplace().begin());
  }
  result.converged = count("converged") != 0;
  result.samples = count("samples");
  return result;
}

Records Reader::records() const {
  Records result;
  if (!file_.exists("/run/times")) return result;
  result.times = read_table("/run/times", kAbsent, 1);
  const Index rows = std::ssize(result.times);
  if (!std::ranges::is_sorted(result.times) || (rows > 0 && result.times[0] <= 0))
    report_damage("/run/times");
  for (std::size_t body = 0; body < setup_.bodies.size(); ++body) {
    result.forces.push_back(read_table(body_path(body) + "/force", rows, setup_.dimension));
    result.areas.push_back(file_.number(body_path(body), "reference_area"));
    if (!file_.exists(body_path(body) + "/torque")) continue;
    result.torques.push_back(read_last_rows(body_path(body) + "/torque", rows, 3));
    result.patch_loads.push_back(read_loads(body, "/patch_loads"));
    result.late_patch_loads.push_back(read_loads(body, "/late_patch_loads"));
  }
  if (!result.torques.empty() && result.torques.size() != result.forces.size())
    report_damage("/bodies");
  const std::size_t ports = file_.exists("/ports") ? open_patches(setup_).size() : 0;
  for (std::size_t port = 0; port < ports; ++port) {
    result.ports.push_back(read_last_rows(port_path(port) + "/flow", rows, 2));
    result.port_areas.push_back(file_.number(port_path(port), "area"));
  }
  const std::size_t probes = probes_of(setup_, true).size();
  for (std::size_t probe = 0; probe < probes; ++probe) {
    result.probes.push_back(read_table(probe_path(probe), rows, setup_.dimension + 1));
  }
  return result;
}

std::vector<Load> Reader::read_loads(std::size_t body, const std::string& name) const {
  if (!file_.exists(body_path(body) + name)) return {};
  const std::vector<double> rows = read_table(body_path(body) + name, kAbsent, 6);
  if (!rows.empty() && std::ssize(rows) != 6 * setup_.bodies[body].patch_count())
    report_damage(body_path(body));
  std::vector<Load> loads;
  for (std::size_t k = 0; k < rows.size(); k += 6)
    loads.push_back({{rows[k], rows[k + 1], rows[k + 2]}, {rows[k + 3], rows[k + 4], rows[k + 5]}});
  return loads;
}

Records::Table Reader::read_last_rows(const std::string& path, Index times, int columns) const {
  Records::Table table = read_table(path, kAbsent, columns);
  if (std::ssize(table) > times * columns) report_damage(path);
  return table;
}

std::optional<Warnings> Reader::warnings() const {
  if (!file_.has("/run", "warning_count")) return {};
  Warnings result;
  if (file_.number("/run", "warning_count") == 0) return result;
  for (const std::string_view line : file_.read_texts(kWarningsPath)) {
    const std::size_t colon = line.find(": ");
    if (colon == std::string_view::npos) report_damage(kWarningsPath);
    warn(result, {WarningCode{line.substr(0, colon)}, "{}", line.substr(colon + 2)});
  }
  return result;
}

ReferencePressure Reader::reference_pressure() const {
  std::vector<double> terms(4);
  if (file_.has("/run", kReferencePressure)) {
    terms = file_.numbers("/run", kReferencePressure, 4);
  } else if (file_.has("/run", "pressure_datum")) {
    terms[0] = file_.number("/run", "pressure_datum");
  }
  if (!std::ranges::all_of(terms, [](double term) { return std::isfinite(term); }))
    report_damage(kReferencePressure);
  return {terms[0], {terms[1], terms[2], terms[3]}, {}};
}

void Reader::restore_boundaries(Solver& solver) const {
  if (!file_.exists(kBoundaryHistoryPath)) return;
  const std::vector<double> values = read_table(kBoundaryHistoryPath, kAbsent, 1);
  std::vector<HistoryEntry> entries(values.size() / 7);
  for (std::size_t k = 0; k < entries.size(); ++k) {
    std::copy_n(&values[7 * k], 6, entries[k].key.begin());
    entries[k].value = values[7 * k + 6];
  }
  if (values.size() % 7 != 0 || !std::ranges::is_sorted(entries, {}, &HistoryEntry::key))
    report_damage(kBoundaryHistoryPath);
  solver.restore(std::move(entries));
}

std::optional<double> Reader::input_fingerprint() const {
  if (!file_.exists("/state/origin")) return {};
  return read_table("/state/origin", 1, 1)[0];
}

void Reader::read_leaves(const std::string& path, const OwnLeaves& own, int width,
                         const Archive::Rows& take) const {
  const hdf5::Table table = open_table(path, mesh_.cells(), width);
  read_own(
      own, width,
      [&](Index first, Index last, double* rows) { read_finite(table, first, last, rows); },
      [&](Index first, Index last, double* rows) {
        parallel_chunks(last - first, [&](Index begin, Index end) {
          take(first + begin, first + end, rows + begin * width);
        });
      });
}

void Reader::restore(Solver& solver) const {
  const Case& wanted = solver.setup();
  if (wanted.model.lattice != stored_.model.lattice || wanted.velocity != stored_.velocity ||
      wanted.model.lattice_velocity != stored_.model.lattice_velocity) {
    throw InputError(
        "the run in {} cannot be continued with a different model.lattice, model.lattice_velocity "
        "or flow.velocity; run the case again with the new value",
        name_);
  }
  const int count = populations_per_cell(stored_.model);
  // A file that states no reference pressure may hold a part of it in its densities.
  const bool converts = !file_.has("/run", kReferencePressure);
  const ReferencePressure from = reference_pressure();
  const ReferencePressure to = stored_.reference_pressure(summary().time * stored_.time_unit());
  const auto convert = [&](Index begin, Index end, PopulationBatch& batch) {
    solver.own().for_each_leaf(begin, end, [&](const Mesh::Leaf& leaf) {
      const Vec point = solver.own().centre(leaf);
      const double shift = (from(point) - to(point)) / solver.units().pressure;
      for (int q = 0; q < count && shift != 0; ++q)
        batch[q][leaf.index - begin] += shift * weights(stored_.model.lattice)[q];
    });
  };
  read_leaves("/run/populations", solver.own(), count,
              [&](Index begin, Index end, const double* rows) {
                PopulationBatch& batch = scratch_populations();
                from_rows(rows, end - begin, count, batch);
                if (converts) convert(begin, end, batch);
                solver.write(begin, end, batch);
              });
  solver.finish_writing();
  restore_boundaries(solver);
  solver.set_steps(summary().steps);
}

}  // namespace knmesh
