#include "case/drive.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "case/body_sizes.h"

namespace knmesh {
namespace {

constexpr int kSamples = 4096;

/// A quasi-random coordinate from 0 to 1 along one of three axes or time. The strides are
/// irrational, so that no simple formula vanishes on all the samples.
double quasi_random(int sample, int axis) {
  constexpr std::array<double, 4> kStrides{0.8566748839, 0.7338918566, 0.6287067210, 0.5385972572};
  const double turns = 0.5 + sample * kStrides[axis];
  return turns - std::floor(turns);
}

Vec point_in(const Bounds& box, int sample) {
  Vec point = box.low;
  for (int axis = 0; axis < 3; ++axis)
    point[axis] += quasi_random(sample, axis) * box.extent()[axis];
  return point;
}

/// A quasi-random time between `start` and the end of the run.
double instant(const Case& setup, double start, int sample) {
  const double end = setup.time.end * setup.time_unit();
  // Samples of a part of a cycle would bias a mean.
  const double cycles = setup.period > 0 ? std::floor((end - start) / setup.period) : 0;
  return std::lerp(start, cycles >= 1 ? start + cycles * setup.period : end,
                   quasi_random(sample, 3));
}

/// Calls `visit(point, area, time)` at points and times spread over a face or a port. The area
/// vectors point into the fluid and sum to the area of the patch.
template <typename Visit>
void sample_patch(const Case& setup, int patch, double start, Visit&& visit, int count = kSamples) {
  if (!Patches::is_face(patch)) {
    const auto& samples = setup.ports[patch - Patches::kFirstPort].section->samples();
    for (int k = 0; k < std::ssize(samples); ++k)
      visit(samples[k].point, samples[k].area, instant(setup, start, k));
    return;
  }
  double area = 1.0 / count;
  for (int axis = 0; axis < setup.dimension; ++axis)
    area *= axis == patch / 2 ? 1 : setup.size[axis];
  for (int k = 0; k < count; ++k) {
    visit(setup.on_face(point_in({{}, setup.size}, k), patch), area * as_vec(inward(patch)),
          instant(setup, start, k));
  }
}

/// The velocity of a wall or an inlet, or its mean over a port that has a flow rate.
Vec velocity_on(const Case& setup, int patch, const Vec& point, const Vec& area, double time) {
  if (Patches::is_face(patch)) return wall_velocity(setup, FaceSet().set(patch), point, time);
  const Port& port = setup.ports[patch - Patches::kFirstPort];
  if (!port.flow_rate) return evaluate(port.velocity, point, time);
  const CrossSection& section = *port.section;
  return port.inflow(time) / section.flow_area() *
         (section.is_flat() ? section.axis() : normalised(area));
}

/// Calls `visit(on, arm, time)` at places and times spread over a body.
template <typename Visit>
void sample_body(const Case& setup, const Body& body, double start, Visit&& visit) {
  const Bounds domain = setup.domain().box;
  const Bounds box = bounds_in_domain(setup, body);
  for (int k = 0; k < kSamples / 16; ++k) {
    const SurfacePoint on = body.solid.nearest(point_in(box, k));
    const auto is_port = [&](const Port& port) {
      return port.section->shape().is_near(on.point, setup.domain().tolerance());
    };
    if (domain.squared_distance(on.point) <= square(setup.domain().tolerance()) &&
        std::ranges::none_of(setup.ports, is_port))
      visit(on, setup.arm(body, on.point), instant(setup, start, k));
  }
}

/// Calls `visit(velocity, time)` on samples of every inlet and moving wall. `velocity` is a
/// function of time, and returns the peak value for a developed profile.
template <typename Visit>
void sample_velocities(const Case& setup, double start, Visit&& visit) {
  const FaceSet moving = moving_faces(setup);
  for (int patch = 0; patch < Patches::kFirstPort + std::ssize(setup.ports); ++patch) {
    const Port* port =
        Patches::is_face(patch) ? nullptr : &setup.ports[patch - Patches::kFirstPort];
    if (port == nullptr ? !moving[patch] : !port->is_inlet) continue;
    const bool developed =
        port != nullptr && port->flow_rate && port->profile == InletProfile::kDeveloped;
    const double peak = developed ? (setup.dimension + 1) / 2.0 : 1;
    sample_patch(setup, patch, start, [&](const Vec& point, const Vec& area, double time) {
      visit([&](double when) { return peak * velocity_on(setup, patch, point, area, when); }, time);
    });
  }
  for (const Body& body : setup.bodies) {
    if (!body.motion.moves()) continue;
    sample_body(setup, body, start, [&](const SurfacePoint& on, const Vec& arm, double time) {
      visit([&](double when) { return body.motion.sliding(on, arm, when); }, time);
    });
  }
}

/// A weighted mean that is exact for a constant, and is 0 if smaller than the sampling error.
class SampleMean {
 public:
  void add(double value, double weight = 1) {
    total_ += weight;
    if (total_ > 0) mean_ += weight / total_ * (value - mean_);
    range_ = {std::min(range_.low, value), std::max(range_.high, value)};
  }
  [[nodiscard]] double value() const {
    return std::abs(mean_) < 5e-3 * (range_.high - range_.low) ? 0 : mean_;
  }

