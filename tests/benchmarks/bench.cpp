// The solver's speed and memory beside the machine's limit, all from one run. It exits with 1 if a
// target is missed.

#include <fmt/format.h>

#include <algorithm>

#include "base/stopwatch.h"
#include "benchmarks/memory_limit.h"
#include "case/case_file.h"
#include "refine/map.h"
#include "sensor/sensors.h"

using namespace knmesh;

namespace {

constexpr double kLeastShareOfLimit = 0.7;
constexpr double kMostBytesPerCell = 130;
constexpr int kRounds = 5;
constexpr Index kUniformCells = Index{200} * 200 * 200;
constexpr Index kPopulations = 27;

Case cavity(const Overrides& overrides) {
  return parse_case(R"(
    domain = { size = [1, 1, 1], resolution = 200 }
    flow = { length = 1, velocity = 1, reynolds = 1000 }
    boundary.y_max.velocity = [1, 0, 0]
    model = { lattice = "D3Q27", smagorinsky = 0.14, precision = "float", lattice_velocity = 0.1 }
    time = { end = 20, steady = 1e-6 }
    mesh = { base = 64, levels = 4, budget = 8.5e6, wall_buffer = 4 })",
                    "cavity", overrides);
}

Solver uniform_solver(const Case& flow) { return {flow, Mesh(make_grid(flow, flow.resolution))}; }

double mlups(Solver& solver, Index steps) {
  Statistics unused;
  return run_to_end(solver, unused, {steps, ""}).mlups;
}

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

Mesh sensor_made_mesh() {
  Solver coarse = uniform_solver(cavity({"domain.resolution=48"}));
  Statistics unused;
  run_to_end(coarse, unused);
  SensorAverage sensors(coarse);
  run_sensing(coarse, sensors);
  return make_map(coarse.flow(), coarse.mesh(), sensors.mean(Sensor::kKnudsen)).mesh;
}

}  // namespace

int main() {
  double bytes_per_cell = 0;
  {
    Solver alone = uniform_solver(cavity({}));
    mlups(alone, 2);
    bytes_per_cell = peak_memory() / kUniformCells;
  }

  const MemoryLimit memory(kUniformCells * kPopulations);
  Solver regularised = uniform_solver(cavity({"model.collision=regularised"}));
  Solver bgk = uniform_solver(cavity({"model.collision=bgk"}));
  Solver refined(cavity({"model.collision=regularised"}), sensor_made_mesh());
  // By turns, so that a machine whose speed drifts treats all alike.
  std::array<std::vector<double>, 4> rounds;
  for (int round = 0; round < kRounds; ++round) {
    rounds[0].push_back(1e-6 * memory.measure() / (2 * kPopulations * sizeof(float)));
    rounds[1].push_back(mlups(regularised, 30));
    rounds[2].push_back(mlups(bgk, 30));
    rounds[3].push_back(mlups(refined, 2));
  }
  const double limit = median(rounds[0]);

  bool met = true;
  const auto verdict = [&](bool good) {
    met = met && good;
    return good ? "met" : "MISSED";
  };
  fmt::print("Cubic cavity, D3Q27, Smagorinsky, float; {} threads; medians of {} rounds\n",
             thread_count(), kRounds);
  fmt::print("{:32}{:6.0f} MLUPS  {:.1f} GB/s at 216 bytes per update\n", "in-place memory limit",
             limit, 216e-3 * limit);
  for (const int row : {1, 2}) {
    const double share = median(rounds[row]) / limit;
    fmt::print("{:32}{:6.0f} MLUPS  {:.0f}% of the limit (at least {:.0f}%: {})\n",
               row == 1 ? "uniform 200^3, regularised" : "uniform 200^3, bgk", median(rounds[row]),
               100 * share, 100 * kLeastShareOfLimit, verdict(share >= kLeastShareOfLimit));
  }
  fmt::print("{:32}{:6.1f} bytes per cell, whole process (at most {:.0f}: {})\n",
             "uniform 200^3, peak memory", bytes_per_cell, kMostBytesPerCell,
             verdict(bytes_per_cell <= kMostBytesPerCell));
  fmt::print("{:32}{:6.0f} MLUPS  {:.0f}% of uniform; leaves by level: {}\n",
             "refined 64 to 512, regularised", median(rounds[3]),
             100 * median(rounds[3]) / median(rounds[1]),
             fmt::join(refined.mesh().cells_per_level(), ", "));
  return met ? 0 : 1;
}
