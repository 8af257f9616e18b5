#include "callbacks/symmetry_breaker.h"

#include <algorithm>
#include <cmath>

#include "base/algebra.h"
#include "base/timings.h"
#include "case/drive.h"
#include "lattice/velocity_set.h"
#include "mesh/integral.h"

namespace knmesh {
namespace {

/// Reverse flow below this fraction of the rms speed may be acoustic, and is ignored.
constexpr double kLeastReverseSpeed = 0.01;

/// Reynolds numbers, based on the width of the reverse flow, at or just below the first instability
/// of a long body and of a compact one. The onset is at 26 for a circular or a square cylinder,
/// about 23 for a plate, 90 for a disc and 120 for a sphere.
constexpr double kLongBodyReynolds = 23.5;
constexpr double kCompactBodyReynolds = 85;

/// The direction across the stream in which a wake is narrower.
int narrow_axis(const Case& setup, const ReverseFlow& wake) {
  return setup.dimension == 2 || wake.width[1] < 1.05 * wake.width[2] ? 1 : 2;
}

/// The ratio of a wake's Reynolds number to the lowest at which it may be unstable.
double instability(const Case& setup, const ReverseFlow& wake) {
  const int narrow = narrow_axis(setup, wake);
  const double roundness =
      setup.dimension == 2 ? 0 : std::min(wake.width[narrow] / wake.width[3 - narrow], 1.0);
  return wake.speed * std::min(wake.width[narrow], wake.packed_width) / setup.viscosity /
         std::lerp(kLongBodyReynolds, kCompactBodyReynolds, square(roundness));
}

std::array<Vec, 3> stream_axes(const Case& setup) {
  const Vec stream = stream_direction(setup);
  const Vec other = std::abs(stream[2]) < 0.9 ? Vec{0, 0, 1} : Vec{1, 0, 0};
  const Vec across = normalised(cross(other, stream));
  return {stream, across, cross(stream, across)};
}

Vec velocity_in(const FlowBatch& flow, Index i) {
  return {flow.velocity[0][i], flow.velocity[1][i], flow.velocity[2][i]};
}

/// The integrals of the speed to the second and the fourth power, in lattice units.
std::array<double, 2> speed_moments(const Solver& solver) {
  return integrate_all<3, 2>(solver.own(), [&](Index begin, Index end, auto& columns) {
    FlowBatch flow;
    solver.read(begin, end, flow);
    for (Index i = 0; i < end - begin; ++i) {
      columns[0][i] = dot(velocity_in(flow, i), velocity_in(flow, i));
      columns[1][i] = square(columns[0][i]);
    }
  });
}

/// Adds a vortex pair that pushes the middle of the wake along `push`. The pair derives from a
/// stream function, so it is divergence-free and makes no sound except at walls.
void add_vortex_pair(Solver& solver, const ReverseFlow& wake, const Vec& push) {
  const Case& setup = solver.setup();
  const Vec stream = wake.axes[0];
  const Vec span = cross(stream, push);
  const auto width_along = [&](const Vec& direction) {
    return std::hypot(dot(direction, wake.axes[1]) * wake.width[1],
                      dot(direction, wake.axes[2]) * wake.width[2]);
  };
  const double radius = std::max(width_along(push),
                                 2 * solver.mesh().grid(solver.mesh().finest_used_level()).spacing);
  const double reach = std::max(width_along(span) / 2, radius);
  const Vec centre = wake.centre + 0.5 * radius * stream;
  // Near the onset a perturbation decays slowly, so a weak one lets a stable flow converge much
  // sooner. In a vessel, a strong one would excite acoustic modes between the walls.
  const bool in_vessel =
      std::ranges::any_of(setup.bodies, [](const Body& body) { return body.solid.fluid_inside(); });
  const double fraction = std::clamp(in_vessel ? 0 : 2 * (instability(setup, wake) - 1), 0.03, 1.0);
  const double strength =
      fraction * setup.initial.perturbation * wake.speed / solver.units().velocity;
  const std::span<const Cell> steps = velocities(setup.model.lattice);
  const std::span<const double> weight = weights(setup.model.lattice);
  parallel_chunks(solver.own().cells(), [&](Index begin, Index end) {
    PopulationBatch& f = scratch_populations();
    solver.read(begin, end, f);
    solver.own().for_each_leaf(begin, end, [&](const Mesh::Leaf& leaf) {
      const Vec offset = solver.own().centre(leaf) - centre;
      const double x = dot(offset, stream) / radius;
      const double y = dot(offset, push) / radius;
      const double exponent = square(x) + square(y) + square(dot(offset, span) / reach);
      if (exponent > 25) return;
      const Vec velocity =
          strength * std::exp(-exponent) * ((1 - 2 * square(x)) * push + 2 * x * y * stream);
      for (std::size_t q = 0; q < steps.size(); ++q)
        f[q][leaf.index - begin] +=
            weight[q] * dot(as_vec(steps[q]), velocity) / kSoundSpeedSquared;
    });
    solver.write(begin, end, f);
  });
  solver.finish_writing();
}

}  // namespace

ReverseFlow find_reverse_flow(const Solver& solver) {
  const Case& setup = solver.setup();
  ReverseFlow wake{stream_axes(setup)};
  const auto [second, fourth] = speed_moments(solver);
  const double speed = std::sqrt(second / solver.mesh().fluid_volume());
  wake.speed = speed * solver.units().velocity;
  if (speed == 0) return wake;
  wake.stream_speed = std::sqrt(fourth / second) * solver.units().velocity;
  // The integrals are the volume, the squared speed and, along each axis, the position, its square,
  // the velocity, and the velocity's streamwise moment.
  enum Sum {
    kVolume,
    kEnergy,
    kPlace,
    kSquare = kPlace + 3,
    kVelocity = kSquare + 3,
    kTurning = kVelocity + 3,
    kSums = kTurning + 3
  };
  const double size = norm(setup.size);
  const auto sums =
      integrate_all<2, kSums>(solver.own(), [&](Index begin, Index end, auto& columns) {
        FlowBatch flow;
        solver.read(begin, end, flow);
        for (auto& column : columns) std::fill_n(column.begin(), end - begin, 0.0);
        solver.own().for_each_leaf(begin, end, [&](const Mesh::Leaf& leaf) {
          const Index i = leaf.index - begin;
          const Vec velocity = 1 / speed * velocity_in(flow, i);
          // A smooth weight keeps one extra cell on one side from counting as asymmetry.
          const double fraction =
              std::min(-dot(velocity, wake.axes[0]) / kLeastReverseSpeed - 0.5, 1.0);
          if (fraction <= 0) return;
          const Vec point = 1 / size * solver.own().centre(leaf);
          columns[kVolume][i] = fraction;
          columns[kEnergy][i] = fraction * dot(velocity, velocity);
          for (int a = 0; a < 3; ++a) {
            const double place = dot(point, wake.axes[a]);
            columns[kPlace + a][i] = fraction * place;
            columns[kSquare + a][i] = fraction * square(place);
            columns[kVelocity + a][i] = fraction * dot(velocity, wake.axes[a]);
            columns[kTurning + a][i] = columns[kVelocity + a][i] * dot(point, wake.axes[0]);
          }
        });
      });
  wake.volume = sums[kVolume];
  if (wake.volume == 0) return wake;
  wake.packed_width = solver.mesh().grid(0).spacing * std::pow(wake.volume, 1.0 / setup.dimension);
  const auto mean = [&](int sum) { return sums[sum] / wake.volume; };
  const auto spread = [&](int a) {
    return std::sqrt(std::max(mean(kSquare + a) - square(mean(kPlace + a)), 1e-12));
  };
  for (int a = 0; a < setup.dimension; ++a) {
    wake.centre = wake.centre + size * mean(kPlace + a) * wake.axes[a];
    wake.width[a] = std::sqrt(12.0) * size * spread(a);
    const double turning = (mean(kTurning + a) - mean(kVelocity + a) * mean(kPlace)) / spread(0);
    wake.asymmetry[a] = std::hypot(mean(kVelocity + a), turning) / std::sqrt(mean(kEnergy));
  }
  return wake;
}

bool may_be_unstable(const Case& setup, const ReverseFlow& wake) {
  return wake.volume > 0 && instability(setup, wake) >= 1;
}

std::optional<Vec> unbroken_symmetry(const Case& setup, const ReverseFlow& wake) {
  if (!may_be_unstable(setup, wake)) return {};
  const bool planar = setup.dimension == 2;
  const int narrow = narrow_axis(setup, wake);
  // With time-dependent forcing, the transient itself may be the wanted result.
  const double most = has_constant_drive(setup, setup.time.ramp) ? 0.05 : 1e-4;
  const bool first = wake.asymmetry[narrow] < most;
  const bool second = !planar && wake.asymmetry[3 - narrow] < most;
  if (!first && !second) return {};
  // Push mostly in one plane, so that a flow with a plane of symmetry finds it quickly.
  if (first && second) return normalised(wake.axes[narrow] + 0.05 * wake.axes[3 - narrow]);
  return wake.axes[first ? narrow : 3 - narrow];
}

SymmetryBreaker::SymmetryBreaker(Solver& solver)
    : solver_(solver),
      finished_(solver.setup().initial.perturbation == 0 || solver.setup().time.local_steps > 0 ||
                !has_stream(solver.setup())) {
  plan_next_check();
}

void SymmetryBreaker::plan_next_check() {
  const double interval = std::max(0.5, solver_.time() / 4);
  next_check_ = solver_.steps() + 2 * std::max(std::lround(interval / solver_.time_step() / 2), 4L);
}

void SymmetryBreaker::after_step() {
  if (!watches(solver_.steps())) return;
  const timings::Scope scope(Phase::kConvergence);
  plan_next_check();
  if (solver_.time() < solver_.setup().time.ramp) return;
  const ReverseFlow wake = find_reverse_flow(solver_);
  const double growth = wake.volume / std::exchange(volume_, wake.volume);
  const double age = solver_.time() - solver_.setup().time.ramp / 2;
  const double ageing = age / std::exchange(age_, age);
  const double width = wake.width[narrow_axis(solver_.setup(), wake)];
  const double widening = width / std::exchange(width_, width);
  // A developing wake is still stable. Its volume grows faster than its age, and for a while it is
  // too wide to show whether it is near the onset.
  const bool has_formed =
      wake.volume > 0 && std::isfinite(growth) &&
      (instability(solver_.setup(), wake) > 2 ? growth <= square(ageing)
                                              : growth <= ageing && std::abs(widening - 1) < 0.03);
  // If most of the fluid runs backwards, that is the stream itself, and no wake.
  if (!has_formed || 2 * wake.volume > solver_.mesh().fluid_volume()) return;
  const std::optional<Vec> push = unbroken_symmetry(solver_.setup(), wake);
  if (!push) {
    finished_ = std::ranges::min(
                    std::span(wake.asymmetry).subspan(1, solver_.setup().dimension - 1)) > 0.2 &&
                growth < 1.1;
    return;
  }
  add_vortex_pair(solver_, wake, *push);
  perturbed_at_ = solver_.time();
  finished_ = true;
}

void SymmetryBreaker::serialise(Archive& archive) {
  if (archive.restoring() && !archive.has("symmetry")) return;
  int finished = finished_ ? 1 : 0;
  archive.numbers("symmetry", finished, next_check_, age_, volume_, width_, perturbed_at_);
  finished_ = finished != 0;
}

void SymmetryBreaker::summarise(RunSummary& summary, bool /*finished*/) {
  if (perturbed_at_ >= 0) summary.perturbed_at = perturbed_at_;
}

}  // namespace knmesh
