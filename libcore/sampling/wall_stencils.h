#pragma once

#include <functional>
#include <tuple>
#include <unordered_map>

#include "sampling/wall_mesh.h"

namespace knmesh {

/// Least-squares fits that extrapolate a flow to pieces of a wall, from the cells that face them.
/// They use the true wall distance, so the staircase of the cells does not show in the result.
///
/// One object serves a run of neighbouring pieces, which share their cells. It is not thread-safe.
class WallStencils {
 public:
  using Piece = WallMesh::Piece;

  /// A fluid cell near a wall.
  struct NearCell {
    Index leaf;
    /// The nearest point of a body, or for the stencil of a face, of a face. Its wall is numbered
    /// like `Piece::wall`.
    SurfacePoint foot;
    int wall;
    Vec from_wall;
  };

  /// The flow in each of the `cells`, and the velocity of the wall at its foot.
  struct Velocities {
    std::vector<Vec> fluid;
    std::vector<Vec> wall;
  };

  /// The weights of some `cells` in the shear rate on one piece.
  struct Shear {
    Vec normal{};
    double spacing = 0;
    /// This is empty if no cell faces the piece.
    std::vector<int> cells;
    std::vector<double> slopes;
    /// On a curved sliding wall, the turning of its velocity gives the other half of the strain.
    std::vector<Vec> turnings;
    /// With a wall function, these give the velocity at about the solver's sampling `height`.
    std::vector<double> samplings;
    double height = 0;
  };

  /// The case and the mesh must outlive this.
  WallStencils(const Case& setup, const Mesh& mesh) : setup_(&setup), mesh_(&mesh) {}

  Shear shear(const Piece& piece);
  /// The pressure on a piece, from that of each leaf. It is NaN if no cell is near.
  double pressure(const Piece& piece, const std::function<double(Index)>& of_leaf);

  /// All cells that the stencils so far use.
  [[nodiscard]] const std::vector<NearCell>& cells() const { return cells_; }
  /// Frees what only further stencils need.
  void finish();

  /// The shear stress over the dynamic viscosity.
  [[nodiscard]] Vec shear_rate(const Shear& stencil, const Velocities& velocities) const;

 private:
  /// One of `cells`, at the place of the periodic image that is next to a piece.
  struct Placed {
    int cell;
    Vec centre;
  };

  void gather(const Piece& piece);
  int number_of(const Mesh::Leaf& leaf, bool of_face);
  /// The cells that are near a piece, and have their nearest wall on the same side of it.
  std::vector<Placed> facing(const Piece& piece);

  const Case* setup_;
  const Mesh* mesh_;
  std::vector<NearCell> cells_;
  std::unordered_map<Index, int> numbers_;
  /// The level and the cell around which `near_` was gathered, and whether for a face.
  std::tuple<int, Cell, bool> place_{-1, {}, false};
  std::vector<Placed> near_;
};

/// The velocities of the walls of a case. Each thread needs its own copy.
class WallVelocities {
 public:
  /// `setup` must outlive this.
  explicit WallVelocities(const Case& setup);

  /// The mean over an interval of time at a cell's foot.
  [[nodiscard]] Vec operator()(const WallStencils::NearCell& cell, const Interval& time) const;

 private:
  const Case* setup_;
  std::vector<WallMotion> motions_;
};

}  // namespace knmesh
