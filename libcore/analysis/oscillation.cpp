#include "analysis/oscillation.h"

#include <algorithm>
#include <cmath>

#include "analysis/signal.h"
#include "base/algebra.h"
#include "case/drive.h"

namespace knmesh {
namespace {

using Kind = Oscillation::Kind;
using Signal = std::span<const double>;
using Signals = std::vector<Signal>;

constexpr double kLeastPeriods = 2.5;
/// Amplitudes, as shares of the force.
constexpr double kRoundOff = 2e-5;
constexpr double kNegligible = 5e-4;
constexpr double kWeak = 0.05;

/// Half the range of the signal that swings most, between two shares of the window.
double amplitude_of(const Signals& signals, double from = 0, double to = 1) {
  double most = 0;
  for (const Signal signal : signals) {
    const auto place = [&](double share) {
      return std::lround(std::clamp(share, 0.0, 1.0) * static_cast<double>(signal.size()));
    };
    if (place(from) == place(to)) continue;
    const auto [low, high] =
        std::minmax_element(signal.begin() + place(from), signal.begin() + place(to));
    most = std::max(most, (*high - *low) / 2);
  }
  return most;
}

/// How often a signal goes from well below its mean to well above, or back.
int crossings_of(Signal signal) {
  const double mean = mean_of(signal);
  const double band = 0.1 * amplitude_of({signal});
  int side = 0;
  int count = 0;
  for (const double value : signal) {
    if (std::abs(value - mean) <= band) continue;
    const int now = value > mean ? 1 : -1;
    count += std::exchange(side, now) == -now ? 1 : 0;
  }
  return count;
}

/// The frequency of the lowest acoustic mode across the stream, in units of velocity / length.
double lowest_acoustic_frequency(const Case& setup) {
  const int along = greatest_axis(stream_direction(setup));
  double wavelength = 0;
  for (int axis = 0; axis < setup.dimension; ++axis) {
    if (axis != along)
      wavelength =
          std::max(wavelength,
                   setup.size[axis] * (setup.faces[2 * axis].type == FaceType::kPeriodic ? 1 : 2));
  }
  return setup.length / wavelength / mach_number(setup.model);
}

/// A bluff body sheds at a Strouhal number near 0.2 on its least width across the stream.
bool is_too_fast_for_shedding(const Case& setup, const Body& body, double frequency) {
  const int along = greatest_axis(stream_direction(setup));
  const Vec extent = body.solid.shape().bounds().extent();
  double width = kInfinity;
  for (int axis = 0; axis < setup.dimension; ++axis) {
    if (axis != along) width = std::min({width, extent[axis], setup.size[axis]});
  }
  const double speed = std::max(top_wall_speed(setup) / setup.velocity, 1.0);
  return frequency * width / setup.length > 0.6 * speed;
}

/// The amplitude of each whole period, or of groups of them, counted back from the end.
class Envelope {
 public:
  Envelope(const Signals& signals, double periods) {
    const double group = std::ceil(periods / 8);
    const int count = static_cast<int>(periods / group);
    for (int k = count; k > 0; --k)
      amplitudes_.push_back(
          amplitude_of(signals, 1 - k * group / periods, 1 - (k - 1) * group / periods));
  }

  /// The last amplitude over the first, if they rise or fall all the way, and otherwise 1.
  [[nodiscard]] double trend() const {
    const double ratio = amplitudes_.back() / amplitudes_.front();
    for (std::size_t k = 1; k < amplitudes_.size(); ++k) {
      const double step = amplitudes_[k] / amplitudes_[k - 1];
      if (ratio > 1 ? step < 0.98 : step > 1.02) return 1;
    }
    return ratio;
  }

  /// Whether the last two amplitudes are alike, as on a limit cycle.
  [[nodiscard]] bool has_levelled() const {
    return std::abs(amplitudes_.back() / amplitudes_[amplitudes_.size() - 2] - 1) < 0.01;
  }

 private:
  std::vector<double> amplitudes_;
};

/// Of signals that swing at `found.frequency`.
Kind classify(const Case& setup, const Body& body, const Signals& signals, double periods,
              const Oscillation& found) {
  const Envelope envelope(signals, periods);
  const double trend = envelope.trend();
  const double late = amplitude_of(signals, 2.0 / 3);
  // A limit cycle repeats itself. Sound is a mixture of modes, which beat and fade.
  const bool may_be_sound = found.frequency > 0.85 * lowest_acoustic_frequency(setup);
  const bool fades = late < 0.7 * amplitude_of(signals);
  const bool is_weak = late < kWeak * found.scale && !envelope.has_levelled() && trend <= 1;
  if (may_be_sound && (fades || is_weak || is_too_fast_for_shedding(setup, body, found.frequency)))
    return Kind::kSound;
  if (trend > 1.1) return Kind::kGrowing;
  if (late <= kNegligible * found.scale) return Kind::kNone;
  if (late < 0.3 * amplitude_of(signals) || (trend < 0.85 && !envelope.has_levelled()))
    return Kind::kDying;
  return trend < 0.9 ? Kind::kFading : Kind::kShedding;
}

}  // namespace

Oscillation find_oscillation(const Case& setup, const Body& body, const Series& forces) {
  Oscillation found;
  const Signal times = settled(setup, forces, "time");
  if (times.size() < 16) return found;
  const Signal drag = settled(setup, forces, "drag_coefficient");
  Signals across{settled(setup, forces, "lift_coefficient")};
  if (setup.dimension == 3) across.push_back(settled(setup, forces, "side_coefficient"));
  Signals all = across;
  all.push_back(drag);
  for (const Signal signal : all) found.scale = std::hypot(found.scale, mean_of(signal));
  found.scale = std::max(found.scale, amplitude_of(all));
  if (found.scale == 0) return found;
  found.amplitude = amplitude_of(all, 2.0 / 3) / found.scale;
  found.swings = std::ranges::any_of(all, [&](Signal signal) {
    return crossings_of(signal) >= 3 && amplitude_of({signal}, 2.0 / 3) > kNegligible * found.scale;
  });

  const double window = times.back() - times.front();
  const auto is_wavy = [&](Signal signal) {
    return amplitude_of({signal}, 2.0 / 3) > kRoundOff * found.scale && crossings_of(signal) >= 3;
  };
  if (std::ranges::any_of(across, is_wavy)) {
    found.frequency = peak_frequency(times, across);
    const double periods = found.frequency * window;
    if (periods >= kLeastPeriods) found.kind = classify(setup, body, across, periods, found);
  }
  // A flow that is driven to and fro swings at the frequency of its drive.
  if (!has_constant_drive(setup, times.front())) {
    if (found.kind == Kind::kSound || found.kind == Kind::kGrowing || found.kind == Kind::kFading)
      found.kind = Kind::kShedding;
    return found;
  }
  if (found.kind == Kind::kNone && found.swings &&
      peak_frequency(times, {drag}) > 0.85 * lowest_acoustic_frequency(setup))
    found.kind = Kind::kSound;
  if (found.kind == Kind::kDying && found.amplitude < 0.02) found.swings = false;
  return found;
}

}  // namespace knmesh
