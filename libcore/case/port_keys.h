#pragma once

#include "case/case.h"
#include "case/section.h"

namespace knmesh {

/// Reads [[port]] into a case whose bodies are known.
void read_ports(const Section& root, Case& setup);

}  // namespace knmesh
