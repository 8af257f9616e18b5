#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "physics/quantities.h"

namespace knmesh {

inline constexpr int kMostWaveformRows = 20'000;

/// The rows of a waveform's file, in the order of their times.
struct WaveformTable {
  std::vector<double> times;
  std::vector<double> values;
  /// The units that the header gives, or else empty. They need not be known units.
  std::string time_unit;
  std::string unit;
};

/// Reads a table of times and of values that measure `quantity`. One with more columns needs
/// `column`, which is a heading or a number from 1. `name` begins every InputError.
WaveformTable parse_waveform(std::string_view text, const std::string& name, Quantity quantity,
                             const std::optional<std::string>& column = {});

}  // namespace knmesh
