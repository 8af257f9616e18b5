#pragma once

#include <initializer_list>

#include "base/warning.h"
#include "callbacks/records.h"
#include "io/case/case_file.h"
#include "io/format.h"
#include "io/hdf5.h"
#include "refine/map.h"
#include "refine/mesh_history.h"
#include "sampling/flow_fields.h"

namespace knmesh {

/// Reads one of knmesh's HDF5 files. A foreign, damaged or newer file gives an InputError.
class Reader {
 public:
  /// Without `check_all`, only those checksums of a large file are tested that cover what is read.
  explicit Reader(const std::filesystem::path& path, bool check_all = false);
  /// For a file that is known to have the surfaces of the case `like`. They are not read again.
  Reader(const std::filesystem::path& path, const Case& like);

  /// Refuses a file of any other kind.
  void require(std::initializer_list<FileKind> kinds) const;
  /// Refuses a file without a flow.
  void require_run() const { require({FileKind::kCoarse, FileKind::kSensors, FileKind::kRefined}); }

  /// Changes the stored case. Refuses changes that the stored mesh or flow would contradict.
  void apply(const Overrides& overrides);
  /// As `apply`, but for a tool that only inspects the file, so it refuses changes to the physics.
  void relabel(const Overrides& overrides);
  /// Moves the case and the mesh to `Case::export_origin`, if there is one. No `apply` may follow.
  void move_to_export_origin();

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] FileKind kind() const { return kind_; }
  [[nodiscard]] int format_version() const;
  [[nodiscard]] std::string writer_version() const { return file_.text("/", "knmesh_version"); }
  [[nodiscard]] History history() const { return file_.read_texts("/history"); }
  [[nodiscard]] const Case& setup() const { return setup_; }
  [[nodiscard]] const Mesh& mesh() const { return mesh_; }

  [[nodiscard]] std::vector<std::string> field_names() const;
  [[nodiscard]] bool has_field(std::string_view name) const {
    return file_.exists(field_path(name));
  }
  [[nodiscard]] Field field(std::string_view name) const;

  /// `name` is "velocity", "mean_velocity" or "rms_velocity".
  [[nodiscard]] RunVelocity run_velocity(std::string_view name) const;

  /// The velocity and the pressure, which are read on demand. This is collective over all ranks,
  /// and the result refers to this reader.
  [[nodiscard]] StoredFlow stored_flow() const;

  /// Only a map has a rule and reasons.
  [[nodiscard]] LevelRule rule() const;
  [[nodiscard]] bool has_reasons() const { return file_.exists("/map/reasons"); }
  /// Each leaf's `Reason`, as a number.
  [[nodiscard]] Field reasons() const;
  /// Every kind of file but a map has a summary and records.
  [[nodiscard]] RunSummary summary() const;
  [[nodiscard]] Records records() const;
  /// The warnings of the run, unless the release that wrote the file did not store them.
  [[nodiscard]] std::optional<Warnings> warnings() const;
  /// The `WallShear::table` of the time averages, which is empty if the file has none.
  [[nodiscard]] std::vector<double> wall_shear() const {
    return file_.exists(kWallShearPath) ? read_table(kWallShearPath, kAbsent, 4)
                                        : std::vector<double>();
  }
  /// The pressure at which the stored populations have a density of 1.
  [[nodiscard]] ReferencePressure reference_pressure() const;

  /// The record of the grid study that led to this run, if knmesh-auto wrote the file.
  [[nodiscard]] std::optional<std::string> study_text() const {
    return file_.exists(kStudyPath) ? std::optional(file_.read_text(kStudyPath)) : std::nullopt;
  }

  /// The record of the sweep that this run is a point of, if the file is that sweep's output.
  [[nodiscard]] std::optional<std::string> sweep_text() const {
    return file_.exists(kSweepPath) ? std::optional(file_.read_text(kSweepPath)) : std::nullopt;
  }

  /// This is absent unless the run was adaptive.
  [[nodiscard]] std::optional<MeshHistory> mesh_history() const;
  /// The times of the earlier meshes that an adaptive run has stored. `frame` reads one of them.
  [[nodiscard]] std::vector<double> frame_times() const;
  [[nodiscard]] Splits frame(std::size_t number) const;

  /// Gives a solver on this file's mesh the stored populations of its own leaves, the history of
  /// its boundaries, and the clock.
  void restore(Solver& solver) const;

  /// A hash of the run's flow that does not depend on the number of ranks. It is collective.
  [[nodiscard]] double flow_fingerprint() const;
  /// Identifies the inputs of a run. It is absent if the file lacks the state that resuming needs.
  [[nodiscard]] std::optional<double> input_fingerprint() const;

 private:
  friend class StateReader;

  [[noreturn]] void report_damage(const std::string& part) const;
  /// Calls `take` on chunks of the rows of a rank's leaves.
  void read_leaves(const std::string& path, const OwnLeaves& own, int width,
                   const Archive::Rows& take) const;
  /// Cuts a field into pieces, and calls `visit(index, values)` on those that fall to this rank.
  void scan_field(std::string_view name, int width,
                  const std::function<void(Index, const std::vector<double>&)>& visit) const;
  [[nodiscard]] FileKind read_kind() const;
  [[nodiscard]] Case read_case() const;
  /// Parses a case whose bodies have the files, and so the surfaces, of those in `like`.
  [[nodiscard]] Case case_like(const Case& like, std::string_view text,
                               const Overrides& overrides) const;
  [[nodiscard]] Mesh read_mesh() const;
  [[nodiscard]] std::shared_ptr<const Surface> read_surface(int body) const;
  [[nodiscard]] CellSet read_cells(const std::string& path, const Grid& grid) const;
  /// Reads a whole table of finite numbers. If `rows` is kAbsent, any number of rows is accepted.
  [[nodiscard]] std::vector<double> read_table(const std::string& path, Index rows,
                                               int columns) const;
  /// Reads a table whose rows belong to the last of `times` recorded times, so it may be shorter.
  [[nodiscard]] Records::Table read_last_rows(const std::string& path, Index times,
                                              int columns) const;
  /// Reads one load for each patch of a body, or none if they are not stored.
  [[nodiscard]] std::vector<Load> read_loads(std::size_t body, const std::string& name) const;
  void restore_boundaries(Solver& solver) const;
  [[nodiscard]] hdf5::Table open_table(const std::string& path, Index rows, int columns) const;
  void read_finite(const hdf5::Table& table, Index begin, Index end, double* values) const;

  std::string name_;
  hdf5::File file_;
  FileKind kind_;
  Case setup_;
  Mesh mesh_;
  /// What the stored populations depend on, whatever `apply` has changed since.
  FlowDomain stored_ = setup_;
};

}  // namespace knmesh
