#pragma once

#include "common/tool.h"
#include "io/case/vessel_source.h"

namespace knmesh {

/// The argument and the flags that give a case: a case file, or a part for a wind tunnel or with an
/// inflow.
class CaseInput {
 public:
  explicit CaseInput(Tool& tool);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// The case, with `more` overrides after those of the command line.
  [[nodiscard]] CaseSource source(const SurfaceReader& read, const Overrides& more = {}) const;
  /// Prints what the user should know of how a source was made.
  void describe(const CaseSource& source) const;
  /// The arguments that give the same case to knmesh-coarse, quoted for a shell.
  [[nodiscard]] std::string arguments(const Overrides& more = {}) const;

 private:
  [[nodiscard]] Overrides overrides(const Overrides& more) const;

  const Tool& tool_;
  std::filesystem::path path_;
  std::optional<double> reynolds_;
  std::optional<double> chord_;
  std::string up_;
  std::string symmetry_;
  bool ground_ = false;
  VesselInflow inflow_;
  std::optional<Index> inlet_;
};

}  // namespace knmesh
