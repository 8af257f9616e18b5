#pragma once

#include "case/case.h"
#include "case/section.h"

namespace knmesh {

/// Reads [[body]] into a case whose domain and faces are known.
void read_bodies(const Section& root, const SurfaceLoader& load, Case& flow);

/// Reads [[probe]] into a case whose bodies are known.
void read_probes(const Section& root, Case& flow);

}  // namespace knmesh
