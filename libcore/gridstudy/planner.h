#pragma once

#include "gridstudy/problem.h"
#include "gridstudy/record.h"

namespace knmesh {

/// The expected cost of a mesh.
struct Forecast {
  double cells;
  double seconds;
};

/// What a flow asks of its first mesh.
struct Demand {
  /// The cells per reference length that resolve its shear.
  double resolution = 0;
  /// The levels between its strong gradients and its weak ones.
  int levels = 1;
};

/// Chooses the meshes of a grid study. A pilot mesh finds the flow, and is followed by a family of
/// similar meshes: they have the same levels in the same places, and ever smaller cells.
class Planner {
 public:
  /// The problem and the scales must outlive the planner.
  Planner(const Problem& problem, const Scales& scales, const StudyRecord& record);

  /// The record of the goal that is furthest from the tolerance, which the plans are made for.
  [[nodiscard]] const StudyRecord& record() const { return record_; }

  /// Whether no mesh so far has a flow from which the next could be generated.
  [[nodiscard]] bool needs_pilot() const;
  [[nodiscard]] MeshPlan pilot() const;

  /// Whether the next mesh is the first of its family.
  [[nodiscard]] bool starts_family() const;
  /// The first mesh of the current family, with local refinement if `is_refined` and if that fits.
  [[nodiscard]] MeshPlan first_of_family(bool is_refined, const Demand& demand = {}) const;
  /// The next mesh of the family. There is none if `most_resolution` allows no useful refinement.
  [[nodiscard]] std::optional<MeshPlan> next(double most_resolution) const;

  /// See `next_trial`.
  [[nodiscard]] bool tries_velocity() const;

  /// The resolution at which the tolerance should be met.
  [[nodiscard]] double needed_resolution() const;
  /// The likely discretisation error at a resolution, as a fraction of the goal's scale.
  [[nodiscard]] double expected_error(double resolution) const;
  [[nodiscard]] Forecast forecast(double resolution) const;
  /// The highest resolution whose forecast is within these limits.
  [[nodiscard]] double affordable_resolution(const Forecast& limits) const;

 private:
  /// The coarsest level with `units` times the least whole number of cells.
  [[nodiscard]] double base_of(double units) const;
  [[nodiscard]] int ideal_levels() const;
  /// The highest lattice velocity that need not fall with the cell size, or 0.
  [[nodiscard]] double velocity_to_keep(double resolution) const;
  [[nodiscard]] bool will_pass_on_third_mesh() const;
  [[nodiscard]] double usual_ratio() const;
  /// For a later mesh of the last mesh's family.
  [[nodiscard]] double lattice_velocity(double resolution) const;

  const Problem& problem_;
  const Scales& scales_;
  StudyRecord record_;
};

}  // namespace knmesh
