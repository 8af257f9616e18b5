#pragma once

#include "base/warning.h"

// The kinds of warning. Scripts rely on these names, and docs/warnings.md has a row for each.

namespace knmesh::codes {

inline constexpr WarningCode kDiskSpace{"disk-space"};
inline constexpr WarningCode kMemory{"memory"};
inline constexpr WarningCode kAmbiguousSurface{"surface-in-doubt"};
inline constexpr WarningCode kThinPart{"thin-part"};
inline constexpr WarningCode kNarrowGap{"narrow-gap"};
inline constexpr WarningCode kMotionThroughSurface{"motion-through-surface"};
inline constexpr WarningCode kOpeningCovered{"opening-covered"};
inline constexpr WarningCode kOpeningUnresolved{"opening-unresolved"};
inline constexpr WarningCode kNoFlowPath{"no-flow-path"};
inline constexpr WarningCode kDeadEnd{"dead-end"};
inline constexpr WarningCode kMachNumber{"mach-number"};
inline constexpr WarningCode kCompressibleFlow{"compressible-flow"};
inline constexpr WarningCode kUnitAssumed{"unit-assumed"};
inline constexpr WarningCode kRelaxationTime{"relaxation-time"};
inline constexpr WarningCode kCellReynolds{"cell-reynolds"};
inline constexpr WarningCode kBoundaryLayer{"boundary-layer"};
inline constexpr WarningCode kInletTurbulence{"inlet-turbulence"};
inline constexpr WarningCode kBlockage{"blockage"};
inline constexpr WarningCode kNotSteady{"not-steady"};
inline constexpr WarningCode kStillDeveloping{"still-developing"};
inline constexpr WarningCode kShortAverage{"short-average"};
inline constexpr WarningCode kSound{"sound"};
inline constexpr WarningCode kMassCorrection{"mass-correction"};
inline constexpr WarningCode kWallLeak{"wall-leak"};
inline constexpr WarningCode kFlowImbalance{"flow-imbalance"};
inline constexpr WarningCode kCompressibility{"compressibility"};
inline constexpr WarningCode kVelocityRescaled{"velocity-rescaled"};
inline constexpr WarningCode kZeroSensor{"zero-sensor"};
inline constexpr WarningCode kUnusedLevels{"unused-levels"};
inline constexpr WarningCode kUnusedBudget{"unused-budget"};
inline constexpr WarningCode kToleranceMissed{"tolerance-missed"};
inline constexpr WarningCode kZeroGoal{"zero-goal"};
inline constexpr WarningCode kOwnFileKept{"own-file-kept"};
inline constexpr WarningCode kBodyMismatch{"body-mismatch"};
inline constexpr WarningCode kNewerResults{"newer-results"};

}  // namespace knmesh::codes
