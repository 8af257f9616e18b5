#pragma once

#include "io/case/case_file.h"

namespace knmesh {

/// What flows into a vessel, and where.
struct VesselInflow {
  /// A flow rate, a formula in t, or the name of a waveform's file.
  std::string rate;
  /// The unit of that file's values.
  std::string unit;
  /// The inlet's number among the openings, from 1. The default is the largest.
  std::optional<int> opening;
};

/// The case of the flow through a `part`, which was read from `path`. Every opening but the inlet
/// is an outlet. The reference length and velocity are the inlet's diameter and its peak mean
/// speed.
CaseSource vessel_source(const std::filesystem::path& path,
                         const std::shared_ptr<const Surface>& part, const VesselInflow& inflow,
                         const Overrides& overrides, const SurfaceReader& read);

}  // namespace knmesh
