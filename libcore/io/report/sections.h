#pragma once

#include "gridstudy/sweep_record.h"
#include "io/reader.h"
#include "io/report/html.h"
#include "results/surface.h"

namespace knmesh::page {

// study_sections.cpp

/// Adds a card for each goal, and whether the tolerance is met.
void add_answers(Html& html, const StudyRecord& record);
/// Adds the contributions to each error, and what the error bars leave out.
void add_errors(Html& html, const StudyRecord& record);
/// Adds the values on each mesh.
void add_convergence(Html& html, const StudyRecord& record, const CaseUnits& units);

// sweep_sections.cpp

/// The conditions that all points share.
std::vector<FlowCondition> common_conditions(const SweepRecord& record);
void add_sweep_table(Html& html, const SweepRecord& record);
/// Adds a chart of each goal, and of the lift against the drag.
void add_curves(Html& html, const SweepRecord& record);
/// Adds the finest mesh and the file of each point.
void add_points(Html& html, const SweepRecord& record);

// run_sections.cpp

/// The parts of a report that show one run. Each adds nothing if the run has nothing to show in it.
class RunSections {
 public:
  /// `which` ends each heading. It names the point of a sweep.
  RunSections(const Reader& run, std::string which);

  /// The bodies in their stream, or else the flow.
  void add_scene(Html& html) const;
  /// The flow through the ports of an internal flow.
  void add_port_table(Html& html) const;
  void add_force_table(Html& html) const;
  /// The last cycle at each port, if the drive is periodic.
  void add_waveforms(Html& html) const;
  void add_surface(Html& html) const;
  void add_flow(Html& html) const;
  void add_mesh(Html& html) const;
  void add_history(Html& html) const;

  [[nodiscard]] bool is_internal() const;
  /// Any warning about the wall values.
  [[nodiscard]] Warnings warnings() const;

 private:
  const Reader& run_;
  const Case& setup_;
  std::string which_;
  Records records_;
  bool has_means_;
  std::optional<SurfaceResults> surface_;
  /// The ports' series in that cycle.
  std::optional<std::vector<Series>> cycles_;
};

}  // namespace knmesh::page
