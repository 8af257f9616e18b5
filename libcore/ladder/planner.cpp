#include "ladder/planner.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/error.h"
#include "base/text.h"
#include "case/units.h"
#include "ladder/error_bar.h"

namespace knmesh {
namespace {

/// From one rung to the next. Closer meshes differ by little more than their noise.
constexpr double kLeastRatio = 1.2;
constexpr double kUsualRatio = 1.75;
constexpr double kMostRatio = 2.1;

/// On the finest level. It gives a relaxation time of 1.5.
constexpr double kMostLatticeViscosity = 1.0 / 3;
constexpr double kMostMachNumber = 0.3;

/// In time scales.
constexpr double kShortestIrregularRun = 35;

/// To two digits, so that commands stay readable.
double rounded(double value) { return parse_number(fmt::format("{:.2g}", value)).value_or(value); }

}  // namespace

bool Planner::is_uniform() const {
  const std::vector<Rung>& rungs = record_.rungs;
  // The second rung is the first whose mesh is drawn from the flow, and so shows whether that pays.
  return problem_.mesh == MeshKind::kUniform || (problem_.mesh < MeshKind::kWallDistance &&
                                                 rungs.size() > 1 && rungs.back().plan.levels == 1);
}

std::optional<RungPlan> Planner::nearest(double resolution, const Interval& allowed) const {
  const std::vector<Rung>& rungs = record_.rungs;
  const int count = rungs.empty() ? 0 : family_size(record_, static_cast<int>(rungs.size()) - 1);
  // The coarsest cells never grow, and they shrink at least once in any three rungs.
  double least_base = rungs.empty() ? 0 : rungs.back().plan.base;
  if (count > 1) least_base = std::max(least_base, 1.1 * rungs.end()[-2].plan.base);
  const double ideal_levels =
      std::round(std::log2(scales_.first_resolution / scales_.first_base)) + 1;
  std::optional<RungPlan> best;
  double least_misfit = kInfinity;
  const int fewest_levels =
      is_uniform() || rungs.empty() || (rungs.size() == 1 && resolution < 1.7 * least_base) ? 1 : 2;
  for (int levels = fewest_levels; levels <= (is_uniform() ? 1 : kMostLevels); ++levels) {
    const double units = std::ldexp(resolution, 1 - levels) / scales_.base_unit;
    const double fewest = std::max(std::ceil(least_base / scales_.base_unit - 1e-9), 1.0);
    for (const double whole : {std::floor(units), std::ceil(units)}) {
      // Twelve digits hide the round-off of the unit.
      const double base =
          parse_number(fmt::format("{:.12g}", std::max(whole, fewest) * scales_.base_unit))
              .value_or(0);
      const RungPlan plan{base, levels, 0};
      if (plan.resolution() < allowed.low || plan.resolution() > allowed.high ||
          !whole_cells(problem_.setup, base))
        continue;
      // A mesh that is too coarse may cost a further rung.
      const double excess = std::log2(plan.resolution() / resolution);
      const double misfit = (excess < 0 ? -8 : 4) * excess +
                            std::abs(levels - ideal_levels) * (levels > ideal_levels ? 2 : 1);
      if (misfit < std::exchange(least_misfit, std::min(least_misfit, misfit))) best = plan;
    }
  }
  if (best) best->lattice_velocity = lattice_velocity(best->resolution());
  return best;
}

RungPlan Planner::made_uniform(const RungPlan& plan) const {
  return {plan.resolution(), 1, plan.lattice_velocity};
}

RungPlan Planner::first() const {
  const double resolution = scales_.first_resolution * record_.first_mesh_factor;
  const std::optional<RungPlan> plan = nearest(resolution, {0, kInfinity});
  if (!plan) throw InputError("no cell size fits all sides of the domain; round domain.size");
  const bool needs_flow = problem_.mesh < MeshKind::kWallDistance && !scales_.is_external;
  return needs_flow ? made_uniform(*plan) : *plan;
}

double Planner::most_lattice_velocity(double resolution) const {
  double most = record_.time_step_factor *
                std::min(scales_.lattice_velocity,
                         kMostLatticeViscosity * problem_.setup.reynolds() / resolution);
  if (!record_.rungs.empty()) {
    const Rung& last = record_.rungs.back();
    most = std::min(most, last.plan.lattice_velocity * kMostMachNumber / last.peak_mach_number);
  }
  return most;
}

/// The cost goes with the resolution to the power d + 1 and with the inverse of the lattice
/// velocity. For a given sum of the two errors, it is least if they have these shares.
double Planner::allowed_compressibility() const {
  const Rung& last = record_.rungs.back();
  const double weight = 1.0 / mach_order(last.settling.regime);
  return problem_.tolerance * last.scale * weight / (weight + (problem_.setup.dimension + 1) / 2.0);
}

/// He and Luo's equilibrium leaves a steady flow next to no compressibility. What a trial finds
/// there is mostly the mesh's own error, unless a finer mesh has as much of it.
bool Planner::is_slope_confirmed() const {
  const std::vector<MachTrial>& trials = record_.mach_trials;
  return trials.size() > 1 && trials.back().slope / trials.end()[-2].slope > 0.7;
}

double Planner::lattice_velocity(double resolution) const {
  if (scales_.keeps_lattice_velocity) return scales_.lattice_velocity;
  const double most = most_lattice_velocity(resolution);
  if (record_.rungs.empty()) return rounded(most);
  const int last = static_cast<int>(record_.rungs.size()) - 1;
  const Regime regime = record_.rungs[last].settling.regime;
  const double before = record_.rungs[last].plan.lattice_velocity;
  const double error = compressibility_error(record_, last, before);
  const bool is_measured = measured_mach_slope(record_, last).has_value();
  double wanted = before;
  if (error > 0 &&
      (is_measured ? regime != Regime::kSteady || is_slope_confirmed() : !can_try_mach()))
    wanted *=
        std::pow(allowed_compressibility() / error, 1.0 / (is_measured ? mach_order(regime) : 2));
  if (regime == Regime::kTransient) wanted = std::min(wanted, before);
  // A change has to be worth the noise that it puts between the rungs.
  if (before <= 1.1 * most && before < 1.3 * wanted && before > 0.6 * std::min(wanted, most))
    return before;
  // As the relaxation time nears 1/2, the lattice's own dissipation grows beside the viscosity.
  const RungPlan& first = record_.rungs[0].plan;
  const double least = first.lattice_velocity * first.resolution() / resolution /
                       (regime == Regime::kSteady ? 1 : 2);
  return rounded(std::min(std::max(wanted, least), most));
}

/// The last rung's error of discretisation, without the factor of safety that two rungs take.
double Planner::likely_error() const {
  const int last = static_cast<int>(record_.rungs.size()) - 1;
  return answer_at(record_, last).discretisation * (family_size(record_, last) == 2 ? 1.25 / 3 : 1);
}

double Planner::needed_resolution() const {
  const int last = static_cast<int>(record_.rungs.size()) - 1;
  const Rung& rung = record_.rungs[last];
  const Answer answer = answer_at(record_, last);
  const int count = family_size(record_, last);
  if (count == 1) return square(kUsualRatio) * rung.plan.resolution();
  const double allowed = problem_.tolerance * rung.scale;
  // The other errors are planned to take their shares, whatever they are now.
  const double others = std::min(answer.compressibility, 1.3 * allowed_compressibility()) +
                        std::min(answer.unfinished + answer.averaging, 0.4 * allowed);
  const double order = std::clamp(answer.order.value_or(2), 1.0, 2.0);
  // A rung that just misses costs far more than one that is a little too fine. Two rungs overrate
  // the error.
  const double aim = count == 2 ? 0.95 : 0.85;
  const double excess = allowed > 0 ? likely_error() / (aim * (allowed - others)) : 1;
  return rung.plan.resolution() * std::max(std::pow(excess, 1 / order), 1.25);
}

std::optional<RungPlan> Planner::next(double most_resolution) const {
  const double last = record_.rungs.back().plan.resolution();
  const double ratio = std::min(needed_resolution(), most_resolution) / last;
  // The error bar needs three rungs, and no step may be too long for a warm start.
  const double steps =
      std::max(std::ceil(std::log(ratio) / std::log(kMostRatio) - 0.1),
               3.0 - family_size(record_, static_cast<int>(record_.rungs.size()) - 1));
  const double step = std::max(std::pow(ratio, 1 / std::max(steps, 1.0)), kLeastRatio);
  return nearest(step * last, {0.97 * kLeastRatio * last, most_resolution});
}

double Planner::expected_error(double resolution) const {
  constexpr double kOnFirstMesh = 0.15;
  if (record_.rungs.size() < 2) return kOnFirstMesh * square(scales_.first_resolution / resolution);
  const Rung& last = record_.rungs.back();
  if (last.scale == 0) return 0;
  return likely_error() / last.scale * square(last.plan.resolution() / resolution);
}

Forecast Planner::forecast(double resolution) const {
  const Rung& last = record_.rungs.back();
  const double ratio = resolution / last.plan.resolution();
  const double growth = std::pow(ratio, problem_.setup.dimension);
  const double steps = ratio * last.plan.lattice_velocity / lattice_velocity(resolution);
  // A cold start takes about twice as long as a warm one, and an irregular flow's mean can be cut
  // short at some cost in its error.
  double duration = record_.rungs.size() == 1 && !scales_.is_transient ? 0.5 : 1;
  if (last.settling.regime == Regime::kIrregular)
    duration = std::min(duration, kShortestIrregularRun * scales_.time_scale / last.flow_time);
  return {growth * static_cast<double>(last.cells),
          growth * steps * duration * last.stepping_seconds +
              ratio * (last.seconds - last.stepping_seconds)};
}

double Planner::affordable_resolution(const Forecast& limits) const {
  constexpr double kStep = 1.02;
  const double last = record_.rungs.back().plan.resolution();
  double resolution = last;
  while (resolution < 1e3 * last) {
    const Forecast cost = forecast(kStep * resolution);
    if (cost.cells > limits.cells || cost.seconds > limits.seconds) break;
    resolution *= kStep;
  }
  return resolution;
}

/// Chance would swamp the difference, and a density stands for another pressure at another speed.
bool Planner::can_try_mach() const {
  return record_.rungs.back().settling.regime != Regime::kIrregular && !scales_.is_turbulent &&
         (problem_.has_lattice_velocity || !scales_.keeps_lattice_velocity);
}

std::optional<MachTrial> Planner::mach_trial(double next_resolution) const {
  const std::vector<Rung>& rungs = record_.rungs;
  const int last = static_cast<int>(rungs.size()) - 1;
  if (!can_try_mach()) return {};
  // A coarse mesh's own error also depends on the time step, and passes for compressibility. So the
  // first rung is never tried, and a slope that costs much is measured again on a finer one.
  const Regime regime = rungs[last].settling.regime;
  const bool is_measured = measured_mach_slope(record_, last).has_value();
  if (regime == Regime::kTransient && record_.mach_trials.size() > 1) return {};
  if (is_measured && compressibility_error(record_, last, most_lattice_velocity(next_resolution)) <
                         allowed_compressibility())
    return {};
  std::optional<int> chosen;
  for (int k = is_measured ? record_.mach_trials.back().rung + 1 : 1; k <= last; ++k) {
    if (rungs[k].settling.regime != regime || rungs[k].is_cut_short) continue;
    if ((!is_measured && !chosen) || 1.6 * rungs[k].plan.resolution() <= next_resolution)
      chosen = k;
  }
  if (!chosen) return {};
  // A faster run is cheaper, but an unsteady flow might then meet an acoustic resonance.
  const RungPlan& plan = rungs[*chosen].plan;
  const double room = most_lattice_velocity(plan.resolution()) / plan.lattice_velocity;
  const double factor = room > 1.9 ? 2 : regime == Regime::kSteady ? 1.5 : 0.6;
  return MachTrial{*chosen, rounded(factor * plan.lattice_velocity)};
}

}  // namespace knmesh
