#pragma once

#include "analysis/series.h"

namespace knmesh {

/// How the force on a body behaves over the settled window.
struct Oscillation {
  enum class Kind {
    /// It is constant but for round-off, or it drifts, or the window holds under 2.5 periods.
    kNone,
    /// It swings with the domain's acoustic modes.
    kSound,
    kDying,
    /// Shedding, whose amplitude rises or falls from period to period, or has settled.
    kGrowing,
    kFading,
    kShedding,
  };

  Kind kind = Kind::kNone;
  /// In units of velocity / length.
  double frequency = 0;
  /// The size of the force coefficient, and as a share of that the greatest amplitude of any
  /// component late in the window.
  double scale = 0;
  double amplitude = 0;
  /// Whether it goes up and down enough for its mean to say more than its last value.
  bool swings = false;

  /// 0 unless the body sheds vortices.
  [[nodiscard]] double strouhal_number() const {
    return kind >= Kind::kGrowing && amplitude > 5e-4 ? frequency : 0;
  }
};

/// `forces` are those of `force_series`.
Oscillation find_oscillation(const Case& setup, const Body& body, const Series& forces);

}  // namespace knmesh
