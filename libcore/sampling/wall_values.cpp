#include "sampling/wall_values.h"

#include "base/per_thread.h"
#include "sampling/wall_stencils.h"

namespace knmesh {
namespace {

using Piece = WallMesh::Piece;

struct PieceValues {
  double pressure = 0;
  Vec shear_rate{};
  bool is_resolved = false;
};

std::vector<PieceValues> fit_pieces(const Case& setup, const Mesh& mesh, const WallMesh& wall,
                                    const WallFlow& flow) {
  PerThread walls{WallVelocities(setup)};
  walls.prepare();
  std::vector<PieceValues> values(wall.pieces.size());
  parallel_for(std::ssize(values), 256, [&](Index begin, Index end) {
    WallStencils stencils(setup, mesh);
    WallStencils::Velocities velocities;
    for (Index k = begin; k < end; ++k) {
      const WallStencils::Shear shear = stencils.shear(wall.pieces[k]);
      for (const auto& cell : std::span(stencils.cells()).subspan(velocities.fluid.size())) {
        Vec& velocity = velocities.fluid.emplace_back();
        for (int c = 0; c < flow.velocity.components; ++c)
          velocity[c] = flow.velocity.at(cell.leaf, c);
        velocities.wall.push_back(walls.own()(cell, flow.time));
      }
      values[k] = {
          stencils.pressure(wall.pieces[k], [&](Index leaf) { return flow.pressure.at(leaf); }),
          stencils.shear_rate(shear, velocities), !shear.cells.empty()};
    }
  });
  return values;
}

}  // namespace

WallValues wall_values(const Case& setup, const Mesh& mesh, const WallMesh& wall,
                       const WallFlow& flow) {
  const std::vector<PieceValues> values = fit_pieces(setup, mesh, wall, flow);
  Field pressure{"pressure", 1, {}};
  Field coefficient{"pressure_coefficient", 1, {}};
  Field stress{"wall_shear_stress", 3, {}};
  Field y_plus{"y_plus", 1, {}};
  ReferencePressure reference = setup.mean_reference_pressure(flow.time);
  reference.level += flow.level;
  double area = 0;
  double unresolved = 0;
  for (std::size_t k = 0; k < values.size(); ++k) {
    const Piece& piece = wall.pieces[k];
    const double at_rest = reference(piece.centre);
    pressure.values.push_back(std::isnan(values[k].pressure) ? at_rest : values[k].pressure);
    coefficient.values.push_back((pressure.values.back() - at_rest) / setup.dynamic_pressure());
    for (const double rate : values[k].shear_rate)
      stress.values.push_back(setup.density * setup.viscosity * rate);
    y_plus.values.push_back(mesh.grid(piece.level).spacing / 2 *
                            std::sqrt(norm(values[k].shear_rate) / setup.viscosity));
    area += piece.area;
    unresolved += values[k].is_resolved ? 0 : piece.area;
  }
  return {{pressure, coefficient, stress, y_plus}, area > 0 ? unresolved / area : 0};
}

}  // namespace knmesh
