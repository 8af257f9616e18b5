#include "checks/checks.h"

#include <fmt/ranges.h>

#include <numbers>

#include "base/error.h"
#include "case/body_openings.h"
#include "case/drive.h"
#include "case/wetted.h"
#include "mesh/path_finder.h"

namespace knmesh {
namespace {

class FlowPaths {
 public:
  FlowPaths(const Case& setup, const Mesh& mesh) : setup_(setup), mesh_(mesh) {
    for (OpenPatch& open : open_patches(setup)) {
      const bool is_shut =
          Patches::is_face(open.patch) && !open.is_outlet() && !moving_faces(setup)[open.patch];
      std::vector<Mesh::Leaf> leaves = leaves_on(setup, mesh, open.patch);
      if (!is_shut) (leaves.empty() ? dry_ : wet_).push_back({std::move(open), std::move(leaves)});
    }
  }

  Warnings check() {
    for (const Opening& dry : dry_) report_dry(dry);
    for (const Opening& wet : wet_) {
      if (!Patches::is_face(wet.patch)) check_resolution(wet);
      if (!Patches::is_face(wet.patch) && wet.is_outlet()) check_oblique_inflow(wet);
      if (!wet.is_outlet()) check_inlet(wet);
    }
    if (count_wet(false) == 0 && count_wet(true) > 1) check_pressure_drive();
    if (wet_.empty() && is_force_driven(setup_)) check_force_drive();
    if (wet_.size() > 1) {
      for (const Body& body : setup_.bodies) check_dead_ends(body);
    }
    return warnings_;
  }

 private:
  struct Opening : OpenPatch {
    std::vector<Mesh::Leaf> leaves;
  };

  [[nodiscard]] static std::string title(const OpenPatch& open) {
    return fmt::format("the {} {}", open.is_outlet() ? "outlet" : "inlet",
                       Patches::is_face(open.patch) ? "on " + open.name : "'" + open.name + "'");
  }

  [[nodiscard]] Index count_wet(bool outlets) const {
    return std::ranges::count(wet_, outlets, &Opening::is_outlet);
  }

  void report_dry(const Opening& dry) {
    if (!Patches::is_face(dry.patch)) {
      throw BlockedFlowError(
          "no fluid cell touches {} at {}; raise the resolution, or check whether another body "
          "covers it",
          title(dry), setup_.place(dry.centre));
    }
    const std::string message = fmt::format(
        "no fluid touches {}: a body covers that face. If a vessel ends inside the domain, give "
        "its end a [[port]]; knmesh-info PART lists the openings",
        title(dry));
    // A covered inlet or outlet may have a substitute, and a wall-driven flow needs no outlet.
    const bool is_needed = dry.is_outlet() ? count_wet(true) == 0
                                                 ? count_wet(false) > 0
                                                 : wet_.size() == 1 && differs(dry, wet_[0])
                                           : count_wet(false) == 0;
    if (is_needed) throw BlockedFlowError("{}", message);
    warn(warnings_, {codes::kOpeningCovered, "{}", message});
  }

  [[nodiscard]] bool differs(const OpenPatch& a, const OpenPatch& b) const {
    return mean_gauge_pressure(setup_, a) != mean_gauge_pressure(setup_, b) ||
           a.pressure->depends_on_time() || b.pressure->depends_on_time();
  }

  void check_resolution(const Opening& wet) {
    const int level = std::ranges::max(wet.leaves, {}, &Mesh::Leaf::level).level;
    const double cells =
        equivalent_diameter(open_area(setup_, mesh_, wet.patch), setup_.dimension) /
        mesh_.grid(level).spacing;
    if (cells >= 4) return;
    warn(warnings_, {codes::kOpeningUnresolved,
                     "{} is only {:.2g} cells across, so the flow through it is not resolved; "
                     "refine the mesh to at least 8 cells across it",
                     title(wet), cells});
  }

  /// Only viscosity shapes the profile of a flow that a pressure pushes in. On the steps of an
  /// oblique port, numerical diffusion outweighs it above a cell Reynolds number of 2.
  void check_oblique_inflow(const Opening& wet) {
    const int level = std::ranges::max(wet.leaves, {}, &Mesh::Leaf::level).level;
    const double cell_reynolds = setup_.velocity * mesh_.grid(level).spacing / setup_.viscosity;
    if (count_wet(false) > 0 || mean_gauge_pressure(setup_, wet) <= 0 || cell_reynolds <= 2 ||
        std::abs(wet.normal[greatest_axis(wet.normal)]) > 1 - 1e-6)
      return;
    warn(warnings_, {codes::kOpeningUnresolved,
                     "the flow enters through {}, which is oblique to the grid, at a cell Reynolds "
                     "number of {:.2g}. Above 2 its profile is flattened, and the flow rate may be "
                     "far too low; refine the mesh, align the port with an axis, or give it a "
                     "flow_rate",
                     title(wet), cell_reynolds});
  }

  /// The fraction of an opening's leaves with no path to any opening that `is_goal` accepts.
  template <typename IsGoal>
  [[nodiscard]] double sealed_fraction(const Opening& from, IsGoal&& is_goal) const {
    std::vector<Mesh::Leaf> goals;
    std::vector<const Opening*> ends;
    for (const Opening& other : wet_) {
      if (&other == &from || !is_goal(other)) continue;
      goals.insert(goals.end(), other.leaves.begin(), other.leaves.end());
      ends.push_back(&other);
    }
    if (ends.empty()) return 0;
    PathFinder finder(setup_.bodies, mesh_, goals, [&](const Vec& point) {
      double least = kInfinity;
      for (const Opening* end : ends)
        least = std::min(
            least, norm(point - (Patches::is_face(end->patch) ? setup_.on_face(point, end->patch)
                                                              : end->centre)));
      return least;
    });
    const auto sealed = std::ranges::count_if(
        from.leaves, [&](const Mesh::Leaf& leaf) { return !finder.leads_to_goal(leaf); });
    return static_cast<double>(sealed) / static_cast<double>(from.leaves.size());
  }

