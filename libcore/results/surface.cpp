#include "results/surface.h"

#include "callbacks/wall_shear.h"
#include "results/cell_fields.h"

namespace knmesh {
namespace {

void add_shear_indices(const Reader& file, const Field& mean_stress, SurfaceResults& results) {
  const std::vector<double> table = file.wall_shear();
  // A steady flow is sampled once.
  if (table.empty() && file.summary().samples != 1) return;
  Field tawss{"tawss", 1, std::vector<double>(results.wall.pieces.size())};
  Field osi{"osi", 1, {}};
  if (!table.empty()) tawss.values = oscillating_shear(table, file.mesh(), results.wall);
  for (Index k = 0; k < std::ssize(tawss.values); ++k) {
    const double of_mean = norm({mean_stress.at(k, 0), mean_stress.at(k, 1), mean_stress.at(k, 2)});
    tawss.values[k] += of_mean;
    osi.values.push_back(oscillatory_shear_index(of_mean, tawss.values[k]));
  }
  results.fields.insert(results.fields.end(), {tawss, osi});
}

}  // namespace

SurfaceResults read_surface_results(const Reader& file, bool last, bool means, Walls walls) {
  file.require_run();
  const Case& setup = file.setup();
  SurfaceResults results{
      make_wall_mesh(setup, file.mesh(), walls == Walls::kAll || setup.bodies.empty()), {}};
  if (results.wall.pieces.empty())
    throw NoWallError("the case '{}' has no wall in the fluid, and so no surface", setup.name);
  const double end = file.summary().time;

  const auto add = [&](const std::string& prefix, double from) {
    const Field velocity = file.field(prefix + "velocity");
    const Field pressure = file.field(prefix + "pressure");
    WallValues values = wall_values(setup, file.mesh(), results.wall,
                                    {velocity,
                                     pressure,
                                     {from * setup.time_unit(), end * setup.time_unit()},
                                     windkessel_level(file, !prefix.empty())});
    results.unresolved = values.unresolved;
    for (Field& field : values.fields) {
      field.name = prefix + field.name;
      results.fields.push_back(std::move(field));
    }
  };
  if (last) add("", end);
  if (!means) return results;
  add("mean_", setup.time.average_from.value_or(0));
  add_shear_indices(file, results.fields.end()[-2], results);
  return results;
}

std::vector<Series> surface_tables(const Case& setup, const SurfaceResults& results) {
  std::vector<Series> tables;
  for (Index k = 0; k < std::ssize(results.wall.pieces); ++k) {
    const WallMesh::Piece& piece = results.wall.pieces[k];
    if (k == 0 || results.wall.pieces[k - 1].wall != piece.wall)
      tables.push_back({name_of_wall(setup, piece.wall), {}});
    std::vector<Series::Column>& columns = tables.back().columns;
    std::size_t column = 0;
    const auto put = [&](const std::string& name, double value) {
      if (column == columns.size()) columns.push_back({name, {}});
      columns[column++].values.push_back(value);
    };
    const auto put_vector = [&](const std::string& stem, const Vec& value) {
      for (int axis = 0; axis < setup.dimension; ++axis) put(stem + kAxisNames[axis], value[axis]);
    };
    put_vector("", setup.origin + piece.centre);
    put_vector("n", piece.normal);
    put("area", piece.area);
    for (const Field& field : results.fields) {
      if (field.components == 1) {
        put(field.name, field.at(k));
      } else {
        put_vector(field.name + "_", {field.at(k, 0), field.at(k, 1), field.at(k, 2)});
      }
    }
  }
  return tables;
}

}  // namespace knmesh
