#pragma once

#include "gridstudy/record.h"

namespace knmesh {

/// Three meshes give an order of convergence, and so an error bar.
inline constexpr int kMeshesForErrorBar = 3;
/// The tolerance counts as met only once the cell size has been halved within the family, up to
/// round-off.
inline constexpr double kSpanToPass = 2 - 1e-6;

/// A bound on the relative error of a steady flow, over the square of its peak Mach number.
inline constexpr double kSteadyCompressibility = 0.025;

/// The indices of the meshes, up to `index`, that an estimate at that mesh may rest on. They are of
/// its family and its flow regime, ran to their end, and see as much of the geometry as it does.
std::vector<int> trusted_family(const StudyRecord& record, int index);

/// The ratio of the finest resolution in that family to the coarsest.
double span_of_family(const StudyRecord& record, int index);

/// The lowest order in the cell size that the fits at mesh `index` allow for.
int formal_order_at(const StudyRecord& record, int index);

/// The standard deviation of the value on a trusted mesh due to the grid's position. It is infinite
/// until two trials have measured it.
double position_scatter(const StudyRecord& record, int index);

/// The error of the lattice velocity of mesh `index`, if a trial in its family has measured it.
std::optional<double> measured_compressibility(const StudyRecord& record, int index);

/// The best estimate and its error bar, from mesh `index` and the coarser ones. A goal that cannot
/// be told from zero, as by symmetry, gets the value 0.
Answer answer_at(const StudyRecord& record, int index);
/// The answer at the last mesh that ran to its end. Until a new family has an error bar, it is that
/// of an earlier family.
Answer best_answer(const StudyRecord& record);

}  // namespace knmesh
