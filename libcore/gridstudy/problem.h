#pragma once

#include "base/warning.h"
#include "case/sharp_edges.h"
#include "io/case/case_file.h"
#include "results/goal.h"
#include "settings/resolution.h"

namespace knmesh {

/// How the meshes of a grid study are refined. The first five are sensors.
enum class MeshKind { kKnudsen, kVorticity, kQ, kFakhari, kWallDistance, kUniform, kBoxes };
inline constexpr std::array<std::string_view, 7> kMeshKindNames{
    "knudsen", "vorticity", "q", "fakhari", "wall-distance", "uniform", "boxes"};

/// What the user has asked for.
struct Problem {
  /// The case as the user gave it, apart from the `tunnel`. Its resolution is arbitrary.
  Case setup;
  /// The width, in reference lengths, of the tunnel that stands in for an unbounded stream. It is 0
  /// if the domain is a part of the question.
  double tunnel = 0;
  /// See `WindTunnel::part_size`.
  double part_size = 1;
  /// A hash of the question, which does not depend on the tolerance.
  double fingerprint = 0;
  std::vector<Goal> goals;
  /// The `reference_areas`, which are the same for every run, and slow to find for a large surface.
  std::vector<double> areas;
  double tolerance = 0.02;
  MeshKind mesh = MeshKind::kKnudsen;
  /// Whether the user has chosen the lattice velocity, and the flow allows a trial at another.
  bool has_lattice_velocity = false;
  /// The warnings about the input, which the result keeps.
  Warnings warnings = {};
  /// The arguments that would give this case to knmesh-coarse.
  std::string arguments = {};

  [[nodiscard]] bool has_goal(GoalKind kind) const {
    return std::ranges::count(goals, kind, &Goal::kind) > 0;
  }
  [[nodiscard]] bool is_of_bodies() const { return std::ranges::all_of(goals, &Goal::is_of_body); }
};

/// Reads the case into `problem`, whose tolerance, mesh and arguments must be set, and chooses the
/// `goals` with `choose_goals`.
void read_problem(Problem& problem, CaseSource source, std::string_view goals);

/// The length, time and velocity scales of a problem that are known before any run.
struct Scales {
  explicit Scales(const Problem& problem);

  /// Whether the goals belong to immersed bodies, so that the far field matters little.
  bool is_external;
  bool is_transient;
  /// The period of a drive that `is_cyclic`, in units of length / velocity, and otherwise 0.
  double period;
  bool is_turbulent;
  /// Whether the goal is that of a whole laminar stream, whose losses the sensor then shows.
  bool is_through_flow;
  /// Whether the lattice velocity is fixed, as it is when the case gives a pressure as a density.
  bool keeps_lattice_velocity;
  CoarsestMesh first;
  /// The resolutions that give whole cells are multiples of this.
  double base_unit;
  /// See `StoppingCriteria::time_scale`. It is in units of length / velocity.
  double time_scale;
  /// The highest lattice velocity that is likely to be safe.
  double lattice_velocity;
  /// Whether the goal is a measure of the loss in a steady stream whose walls are smooth but for
  /// the `edges`. Otherwise that list may be incomplete.
  bool is_loss;
  std::vector<Edge> edges;
  /// The lowest order in the cell size at which the goal can have an error. It is 2, or 1 if the
  /// goal depends on a sharp edge, an inlet or an outlet.
  int formal_order;
  /// See `least_port_error`.
  double port_error;
};

/// Throws the InputError for a domain that no grid fits.
[[noreturn]] void refuse_domain_size();

}  // namespace knmesh