 private:
  double mean_ = 0;
  double total_ = 0;
  Interval range_{kInfinity, -kInfinity};
};

Vec direction_of_mean(Vec sum) {
  // A very small component is only sampling error, so it is set to zero.
  const double size = norm(sum);
  for (double& part : sum) part = std::abs(part) < 2e-3 * size ? 0 : part;
  return normalised(sum);
}

/// A vector that points from the outlets at high pressure towards those at low pressure.
Vec pressure_drop(const Case& setup) {
  std::vector<std::pair<double, Vec>> outlets;
  SampleMean mean;
  for (const OpenPatch& open : open_patches(setup)) {
    if (open.is_outlet())
      mean.add(outlets.emplace_back(mean_gauge_pressure(setup, open), open.normal).first);
  }
  Vec sum{};
  for (const auto& [pressure, normal] : outlets) sum = sum + (pressure - mean.value()) * normal;
  if (norm(sum) > 1e-9 * setup.dynamic_pressure() || outlets.empty()) return sum;
  // The two ends of a U-bend face the same way, so their terms cancel in the sum.
  const auto [lowest, highest] =
      std::ranges::minmax(outlets, {}, [](const auto& o) { return o.first; });
  return (highest.first - lowest.first) * highest.second;
}

/// The rms rate of change of a signal over its rms deviation, which is the angular frequency of a
/// sine wave and gives weight to a pulse's harmonics. At a jump that ratio has no bound, so it is
/// capped at the fourth harmonic. It is 0 if the signal's range is below `least`.
template <typename Signal>
double frequency_of(Signal&& signal, const Interval& times, double least) {
  std::vector<Vec> values;
  Vec mean{};
  for (int k = 0; k < kSamples; ++k) {
    values.push_back(signal(std::lerp(times.low, times.high, (k + 0.5) / kSamples)));
    mean = mean + 1.0 / kSamples * values.back();
  }
  double deviations = 0;
  double changes = 0;
  double path = 0;
  for (int k = 1; k < kSamples; ++k) {
    deviations += square(norm(values[k] - mean));
    changes += square(norm(values[k] - values[k - 1]));
    path += norm(values[k] - values[k - 1]);
  }
  const double range = norm(bounds_of(values).extent());
  if (range < least) return 0;
  return std::min(kSamples * std::sqrt(changes / deviations), 4 * std::numbers::pi * path / range) /
         (times.high - times.low);
}

}  // namespace

double top_wall_speed(const Case& setup) {
  double top = 0;
  sample_velocities(
      setup, 0, [&](auto&& velocity, double time) { top = std::max(top, norm(velocity(time))); });
  return top;
}

double driving_speed(const Case& setup) {
  if (const double speed = top_wall_speed(setup); speed > 0) return speed;
  if (setup.bulk_velocity) return norm(*setup.bulk_velocity);
  double force = 0;
  double initial = 0;
  for (int k = 0; k < kSamples; ++k) {
    force = std::max(force, norm(evaluate(setup.force, {}, instant(setup, 0, k))));
    initial =
        std::max(initial, norm(evaluate(setup.initial.velocity, point_in({{}, setup.size}, k))));
  }
  const double energy = force * norm(setup.size) + norm(pressure_drop(setup)) / setup.density;
  return energy > 0 ? std::sqrt(2 * energy) : initial;
}

double drive_change_after(const Case& setup, double now) {
  double change = 0;
  const auto record = [&](double unit, double later, auto&& value) {
    change = std::max(change,
                      norm(setup.ramp(later) * value(later) - setup.ramp(now) * value(now)) / unit);
  };
  sample_velocities(
      setup, now, [&](auto&& velocity, double later) { record(setup.velocity, later, velocity); });
  for (const OpenPatch& open : open_patches(setup)) {
    if (!open.is_outlet()) continue;
    sample_patch(setup, open.patch, now, [&](const Vec& point, const Vec& /*area*/, double later) {
      record(2 * setup.dynamic_pressure(), later,
             [&](double time) { return Vec{setup.gauge_pressure(*open.pressure, point, time)}; });
    });
  }
  for (int k = 0; k < kSamples && !is_zero(setup.force); ++k) {
    record(setup.velocity / setup.time_unit(), instant(setup, now, k),
           [&](double time) { return evaluate(setup.force, {}, time); });
  }
  if (setup.bulk_velocity) {
    record(setup.velocity, std::max(now, setup.time.end * setup.time_unit()),
           [&](double /*time*/) { return *setup.bulk_velocity; });
  }
  return change;
}

bool has_constant_drive(const Case& setup, double from) {
  const auto changes = [](const Port& port) {
    return depends_on_time(port.velocity) || port.pressure.depends_on_time() ||
           (port.flow_rate && port.flow_rate->depends_on_time());
  };
  if (depends_on_time(setup.gravity)) return false;
  const bool may_change =
      from < setup.time.ramp || depends_on_time(setup.force) || velocities_depend_on_time(setup) ||
      std::ranges::any_of(setup.ports, changes) ||
      std::ranges::any_of(setup.faces,
                          [](const Face& face) { return face.pressure.depends_on_time(); }) ||
      std::ranges::any_of(setup.bodies, [](const Body& body) { return body.motion.changes(); });
  return !may_change || drive_change_after(setup, from * setup.time_unit()) < 1e-3;
}

double inlet_imbalance(const Case& setup) {
  double net = 0;
  double gross = 0;
  for (const OpenPatch& open : open_patches(setup)) {
    if (open.is_outlet()) continue;
    // With ports, an unknown fraction of a face is open, so only the run can find an imbalance.
    if (Patches::is_face(open.patch) && !setup.ports.empty()) return 0;
    sample_patch(setup, open.patch, 0, [&](const Vec& point, const Vec& area, double time) {
      const double flux = dot(velocity_on(setup, open.patch, point, area, time), area);
      net += flux;
      gross += std::abs(flux);
    });
  }
  return gross > 0 ? std::abs(net) / gross : 0;
}

double mean_gauge_pressure(const Case& setup, const OpenPatch& outlet) {
  SampleMean mean;
  sample_patch(setup, outlet.patch, 0, [&](const Vec& point, const Vec& area, double time) {
    mean.add(setup.gauge_pressure(*outlet.pressure, point, time), norm(area));
  });
  return mean.value();
}

double mean_on(const Case& setup, int patch, const std::function<double(const Vec&)>& value) {
  SampleMean mean;
  sample_patch(setup, patch, 0, [&](const Vec& point, const Vec& area, double /*time*/) {
    mean.add(value(point), norm(area));
  });
  return mean.value();
}

double mean_in_fluid(const Case& setup, const std::function<double(const Vec&)>& value) {
  SampleMean mean;
  for (int k = 0; k < kSamples; ++k) {
    const Vec point = point_in({{}, setup.size}, k);
    if (setup.body_around(point) == nullptr) mean.add(value(point));
  }
  return mean.value();
}

double drive_frequency(const Case& setup) {
  const double from = std::min(setup.time.end / 2, setup.time.average_from.value_or(kInfinity));
  if (has_constant_drive(setup, std::max(from, setup.time.ramp))) return 0;
  const Interval times =
      setup.period > 0 ? Interval{0, setup.period}
                       : Interval{from * setup.time_unit(), setup.time.end * setup.time_unit()};
  double frequency = 0;
  const auto add = [&](auto&& signal, double unit) {
    frequency = std::max(frequency, frequency_of(signal, times, 1e-3 * unit));
  };
  // The coarsest port, in 2D, has 48 samples.
  sample_velocities(setup, 0, [&, count = 0](auto&& velocity, double /*time*/) mutable {
    if (count++ % 47 == 0) add(velocity, setup.velocity);
  });
  for (const OpenPatch& open : open_patches(setup)) {
    if (!open.is_outlet()) continue;
    add([&](double time) { return Vec{setup.gauge_pressure(*open.pressure, open.centre, time)}; },
        2 * setup.dynamic_pressure());
  }
  add([&](double time) { return evaluate(setup.force, {}, time); },
      setup.velocity / setup.time_unit());
  return frequency;
}

bool has_stream(const Case& setup) {
  return setup.model.fluid() == Fluid::kIncompressible &&
         (!is_zero(setup.force) || setup.bulk_velocity || open_patches(setup).size() > 1);
}

bool is_force_driven(const Case& setup) {
  if (setup.model.fluid() != Fluid::kIncompressible) return false;
  if (setup.bulk_velocity) return true;
  for (int axis = 0; axis < setup.dimension; ++axis) {
    if (!setup.force[axis].is_zero() && setup.faces[2 * axis].type == FaceType::kPeriodic)
      return true;
  }
  return false;
}

Vec mean_inlet_velocity(const Case& setup, int patch) {
  if (Patches::is_face(patch) &&
      std::ranges::all_of(setup.faces[patch].velocity, &Formula::is_constant))
    return velocity_on(setup, patch, {}, {}, 0);
  Vec sum{};
  double weight = 0;
  sample_patch(setup, patch, 0, [&](const Vec& point, const Vec& area, double time) {
    sum = sum + norm(area) * velocity_on(setup, patch, point, area, time);
    weight += norm(area);
  });
  return 1 / weight * sum;
}

Inflow mean_inflow(const Case& setup, int patch) {
  // This many give the area of a pipe's mouth on a face to about 0.02%.
  constexpr int kManySamples = 1 << 16;
  Inflow sum;
  const auto add = [&](const Vec& point, const Vec& area, double time) {
    if (Patches::is_face(patch) && std::ranges::any_of(setup.bodies, [&](const Body& body) {
          return body.solid.contains(point + 1e-4 * setup.length * normalised(area));
        }))
      return;
    sum.area += norm(area);
    sum.rate += dot(velocity_on(setup, patch, point, area, time), area);
  };
  sample_patch(setup, patch, 0, add, kManySamples);
  return sum;
}

Vec stream_direction(const Case& setup) {
  for (const OpenPatch& open : open_patches(setup)) {
    if (open.is_outlet()) continue;
    const Vec mean = mean_inlet_velocity(setup, open.patch);
    if (dot(mean, open.normal) > 0) return direction_of_mean(mean);
  }
  Vec sum = setup.bulk_velocity.value_or(Vec{});
  for (int k = 0; k < kSamples; ++k) sum = sum + evaluate(setup.force, {}, instant(setup, 0, k));
  if (sum == Vec{}) sum = pressure_drop(setup);
  if (sum == Vec{}) sum = evaluate(setup.gravity, {});
  return sum == Vec{} ? Vec{1, 0, 0} : direction_of_mean(sum);
}

std::array<Vec, 3> wind_axes(const Case& setup) {
  const Vec drag = stream_direction(setup);
  // In a stream along y, lift is along x.
  const Vec up = as_vec(setup.up.value_or(along(std::abs(drag[1]) > 0.99 ? 0 : 1, 1)));
  const Vec lift = normalised(up - dot(up, drag) * drag);
  // With z up, the side force in a stream along x is along +y.
  return {drag, lift, up[2] > 0 ? cross(lift, drag) : cross(drag, lift)};
}

double normal_motion_fraction(const Case& setup, const Body& body) {
  double through = 0;
  double whole = 0;
  sample_body(setup, body, 0, [&](const SurfacePoint& on, const Vec& arm, double time) {
    const Vec velocity = body.motion.given(on.point, arm, time);
    through += square(dot(velocity, on.normal));
    whole += dot(velocity, velocity);
  });
  return whole > 0 ? std::sqrt(through / whole) : 0;
}

}  // namespace knmesh
