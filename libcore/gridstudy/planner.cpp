#include "gridstudy/planner.h"

#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "case/grids.h"
#include "case/patches.h"
#include "checks/checks.h"
#include "gridstudy/error_bar.h"
#include "gridstudy/stage_settings.h"
#include "gridstudy/tunnel.h"
#include "settings/lattice_velocity.h"

namespace knmesh {
namespace {

/// Roache (1998) asks for a refinement ratio of at least 1.1, and Celik et al. (2008) for 1.3.
constexpr double kLeastRatio = 1.1;
constexpr double kUsualRatio = 1.3;
/// Only a larger change shows through the statistical error of an irregular flow.
constexpr double kIrregularRatio = 1.5;

/// The part of the tolerance that the compressibility of a steady flow may take.
constexpr double kMachShare = 0.1;

/// Beyond this multiple of `viscous_lattice_velocity`, a flow settles no sooner, because a
/// population's free path is as long as the passages are wide.
constexpr double kMostViscosityOfTrt = 3;

/// The start-up and the shortest average of `StoppingRule`, in units of `Scales::time_scale`.
constexpr double kShortestIrregularRun = 38;

/// How far a goal is from its tolerance, by its error bar or else by its last change.
double shortfall_of(const StudyRecord& record) {
  if (record.meshes.empty()) return 0;
  const Answer answer = answer_at(record, record.last_mesh());
  if (answer.is_zero()) return 0;
  const double error =
      answer.has_error_bar ? answer.error() : std::abs(record.meshes.back().change);
  return error / record.scale_of(answer);
}

}  // namespace

Planner::Planner(const Problem& problem, const Scales& scales, const StudyRecord& record)
    : problem_(problem),
      scales_(scales),
      record_(std::ranges::max(by_goal(record), {}, shortfall_of)) {}

bool Planner::needs_pilot() const {
  return record_.meshes.empty() || record_.meshes.back().plan.tunnel != problem_.tunnel;
}

bool Planner::starts_family() const { return record_.meshes.back().plan.family != record_.family; }

double Planner::base_of(double units) const {
  constexpr int kMostTried = 1000;
  for (int more = 0; more < kMostTried; ++more) {
    const double base = rounded((std::max(units, 1.0) + more) * scales_.base_unit, 12);
    if (whole_cells(problem_.setup, base)) return base;
  }
  refuse_domain_size();
}

int Planner::ideal_levels() const {
  const auto halvings = std::lround(std::log2(scales_.first.resolution / scales_.first.base));
  return std::clamp(static_cast<int>(halvings) + 1, 2, kMostLevels);
}

MeshPlan Planner::first_of_family(bool is_refined, const Demand& demand) const {
  // The gradients at a sharp edge grow without limit, and must not make the first mesh a costly
  // one. Nor must a pulse, whose third mesh costs 32 times as much as its first.
  const double most_gain = scales_.period > 0 ? 2 : 4;
  const double gain = std::clamp(demand.resolution / scales_.first.resolution, 1.0, most_gain);
  const double wanted =
      scales_.first.resolution *
      std::max(record_.first_mesh_factor, gain * std::min(record_.first_mesh_factor, 1.0));
  const auto units = [&](int levels) { return std::ldexp(wanted, 1 - levels) / scales_.base_unit; };
  int levels = 1;
  if (is_refined) {
    const auto most = static_cast<int>(std::log2(wanted / scales_.first.least_base) + 1.25);
    levels = std::clamp(std::min(demand.levels, most), ideal_levels(), kMostLevels);
    // Only whole units fit the domain. With fewer than two, the next mesh would be twice as fine.
    while (levels > 2 && units(levels) < 1.5) --levels;
    if (units(levels) < 0.75) levels = 1;
  }
  MeshPlan plan{base_of(std::round(units(levels))),
                levels,
                scales_.lattice_velocity,
                record_.family,
                problem_.tunnel,
                tunnel_effect(problem_)};
  if (scales_.keeps_lattice_velocity) return plan;
  const double to_keep = velocity_to_keep(plan.resolution());
  double velocity =
      record_.time_step_factor *
      std::min(safe_lattice_velocity(problem_.setup, scales_.is_external, to_keep > 0),
               viscous_lattice_velocity(problem_.setup, plan.resolution()));
  if (!needs_pilot()) {
    const MeshRun& last = record_.meshes.back();
    double mach = kMostWallMachNumber;
    if (to_keep > velocity)
      mach = std::min(mach, std::sqrt(kMachShare * problem_.tolerance / kSteadyCompressibility));
    velocity = std::min(velocity, last.plan.lattice_velocity * mach / last.peak_mach_number);
  }
  plan.lattice_velocity = rounded(velocity, 2);
  return plan;
}

MeshPlan Planner::pilot() const {
  const bool by_flow = problem_.mesh < MeshKind::kWallDistance;
  if (const int levels = problem_.setup.mesh.levels; problem_.mesh == MeshKind::kBoxes)
    return first_of_family(true, {std::ldexp(scales_.first.least_base, levels - 1), levels});
  MeshPlan plan =
      first_of_family(by_flow ? scales_.is_external : problem_.mesh != MeshKind::kUniform);
  if (!by_flow) return plan;
  plan.family = 0;
  if (!scales_.is_through_flow) return plan;
  // A uniform grid through a long or a wide vessel can cost more than several refined meshes. Five
  // cells across its passage still show where the flow is fast.
  constexpr double kEnoughCells = 3e4;
  constexpr int kRows = 1000;
  const Case& setup = problem_.setup;
  const double cells = fluid_fraction(setup, kRows) * make_grid(setup, plan.base).cell_count();
  const double factor =
      std::clamp(std::pow(kEnoughCells / cells, 1.0 / setup.dimension), 5.0 / 8, 1.0);
  plan.base = base_of(std::ceil(factor * plan.base / scales_.base_unit - 1e-9));
  return plan;
}

/// With the laminar collision, a steady flow hardly depends on the lattice velocity while the
/// relaxation time is below 3/4. In 2D it costs little to remove even that error, except around a
/// body at a high Reynolds number, whose own cells are fine enough for any collision.
double Planner::velocity_to_keep(double resolution) const {
  if (needs_pilot()) return 0;
  const Model& model = problem_.setup.model;
  const bool is_steady = record_.meshes.back().stationarity.regime == Regime::kSteady;
  const MeshPlan& last = record_.meshes.back().plan;
  const bool is_costly =
      model.lattice == Lattice::kD3Q27 ||
      (scales_.is_external && is_fast_planar(problem_, knmesh::first_of_family(record_, last)));
  const bool is_laminar =
      is_costly && model.automatic && !scales_.is_turbulent && record_.time_step_factor == 1;
  // Between walls, TRT gives the same steady flow at any relaxation time.
  if (is_steady && model.automatic && last.family == record_.family && last.levels == 1 &&
      open_patches(problem_.setup).empty() &&
      collision_of(problem_, knmesh::first_of_family(record_, last)) == Collision::kTrt)
    return kMostViscosityOfTrt * viscous_lattice_velocity(problem_.setup, resolution);
  return is_steady && is_laminar ? viscous_lattice_velocity(problem_.setup, resolution) / 4 : 0;
}

/// Diffusive scaling keeps the relaxation time, so that the compressibility error is of second
/// order in the cell size like the rest (Junk, Klar and Luo 2005), and is extrapolated with it.
double Planner::lattice_velocity(double resolution) const {
  const MeshPlan& last = record_.meshes.back().plan;
  // A turbulent flow cannot afford it.
  if (scales_.is_turbulent || scales_.keeps_lattice_velocity) return last.lattice_velocity;
  const double diffusive = last.lattice_velocity * last.resolution() / resolution;
  return rounded(std::clamp(velocity_to_keep(resolution),
                            std::min(diffusive, last.lattice_velocity), last.lattice_velocity),
                 4);
}

bool Planner::tries_velocity() const {
  const MeshRun& last = record_.meshes.back();
  const bool is_bounded =
      last.plan.lattice_velocity <= velocity_to_keep(last.plan.resolution()) &&
      kSteadyCompressibility * square(last.peak_mach_number) <= 2 * kMachShare * problem_.tolerance;
  // A turbulent flow keeps its lattice velocity, and no bound covers the compression of a pulse.
  return (problem_.has_lattice_velocity && !is_bounded) ||
         (scales_.is_turbulent && scales_.period > 0 && !scales_.keeps_lattice_velocity);
}

double Planner::usual_ratio() const {
  return record_.meshes.back().stationarity.regime == Regime::kIrregular ? kIrregularRatio
                                                                         : kUsualRatio;
}

/// Whether the first two meshes agree so well that only the factor between the cell sizes is
/// wanting.
bool Planner::will_pass_on_third_mesh() const {
  const std::vector<int> family = trusted_family(record_, record_.last_mesh());
  if (family.size() != 2) return false;
  const MeshRun& last = record_.meshes.back();
  const double span = span_of_family(record_, family.back());
  const double size = std::pow(span / kSpanToPass, record_.formal_order);
  const double error = size * std::abs(last.change) / (std::pow(span, record_.formal_order) - 1);
  const double scatter = position_scatter(record_, family.back());
  // A bar is about twice the error, and five times the scatter.
  return size < 1 && 2 * error + 5 * size * (std::isfinite(scatter) ? scatter : 0) <
                         problem_.tolerance * last.scale;
}

std::optional<MeshPlan> Planner::next(double most_resolution) const {
  const MeshPlan& last = record_.meshes.back().plan;
  const double units = std::round(last.base / scales_.base_unit);
  MeshPlan plan = last;
  // If the domain's sides force the coarsest cells to be needlessly small, they stay as they are.
  if (units == 1 && last.levels < ideal_levels() && problem_.mesh != MeshKind::kUniform &&
      2 * last.resolution() <= most_resolution) {
    ++plan.levels;
    plan.lattice_velocity = lattice_velocity(plan.resolution());
    return plan;
  }
  const double least = std::ceil(kLeastRatio * units - 1e-9);
  const double most = std::floor(units * most_resolution / last.resolution() + 1e-9);
  if (most < least) return {};
  const double wanted =
      will_pass_on_third_mesh()
          ? std::ceil(kSpanToPass / span_of_family(record_, record_.last_mesh()) * units - 1e-9)
          : std::round(usual_ratio() * units);
  plan.base = base_of(std::clamp(wanted, least, most));
  plan.lattice_velocity = lattice_velocity(plan.resolution());
  return plan;
}

double Planner::needed_resolution() const {
  const int last = record_.last_mesh();
  const double resolution = record_.meshes[last].plan.resolution();
  const Answer answer = answer_at(record_, last);
  double ratio = std::max(usual_ratio(), kSpanToPass / span_of_family(record_, last));
  const double allowed = record_.allowed_error(answer);
  if (answer.has_error_bar && allowed > 0) {
    // The other errors are assumed to take half of the tolerance at most.
    const double left = std::max(allowed - (answer.error() - answer.discretisation), allowed / 2);
    ratio = std::max(
        ratio, std::pow(answer.discretisation / left,
                        1 / std::clamp(answer.order.value_or(record_.formal_order), 1.0, 2.0)));
  }
  return ratio * resolution;
}

double Planner::expected_error(double resolution) const {
  // About 8 cells across a body, or along a boundary layer, give its drag to 10 or 20%.
  constexpr double kOnFirstMesh = 0.15;
  if (!record_.meshes.empty()) {
    const MeshRun& last = record_.meshes.back();
    const Answer answer = answer_at(record_, record_.last_mesh());
    if (answer.has_error_bar && last.scale > 0)
      return answer.discretisation / last.scale * square(last.plan.resolution() / resolution);
  }
  return kOnFirstMesh * square(scales_.first.resolution / resolution);
}

Forecast Planner::forecast(double resolution) const {
  const MeshRun& last = record_.meshes.back();
  const double ratio = resolution / last.plan.resolution();
  const double growth = std::pow(ratio, problem_.setup.dimension);
  const double steps = ratio * last.plan.lattice_velocity / lattice_velocity(resolution);
  // The averaging of an irregular flow can be shortened, at the cost of a larger error.
  const double duration =
      last.stationarity.regime == Regime::kIrregular
          ? std::min(kShortestIrregularRun * scales_.time_scale / last.flow_time, 1.0)
          : 1;
  return {growth * static_cast<double>(last.cells),
          growth * steps * duration * last.stepping_seconds +
              ratio * (last.seconds - last.stepping_seconds)};
}

double Planner::affordable_resolution(const Forecast& limits) const {
  constexpr double kStep = 1.02;
  const double last = record_.meshes.back().plan.resolution();
  double resolution = last;
  while (resolution < 1e3 * last) {
    const Forecast cost = forecast(kStep * resolution);
    if (cost.cells > limits.cells || cost.seconds > limits.seconds) break;
    resolution *= kStep;
  }
  return resolution;
}

}  // namespace knmesh
