#pragma once

#include <filesystem>

#include "checks/codes.h"
#include "io/reader.h"
#include "results/goal.h"

// Every warning, and the refusals that depend on a mesh, the machine or another file. A `check_`
// function returns warnings, and a `require_` function throws.

namespace knmesh {

// before_run.cpp

/// Runs every check of a case and its mesh, except `check_flow_paths`.
Warnings check_before_run(const Case& setup, const Mesh& mesh);
/// Above this Mach number of a whole wall or inlet, the compressibility error is large.
inline constexpr double kMostWallMachNumber = 0.3;
/// The Mach number of the fastest wall or inlet, and at least that of `flow.velocity`. It is 0 if a
/// force or a pressure sets the speed, which only the run can tell.
double wall_mach_number(const Case& setup);

/// Warns if the real fluid is compressible at this speed, or at that of its walls and inlets.
Warnings check_real_mach_number(const Case& setup, double speed = 0);

// geometry.cpp

/// Warns that the coordinates of a part's file are taken for metres.
Warning unit_assumed(std::string_view file);
/// Warns of each place where it is unclear which side of a surface is solid.
Warnings check_surfaces(const Bodies& bodies);
/// Warns of each body that is wholly or partly thinner than a cell.
Warnings check_thin_parts(const Case& setup, const Grid& grid);
/// Warns of the first gap, between two bodies or a body and a wall, that the grid closes.
Warnings check_narrow_gaps(const Case& setup, const Grid& grid);
/// Warns if a body blocks much of what looks like a wind tunnel. A channel with an inlet profile,
/// or a row of bodies, is taken to be intended.
Warnings check_blockage(const Case& setup);
/// Warns if `WallValues::unresolved` exceeds 1% of the wall area.
Warnings check_wall_values(double unresolved);

// boundary_layer.cpp

/// Warns if the boundary layers are too thin for cells of this size.
Warnings check_boundary_layer(const Case& setup, double spacing);

// flow_paths.cpp

/// Checks that the fluid connects the inlets to the outlets. Throws a BlockedFlowError if nothing
/// can flow, and warns if the flow may not be the intended one.
Warnings check_flow_paths(const Case& setup, const Mesh& mesh);

/// Throws a BlockedFlowError if only a force or pressures drive the flow, and no path through the
/// fluid leads the way that they push.
void require_flow_path(const Case& setup, const Mesh& mesh);

// after_run.cpp

/// What decides when a run ends: `time.end` and `time.steady`, a limit on the steps, a
/// `StoppingRule`, or the sensors' `time.average`.
enum class RunEnd { kCase, kStepLimit, kStoppingRule, kSensing };

/// All ranks. `setup` is the case as it was given, before a stopping rule changed its times.
Warnings check_after_run(const Case& setup, RunEnd end, const Solver& solver,
                         const RunSummary& summary, const Records& records);
/// For a run that has reached `kMostCycles`.
Warning cycles_differ();
/// All ranks. Warns if the flow of the `input` run, which the solver holds, is still developing.
Warnings check_sensing_start(const Reader& input, const Solver& solver);
/// The warnings stored in a run file. If it stores none, those that can be recomputed.
Warnings warnings_of(const Reader& run);

// forces.cpp

/// Warns if a force has not converged in time. It gives one warning of each kind, and ignores
/// bodies with less than 5% of the largest force.
Warnings check_forces(const Case& setup, const Records& records);

// map.cpp

/// Checks a generated mesh against what the case's [mesh] asks for.
Warnings check_map(const Case& setup, const RefinementMap& map, const Field& sensor);

// resources.cpp

/// Refuses a uniform run that cannot fit in memory, before its mesh is built. A `dry` run needs
/// room only for the mesh.
void require_room_for_grid(const Case& setup, bool dry);
/// Warns if a run that needs `bytes` in total, over all ranks, would not fit in memory.
Warnings check_memory(double bytes);
/// Warns if the disk may not hold the output. An empty path means the working directory.
Warnings check_disk_space(const Case& setup, const Mesh& mesh, bool sensing,
                          const std::filesystem::path& output);
/// Throws a RunError if the disk cannot even hold the populations.
void require_disk_space(const Case& setup, const Mesh& mesh, bool sensing,
                        const std::filesystem::path& output);

// files.cpp

/// Throws an InputError unless the two cases have the same domain.
void require_same_domain(const Case& setup, const Case& other, std::string_view other_name);
/// Warns unless the `velocity_ratio` of the two cases is 1.
Warnings check_velocity_scale(const Case& setup, const Case& other, std::string_view other_name);
/// Warns if an imported velocity is uniform, or passes through the case's bodies. The field must
/// have a row for every cell of the case's uniform grid.
Warnings check_imported_velocity(const Case& setup, const Field& velocity);
/// The last time in the processor folders of an OpenFOAM case, or 0.
double last_decomposed_time(const std::filesystem::path& folder);
/// Warns if an OpenFOAM case has decomposed results later than its `last` reconstructed time.
Warnings check_reconstructed(const std::filesystem::path& folder, std::string_view name,
                             double last);
/// These warn that an export to OpenFOAM kept a user's dictionary that does not match the mesh.
Warning kept_block_mesh(const std::filesystem::path& file, const Case& setup, const Cell& cells);
Warning kept_scale(const std::filesystem::path& file);
Warning kept_list(const std::filesystem::path& file);
Warning kept_snappy_dictionary(const std::filesystem::path& file);

// study.cpp

/// Whether the warnings report an unresolved boundary layer or port. If so, the values can agree
/// from mesh to mesh and still be wrong.
bool is_unresolved(const Warnings& warnings);

/// The limit that ended a grid study before it met its tolerance.
enum class Limit { kSeconds, kCells, kMemory, kDivergence };

/// `shortfall` says how the answer falls short, and `cost` what meeting the tolerance would take.
Warning tolerance_missed(Limit limit, std::string_view shortfall, std::string_view cost);
/// `passed` says that its error is within the tolerance of the whole force.
Warning zero_goal(const Goal& goal, bool passed);

}  // namespace knmesh
