#pragma once

#include "case/case_file.h"

namespace knmesh {

/// Whether a case's text or its overrides give a key, such as "model.turbulence".
bool is_given(std::string_view key, std::string_view text, const Overrides& overrides = {});

}  // namespace knmesh
