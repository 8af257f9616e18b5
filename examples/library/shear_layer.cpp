// Makes a mesh for a shear layer from the program's own velocity array.

#include <knmesh/knmesh.h>

#include <cmath>
#include <iostream>

int main() {
  constexpr int kCells = 128;
  const knmesh::ArrayGrid grid{.cells = {kCells, kCells, 1}, .periodic = {true, false, false}};
  std::vector<double> velocity;  // In lattice units.
  for (int y = 0; y < kCells; ++y) {
    for (int x = 0; x < kCells; ++x)
      velocity.insert(velocity.end(), {0.05 * std::tanh((y + 0.5 - kCells / 2.0) / 4), 0});
  }

  const std::vector<double> sensor = knmesh::knudsen_from_velocity(grid, velocity, 0.6);
  const knmesh::LevelMap map(grid, sensor, {.levels = 3, .budget = 20000, .wall_buffer = 0});

  for (int level = 0; level < map.levels(); ++level) {
    for (const auto& [low, high] : map.boxes(level))
      std::cout << "level " << level << ": rows " << low[1] << " to " << high[1] - 1 << '\n';
  }
  std::cout << "the middle is on level " << map.level_at({64, 64, 0}) << '\n';
}
