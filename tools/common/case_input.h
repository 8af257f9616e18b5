#pragma once

#include "common/tool.h"

namespace knmesh {

/// The text of a case with all that is needed to parse it.
struct CaseSource {
  std::string text;
  std::string origin;
  Overrides overrides;
  SurfaceLoader load;
  /// Whether the text is that of a wind tunnel around a part.
  bool is_tunnel = false;

  [[nodiscard]] Case parse() const { return parse_case(text, origin, overrides, load); }
};

/// The argument and the flags that give a case: a case file, or a part for a wind tunnel.
class CaseInput {
 public:
  explicit CaseInput(Tool& tool);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// None of the files that it reads may be one of the `outputs`.
  [[nodiscard]] CaseSource source(const std::vector<std::filesystem::path>& outputs) const;
  /// The argument and those flags that no override stands for, as they would be typed.
  [[nodiscard]] std::string arguments() const;

 private:
  const Tool& tool_;
  std::filesystem::path path_;
  std::optional<double> reynolds_;
  std::string up_;
  bool ground_ = false;
};

}  // namespace knmesh
