#pragma once

#include <filesystem>
#include <vector>

#include "mesh/field.h"
#include "mesh/mesh.h"
#include "sampling/homogeneous.h"
#include "timeseries/series.h"

namespace knmesh {

/// Quotes a cell if needed. A leading apostrophe keeps a spreadsheet from evaluating text that
/// begins like a formula, which it would do even in quotes.
std::string csv_cell(std::string text);

/// Writes a header and a row for each leaf: its centre, `dx`, and the fields in order. The columns
/// of "velocity" are ux, uy and uz, and those of "mean_velocity" are mean_ux and so on.
void write_csv(const std::filesystem::path& path, const Mesh& mesh,
               const std::vector<Field>& fields);

/// Writes a row for each group instead, without the coordinates along the homogeneous axes.
void write_csv(const std::filesystem::path& path, const Mesh& mesh,
               const std::vector<Field>& fields, const HomogeneousGroups& groups);

/// Writes the rows of all the series. The first column, called `label`, names each row's series.
void write_csv(const std::filesystem::path& path, std::string_view label,
               const std::vector<Series>& series);

}  // namespace knmesh
