#pragma once

#include "case/case.h"

namespace knmesh {

/// The box around the part of a body that lies in the domain.
Bounds bounds_in_domain(const Case& setup, const Body& body);

/// That box, with the body's mirror images.
Bounds whole_bounds(const Case& setup, const Body& body);

/// The length scale of the flow around a body: the geometric mean of its smallest and largest
/// extents, but at least half the largest. Axes along which the body spans the domain are ignored.
double flow_scale(const Case& setup, const Body& body);

/// Whether the case is an external flow, with a stream past at least one body.
bool has_body_in_stream(const Case& setup);

}  // namespace knmesh
