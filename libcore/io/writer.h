#pragma once

#include <optional>

#include "base/warning.h"
#include "callbacks/records.h"
#include "io/atomic_file.h"
#include "io/format.h"
#include "io/hdf5.h"
#include "refine/map.h"
#include "refine/mesh_history.h"

namespace knmesh {

/// Writes one of knmesh's HDF5 files. Nothing appears at the path before `commit`.
///
/// Under MPI all ranks use it together, each with the fields of its own leaves. Only the first
/// touches the file: MPI-IO may report success on a full disk, or hang there.
class Writer {
 public:
  Writer(const std::filesystem::path& path, FileKind kind, const Case& setup, const Mesh& mesh,
         const History& history, const OwnLeaves* own = nullptr);
  Writer(const std::filesystem::path& path, FileKind kind, const Solver& solver,
         const History& history)
      : Writer(path, kind, solver.setup(), solver.mesh(), history, &solver.own()) {}

  /// Writes the populations, the velocity, the pressure, the summary and the time series.
  void add_run(const Solver& solver, const RunSummary& summary, const Records& records = {});
  void add_warnings(const Warnings& warnings);
  /// Writes a `WallShear::table`, unless it is empty.
  void add_wall_shear(const std::vector<double>& table);
  /// Writes the level rule and each leaf's reason.
  void add_map(const RefinementMap& map);
  void add_adaptation(const MeshHistory& history, const MeshFrames& frames);
  void add(const LazyField& field);
  void add(const Field& field);

  void commit();

 private:
  friend class StateWriter;

  void write_summary(const RunSummary& summary, double pressure_datum);
  void write_mesh(const Mesh& mesh);
  void write_cells(const std::string& path, const CellSet& cells);
  void write_surface(const std::string& group, const Surface& surface);
  void write_loads(const std::string& path, const std::vector<Load>& loads);
  void write_records(const Records& records, int dimension);
  void write_table(const std::string& path, const LazyField& field, hdf5::Type type);

  // Only the first rank has these two.
  std::optional<AtomicFile> output_;
  std::optional<hdf5::File> file_;
  /// This holds all leaves if the writer is not given a rank's own.
  std::optional<OwnLeaves> all_;
  const OwnLeaves& own_;
  Index cells_;
  hdf5::Type real_;
  /// Single precision would lose a small change of pressure beside a large datum.
  hdf5::Type pressure_type_;
};

/// The size of a run's fields in its own precision, and of its restart state in double precision.
double run_file_bytes(const Case& setup, const Mesh& mesh, bool sensing);

}  // namespace knmesh
