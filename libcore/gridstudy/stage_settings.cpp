#include "gridstudy/stage_settings.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/text.h"
#include "callbacks/sample_clock.h"
#include "case/drive.h"
#include "case/flow_domain.h"
#include "io/case/stored_choices.h"
#include "refine/level_rule.h"
#include "settings/model.h"
#include "settings/run_length.h"

namespace knmesh {
namespace {

/// An end time that no run reaches, in units of `Scales::time_scale`.
constexpr double kEndless = 1e5;

/// Round-off in single precision moves a slow flow's goal by up to a third of this.
constexpr double kLeastToleranceInFloat = 1e-3;
/// Round-off may add up to this part of the tolerance.
constexpr double kMostRoundOff = 0.05;

/// A pilot mesh gives only the sensor, and the first flow.
constexpr double kPilotAccuracy = 0.01;

/// A margin under two cells puts interfaces into steep gradients, and the drag then scatters by
/// several percent from one mesh to the next.
constexpr double kFirstMargin = 2;
/// The cells across a wall buffer and a margin grow with these powers of the resolution. If they
/// did not grow, the error at the interfaces would fall more slowly than the rest. At a power of 1,
/// the fourth mesh of a sphere or a wing has twice the cells, and an error that is only a tenth
/// smaller.
constexpr double kBufferGrowth = 0.75;
constexpr double kMarginGrowth = 0.5;
/// The levels added per halving of the wall distance, and the thickness of the finest level at a
/// wall, in finest cells of the first mesh.
constexpr double kWallDistanceScale = 0.7;
constexpr double kFinestDistance = 1.5;

std::string list_of(const Vec& vector, int dimension) {
  return fmt::format("[{}]", fmt::join(std::span(vector).first(dimension), ","));
}

std::string sensor_keys(const Problem& problem, const Scales& scales, bool has_flow) {
  const bool by_flow = has_flow && problem.mesh < MeshKind::kWallDistance;
  const bool has_walls =
      !problem.setup.bodies.empty() || faces_of(problem.setup, FaceType::kWall).any();
  if (!by_flow && has_walls && problem.mesh <= MeshKind::kWallDistance)
    return fmt::format(R"(sensor="wall-distance",goal="{}")",
                       scales.is_external ? "forces" : "none");
  return fmt::format(R"(sensor="{}",goal="{}")",
                     name_of(by_flow ? problem.mesh : MeshKind::kKnudsen, kMeshKindNames),
                     scales.is_external ? "forces" : "flow");
}

/// The case's refinement boxes, with their levels kept relative to the finest level.
std::string boxes_of(const Case& setup, int levels) {
  std::vector<std::string> boxes;
  for (const LevelBox& box : setup.mesh.boxes) {
    const auto level = [&](int own) {
      return std::clamp(own + levels - setup.mesh.levels, 0, levels - 1);
    };
    boxes.push_back(fmt::format("{{from={},to={},min_level={},max_level={}}}",
                                list_of(box.from + setup.origin, setup.dimension),
                                list_of(box.to + setup.origin, setup.dimension),
                                box.min_level == 0 ? 0 : level(box.min_level),
                                level(box.max_level)));
  }
  return fmt::format("[{}]", fmt::join(boxes, ","));
}

/// Celik et al. (2008) ask for an iterative error of a tenth of the discretisation error, which the
/// differences between meshes show. One of them can be small by chance.
double accuracy_for_differences(std::span<const MeshRun> earlier) {
  if (earlier.size() < 3 || earlier.back().stationarity.regime != Regime::kSteady ||
      earlier.back().scale == 0)
    return kInfinity;
  return std::max(std::abs(earlier.back().change), std::abs(earlier.end()[-2].change)) /
         earlier.back().scale / 10;
}

}  // namespace

Overrides case_settings(const Problem& problem, const Scales& scales, double resolution) {
  const Case& setup = problem.setup;
  // Fix the size, or a domain that is fitted to a vessel would change with the resolution.
  Overrides changes{"domain.size=" + list_of(setup.size, setup.dimension),
                    fmt::format("domain.resolution={}", resolution), "mesh={}"};
  if (setup.origin != Vec{})
    changes.push_back("domain.origin=" + list_of(setup.origin, setup.dimension));
  changes.push_back(fmt::format("model.lattice_velocity={:.3g}", scales.lattice_velocity));
  changes.emplace_back("time.final_sensor=true");
  if (setup.time.steady) changes.emplace_back("time.steady=");
  if (may_choose_turbulence(setup) && setup.dimension == 3) {
    const Choice model{kTurbulenceKey, scales.is_turbulent ? "les" : "none"};
    std::ranges::copy(overrides_for(setup, model), std::back_inserter(changes));
  }
  for (int face = 0; face < 2 * setup.dimension; ++face) {
    if (setup.faces[face].type == FaceType::kWall && !setup.faces[face].wall_buffer)
      changes.push_back(fmt::format("boundary.{}.wall_buffer=0", kFaceNames[face]));
  }
  for (std::size_t body = 0; body < setup.bodies.size(); ++body) {
    if (setup.bodies[body].solid.fluid_inside() && !setup.bodies[body].wall_buffer)
      changes.push_back(fmt::format("body.{}.wall_buffer=0", body + 1));
  }
  return changes;
}

Overrides sensor_settings(const Problem& problem, const Scales& scales, bool has_flow) {
  return {fmt::format("mesh={{{}}}", sensor_keys(problem, scales, has_flow))};
}

Overrides mesh_settings(const Problem& problem, const Scales& scales, const MeshPlan& plan,
                        const MeshPlan& first, bool has_flow, double strong) {
  const std::string levels = fmt::format("base={},levels={}", plan.base, plan.levels);
  if (plan.levels == 1) return {fmt::format("mesh={{{}}}", levels)};
  const double refinement = plan.resolution() / first.resolution();
  const long wall_buffer =
      std::lround(scales.first.wall_buffer * first.resolution() / scales.first.resolution *
                  std::pow(refinement, kBufferGrowth));
  const long margin = std::lround(
      std::min<double>(kFirstMargin * std::pow(refinement, kMarginGrowth), kMostMargin));
  if (problem.mesh == MeshKind::kBoxes) {
    return {fmt::format("mesh={{{},threshold=1e30,wall_buffer={},box={}}}", levels,
                        problem.setup.mesh.wall_buffer == 0 ? 0 : wall_buffer,
                        boxes_of(problem.setup, plan.levels))};
  }
  const bool by_flow = has_flow && problem.mesh != MeshKind::kWallDistance;
  const double scale = !by_flow                       ? kWallDistanceScale
                       : problem.mesh == MeshKind::kQ ? kLevelsPerOctave / 2
                                                      : kLevelsPerOctave;
  // The wall-distance sensor is the reference length over the distance.
  const double finest_from = by_flow ? strong : scales.first.resolution / kFinestDistance;
  const double threshold = finest_from > 0 ? finest_from * std::exp2((1 - plan.levels) / scale) : 1;
  return {fmt::format(
      "mesh={{{},{},threshold={:.4g},scale={:g},margin={},wall_buffer={},tidy=true}}", levels,
      sensor_keys(problem, scales, has_flow), threshold, scale, margin, wall_buffer)};
}

/// Each step changes the momentum by about 1e-7 of itself, always the same way. That adds up for as
/// long as the flow remembers. A stream carries it away from a body, and turbulence mixes it.
double round_off_in_float(const Problem& problem, const Scales& scales, const RunRequest& request) {
  const Case& setup = problem.setup;
  if (scales.is_turbulent || (scales.is_external && has_outlet(setup))) return 0;
  const double memory = std::min({setup.reynolds() / square(std::numbers::pi),
                                  scales.is_transient ? setup.time.end : kInfinity,
                                  request.slowest_time > 0 ? request.slowest_time : kInfinity});
  return 1e-7 * memory * request.plan.resolution() / request.plan.lattice_velocity;
}

Collision collision_of(const Problem& problem, const MeshPlan& first) {
  Case coarsest = problem.setup;
  coarsest.model.lattice_velocity = first.lattice_velocity;
  choose_collision(coarsest, coarsest.length / first.base, first.levels);
  return coarsest.model.collision;
}

bool is_fast_planar(const Problem& problem, const MeshPlan& first) {
  // The laminar collision is sound on the benchmark cylinders, whose coarsest cells are below this.
  constexpr double kMostLaminarCellReynolds = 50;
  return problem.setup.dimension == 2 && first.levels > 1 &&
         problem.setup.reynolds() / first.base > kMostLaminarCellReynolds;
}

Overrides run_settings(const Problem& problem, const Scales& scales, const RunRequest& request) {
  const MeshPlan& plan = request.plan;
  const Case& setup = problem.setup;
  double velocity = plan.lattice_velocity;
  if (const double span = scales.is_transient ? setup.time.end : scales.period;
      span > 0 && !scales.keeps_lattice_velocity) {
    // A step must end exactly at `time.end`, or with each sample of a cycle.
    const double distance = span * plan.base / (scales.is_transient ? 1 : kSamplesInCycle);
    velocity = distance / std::ceil(distance / velocity - 1e-9);
  }
  Overrides changes{fmt::format("model.lattice_velocity={}", velocity)};
  if (problem.tolerance < kLeastToleranceInFloat ||
      round_off_in_float(problem, scales, request) > kMostRoundOff * problem.tolerance)
    changes.emplace_back("model.precision=double");
  if (setup.model.automatic && !scales.is_turbulent) {
    Collision collision = collision_of(problem, request.first);
    // The laminar collision has more accurate walls than the other robust ones, but damps less. In
    // a closed box, whose error comes from convection, it is three times less accurate.
    const bool is_closed_box = setup.bodies.empty() && !has_stream(setup);
    if (collision != Collision::kTrt && !request.is_fragile && !is_closed_box &&
        !is_fast_planar(problem, request.first) && setup.model.lattice != Lattice::kD3Q19)
      collision = Collision::kLaminar;
    changes.push_back(fmt::format("model.collision={}", name_of(collision, kCollisionNames)));
  }
  const CaseUnits units = setup.units();
  if (scales.is_transient) {
    changes.push_back("time.end=" + units.time_value(setup.time.end));
    const std::optional<double>& from = setup.time.average_from;
    if (from) changes.push_back("time.average_from=" + units.time_value(*from));
    // A record is a mean over its interval. That error must shrink with the time step too.
    changes.push_back("time.sample_interval=" +
                      units.time_value(from && scales.is_turbulent
                                           ? setup.time.sample_interval.value_or(0.01)
                                           : 0));
    return changes;
  }
  const double ramp = start_up_ramp(setup, plan.lattice_velocity);
  std::string keys = fmt::format(
      "end={},ramp={},final_sensor=true",
      units.time_value(rounded(kEndless * std::max(scales.time_scale, scales.period), 6)),
      units.time_value(request.from.empty() ? rounded(ramp, 3) : 0));
  if (const double scale = std::min(scales.time_scale, scales.period > 0 ? scales.period / 4 : 1);
      scale < 1)
    keys += ",sample_interval=" + units.time_value(rounded(scale / 100, 3));
  if (setup.time.reynolds_stresses) keys += ",reynolds_stresses=true";
  // Around a body the finest level sets the pace, so it keeps its two steps to the others' one.
  if (const int together = plan.levels - (scales.is_external ? 1 : 0);
      request.is_steady && together > 1 && !setup.bulk_velocity)
    keys += fmt::format(",local_steps={}", together);
  changes.push_back(fmt::format("time={{{}}}", keys));
  return changes;
}

StoppingCriteria stopping_criteria(const Problem& problem, const Scales& scales,
                                   const MeshPlan& plan, std::span<const MeshRun> earlier,
                                   std::span<const MeshRun> of_leading_goal) {
  StoppingCriteria criteria =
      stopping_criteria(problem.setup, problem.tolerance, scales.is_turbulent, !earlier.empty());
  criteria.drive_period = scales.period;
  criteria.is_developed = !earlier.empty() && earlier.back().stationarity.regime != Regime::kSteady;
  // No run is asked for more than single precision can give, unless the tolerance does so.
  const double finest =
      stopping_criteria(problem.setup, kLeastToleranceInFloat, false, true).accuracy;
  criteria.accuracy =
      std::min(criteria.accuracy, std::max(accuracy_for_differences(of_leading_goal), finest));
  criteria.goals.clear();
  for (const Goal& goal : problem.goals) {
    const std::size_t number = criteria.goals.size();
    GoalCriteria& own = criteria.goals.emplace_back();
    own = {goal.kind == GoalKind::kStrouhal, goal.is_component()};
    for (const MeshRun& mesh : earlier) {
      const GoalValue& value = mesh.goal(number);
      // The decay of a goal that is zero is noise.
      if (number == 0 || std::abs(value.stationarity.value) > kZeroFraction * value.magnitude)
        criteria.relaxation_time =
            std::max(criteria.relaxation_time, value.stationarity.relaxation_time);
      if (plan.family == 0 || mesh.plan.family != plan.family) continue;
      const double size = mesh.plan.resolution() / plan.resolution();
      if (size < 1 && goal.kind != GoalKind::kVelocity)
        own.earlier_value = value.stationarity.value;
      // What is left of the change of mesh falls with the cell size, at first order or faster.
      if (value.settling) own.settling = {value.settling->time, size * value.settling->error};
    }
  }
  if (plan.family == 0) criteria.accuracy = std::max(criteria.accuracy, kPilotAccuracy);
  return criteria;
}

}  // namespace knmesh
