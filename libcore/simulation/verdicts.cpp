#include "simulation/verdicts.h"
#include "analysis/series.h"

namespace knmesh {
namespace {

/// Empty unless inlets alone have filled or drained the domain.
std::string imbalance(const Solver& solver) {
  const Case& setup = solver.setup();
  const double change = solver.density_let_in();
  if (has_outlet(setup) || open_patches(setup).empty() || std::abs(change) < 0.01) return "";
  double in = 0;
  double out = 0;
  for (const OpenPatch& open : open_patches(setup)) {
    const double rate = solver.throughflow(open.patch).flow_rate;
    (rate > 0 ? in : out) += std::abs(rate);
  }
  return fmt::format(
      "the flows in and out do not balance ({:.5g} and {:.5g} at the end), so the density has {} "
      "by {:.2g}% and the pressure drifts with it; make one of the inlets an outlet",
      in, out, change > 0 ? "risen" : "fallen", 100 * std::abs(change));
}

/// Empty unless, in the second half of the run, sound has kept the flows through the ports apart.
std::string compliance(const Case& setup, const Records& records) {
  const std::vector<Series> ports = port_series(setup, records);
  if (setup.ports.empty() || !has_outlet(setup) || ports.empty()) return "";
  const std::vector<double>& times = ports[0].column("time");
  double through = 0;
  double stored = 0;
  for (std::size_t row = 0; row < times.size(); ++row) {
    if (times[row] < times.back() / 2) continue;
    double net = 0;
    for (const Series& port : ports) {
      net += port.column("flow_rate")[row];
      through = std::max(through, std::abs(port.column("flow_rate")[row]));
    }
    stored = std::max(stored, std::abs(net));
  }
  if (stored <= 0.05 * through) return "";
  return fmt::format(
      "in the second half of the run, the flows in and out differed by up to {:.0f}%, since the "
      "lattice's fluid is slightly compressible. If the flow pulsates, halve "
      "model.lattice_velocity (now {:g}), which quarters that; otherwise raise time.end",
      100 * stored / through, setup.model.lattice_velocity);
}

}  // namespace

std::vector<std::string> verdicts(const Job& job, const JobSettings& settings, const Solver& solver,
                                  const RunSummary& summary, const Records& records) {
  std::vector<std::string> result;
  const TimeSettings& time = job.setup.time;
  const bool sensing = job.is_sensing();
  if (!sensing && time.steady && !summary.converged && !settings.most_steps)
    result.push_back(
        fmt::format("the flow reached time.end before it was steady to {:g}", *time.steady));
  if (!sensing && time.average_from && summary.samples == 0)
    result.emplace_back(
        "the run stopped before its first sample after time.average_from, so it has no time means");
  if (sensing && time.steady && !job.inputs[0]->summary().converged)
    result.push_back(
        fmt::format("the flow was not yet steady to {:g} when the sensing began", *time.steady));
  if (summary.standard_error > 0.1) {
    result.push_back(fmt::format(
        "the averaging window is too short for the means to settle: they may be off by {:.0f}%; {}",
        100 * summary.standard_error, sensing ? "raise time.average" : "raise time.end"));
  }
  if (const double made = std::abs(solver.density_corrected()); made > 0.02) {
    result.push_back(
        fmt::format("the coupling had to put back {:.2g}% of the mass: the flow is not resolved "
                    "where levels meet",
                    100 * made));
  }
  result.push_back(imbalance(solver));
  if (!sensing && !settings.most_steps) result.push_back(compliance(job.setup, records));
  std::erase(result, "");
  return result;
}

}  // namespace knmesh
