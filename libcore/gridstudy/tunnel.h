#pragma once

#include "io/case/case_file.h"

// A grid study of a part asks for the unbounded flow, so it widens the part's wind tunnel. The
// extra cells are coarse, and cost little.

namespace knmesh {

/// Free-slip walls raise the drag by about twice the blockage ratio (Maskell 1963), which is at
/// most 1 / width^2.
inline constexpr double kBlockageEffect = 2;

/// The width, in reference lengths, at which the tunnel's effect is a small part of `tolerance`.
/// `setup` is the case of a part in a wind tunnel.
double tunnel_width(const Case& setup, double tolerance);

/// The overrides that give such a case a tunnel of this width. The part and the ground stay put.
Overrides tunnel_settings(const Case& setup, double width);

/// The cells per reference length on the coarsest level of the first mesh, in such a tunnel.
double tunnel_base(double width);

}  // namespace knmesh
