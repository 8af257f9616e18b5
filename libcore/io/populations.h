#pragma once

#include <filesystem>
#include <vector>

#include "sensor/foreign.h"

namespace knmesh {

/// Another lattice Boltzmann solver's populations, in the HDF5 layout of docs/other-solvers.md.
class PopulationFile {
 public:
  /// Throws an InputError unless the file fits the grid.
  PopulationFile(const std::filesystem::path& path, const Grid& grid);

  [[nodiscard]] const CellSet& solids() const { return solids_; }
  [[nodiscard]] Index instants() const { return std::ssize(values_) / per_instant_; }
  /// It refers to this object.
  [[nodiscard]] ForeignPopulations instant(Index number) const {
    return {std::span(values_).subspan(number * per_instant_, per_instant_), velocities_,
            incompressible_};
  }

 private:
  std::vector<Cell> velocities_;
  std::vector<double> values_;
  Index per_instant_ = 1;
  bool incompressible_ = false;
  CellSet solids_;
};

}  // namespace knmesh
