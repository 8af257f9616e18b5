#pragma once

#include <toml++/toml.h>

#include "case/case_file.h"

namespace knmesh {

/// Sets each "section.key=value" in `root`. A value is TOML, or else plain text. Setting one of
/// two alternative keys (`flow.reynolds`, `flow.viscosity`) removes the file's use of the other.
void apply_overrides(toml::table& root, const Overrides& overrides);

}  // namespace knmesh
