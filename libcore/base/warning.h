#pragma once

#include <array>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>

namespace knmesh {

/// The kinds of warning. Scripts rely on their names, which docs/warnings.md explains.
enum class WarningCode {
  kDiskSpace,
  kMemory,
  kCheckpointReplaced,
  kSurfaceInDoubt,
  kThinPart,
  kNarrowGap,
  kMotionThroughSurface,
  kOpeningCovered,
  kOpeningUnresolved,
  kNoFlowPath,
  kDeadEnd,
  kMachNumber,
  kRelaxationTime,
  kCellReynolds,
  kBoundaryLayer,
  kInletTurbulence,
  kBlockage,
  kNotSteady,
  kStillDeveloping,
  kShortAverage,
  kSound,
  kMassCorrection,
  kWallLeak,
  kFlowImbalance,
  kCompressibility,
  kVelocityRescaled,
  kZeroSensor,
  kUnusedLevels,
  kUnusedBudget,
  kToleranceMissed,
  kIrregularConvergence,
  kZeroGoal,
  kOwnFileKept,
  kBodyMismatch,
  kNewerResults,
};
inline constexpr std::array<std::string_view, 35> kWarningCodeNames{"disk-space",
                                                                    "memory",
                                                                    "checkpoint-replaced",
                                                                    "surface-in-doubt",
                                                                    "thin-part",
                                                                    "narrow-gap",
                                                                    "motion-through-surface",
                                                                    "opening-covered",
                                                                    "opening-unresolved",
                                                                    "no-flow-path",
                                                                    "dead-end",
                                                                    "mach-number",
                                                                    "relaxation-time",
                                                                    "cell-reynolds",
                                                                    "boundary-layer",
                                                                    "inlet-turbulence",
                                                                    "blockage",
                                                                    "not-steady",
                                                                    "still-developing",
                                                                    "short-average",
                                                                    "sound",
                                                                    "mass-correction",
                                                                    "wall-leak",
                                                                    "flow-imbalance",
                                                                    "compressibility",
                                                                    "velocity-rescaled",
                                                                    "zero-sensor",
                                                                    "unused-levels",
                                                                    "unused-budget",
                                                                    "tolerance-missed",
                                                                    "irregular-convergence",
                                                                    "zero-goal",
                                                                    "own-file-kept",
                                                                    "body-mismatch",
                                                                    "newer-results"};
static_assert(kWarningCodeNames.size() == static_cast<std::size_t>(WarningCode::kNewerResults) + 1);

/// A reason to doubt a result. Its message names the cause and the cure.
struct Warning {
  template <typename... Args>
  Warning(WarningCode kind, fmt::format_string<Args...> format, Args&&... args)
      : code(kind), message(fmt::format(format, std::forward<Args>(args)...)) {}

  [[nodiscard]] std::string_view code_name() const {
    return kWarningCodeNames[static_cast<std::size_t>(code)];
  }

  WarningCode code;
  std::string message;
};

using Warnings = std::vector<Warning>;

inline void warn(Warnings& warnings, Warning warning) { warnings.push_back(std::move(warning)); }

inline void append(Warnings& warnings, const Warnings& more) {
  warnings.insert(warnings.end(), more.begin(), more.end());
}

}  // namespace knmesh