  void check_inlet(const Opening& inlet) {
    const bool has_outlets = count_wet(true) > 0;
    const double sealed = sealed_fraction(
        inlet, [&](const Opening& other) { return other.is_outlet() || !has_outlets; });
    // Two inlets may balance each other without any path to an outlet.
    if (sealed < 0.02 ||
        (has_outlets && count_wet(false) > 1 &&
         sealed_fraction(inlet, [](const Opening& other) { return !other.is_outlet(); }) < 0.02 &&
         inlet_imbalance(setup_) < 0.999))
      return;
    if (sealed == 1) {
      throw BlockedFlowError(
          "no path through the fluid leads from {} to {}: a body blocks the way, or a passage is "
          "narrower than a cell",
          title(inlet), has_outlets ? "an outlet" : "another inlet");
    }
    warn(warnings_, {codes::kNoFlowPath,
                     "{:.0f}% of {} feeds an enclosed region with no outlet, where the pressure "
                     "will keep rising",
                     100 * sealed, title(inlet)});
  }

  void check_pressure_drive() {
    const Opening& highest = *std::ranges::max_element(
        wet_, {}, [&](const Opening& open) { return mean_gauge_pressure(setup_, open); });
    if (sealed_fraction(highest, [&](const Opening& other) { return differs(highest, other); }) < 1)
      return;
    warn(warnings_,
         {codes::kNoFlowPath,
          "no path through the fluid leads from {} to an outlet at a different pressure, so "
          "nothing will flow: a body blocks the way, or a passage is narrower than a cell",
          title(highest)});
  }

  void check_force_drive() {
    std::array<bool, 3> pushed{};
    for (int axis = 0; axis < 3; ++axis)
      pushed[axis] =
          !setup_.force[axis].is_zero() || setup_.bulk_velocity.value_or(Vec{})[axis] != 0;
    if (PathFinder(setup_.bodies, mesh_, {}, {}).percolates(pushed)) return;
    warn(warnings_,
         {codes::kNoFlowPath,
          "no path through the fluid crosses the periodic domain along the force, so "
          "nothing will flow: the pores are sealed, or a passage is narrower than a cell"});
  }

  /// Warns of tube ends that are neither a port nor on an open face.
  void check_dead_ends(const Body& body) {
    if (!body.solid.fluid_inside() || !body.surface) return;
    double widest = 0;
    for (const Opening& wet : wet_) widest = std::max(widest, open_area(setup_, mesh_, wet.patch));
    std::vector<std::string> places;
    for (const Triangles& triangles : openings_of(body, setup_.domain())) {
      const CrossSection end(triangles, setup_.dimension);
      const double width = equivalent_diameter(end.area(), setup_.dimension);
      const auto is_open = [&](const Opening& wet) {
        if (Patches::is_face(wet.patch))
          return norm(end.centre() - setup_.on_face(end.centre(), wet.patch)) <
                 mesh_.grid(0).spacing;
        // A face that borders a port is the side of its duct.
        const Shape& port = setup_.ports[wet.patch - Patches::kFirstPort].section->shape();
        return port.is_near(end.centre(), 0.1 * width) ||
               std::ranges::any_of(triangles, [&](const Triangle& triangle) {
                 return port.is_near(triangle[0], 1e-3 * width);
               });
      };
      if (end.area() == 0 || end.area() > 2 * widest ||
          !setup_.domain().box.grown(1e-3 * width).holds(end.bounds()) ||
          std::ranges::any_of(wet_, is_open) || !end.shape().is_near(end.centre(), 0.1 * width))
        continue;
      const Vec within = end.centre() - 0.75 * width * end.normal();
      // Where tubes overlap, an end may be buried in the fluid.
      if (mesh_.leaf_at(within).index != kAbsent && body.solid.is_near(within, 0.7 * width) &&
          body.solid.contains(end.centre() + 0.05 * width * end.normal()))
        places.push_back(setup_.place(end.centre()));
    }
    if (places.empty()) return;
    const std::size_t more = places.size() - std::min<std::size_t>(places.size(), 5);
    warn(warnings_, {codes::kDeadEnd,
                     "'{}' has {} at {}{}, where it is closed by a wall; to let the flow through, "
                     "add a [[port]] there",
                     body.name, places.size() == 1 ? "a dead end" : "dead ends",
                     fmt::join(places.begin(), places.end() - static_cast<Index>(more), ", "),
                     more > 0 ? fmt::format(" and {} more places", more) : ""});
  }

  const Case& setup_;
  const Mesh& mesh_;
  std::vector<Opening> wet_;
  std::vector<Opening> dry_;
  Warnings warnings_;
};

}  // namespace

Warnings check_flow_paths(const Case& setup, const Mesh& mesh) {
  if (setup.bodies.empty()) return {};
  return FlowPaths(setup, mesh).check();
}

void require_flow_path(const Case& setup, const Mesh& mesh) {
  for (const Warning& warning : check_flow_paths(setup, mesh)) {
    if (warning.is(codes::kNoFlowPath) && top_wall_speed(setup) == 0)
      throw BlockedFlowError("{} ({:.3g})", warning.message,
                             mesh.grid(mesh.finest_used_level()).spacing);
  }
}

}  // namespace knmesh
