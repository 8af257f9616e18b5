#pragma once

#include <set>

#include "case/case.h"
#include "case/section.h"

namespace knmesh {

/// The section's `name`, or else `fallback`, with a number if that is taken. It joins `taken`.
std::string unique_name(const Section& section, const std::string& fallback,
                        std::set<std::string>& taken);

/// Reads the keys of one [[body]] that give its shape and place.
BodyForm read_form(const Section& section, const Case& setup);

/// The triangles of the body with this position in the case, or null if it is a primitive.
std::shared_ptr<const Surface> load_surface(const Section& section, const BodyForm& form, int body,
                                            const SurfaceLoader& load);

/// Reads [[body]] into a case whose domain and faces are known.
void read_bodies(const Section& root, const SurfaceLoader& load, Case& setup);

/// Reads [[probe]] into a case whose bodies are known.
void read_probes(const Section& root, Case& setup);

}  // namespace knmesh
