// The projection of the benchmark's 3D mesh onto many MPI ranks.

#include <fmt/format.h>

#include <cmath>

#include "benchmarks/cavities.h"
#include "benchmarks/projection.h"

using namespace knmesh;

int main() {
  const Case setup = cavity(3);
  const Mesh mesh = cavity_mesh(3);
  const double seconds = seconds_on_one_core(setup, mesh);
  const double mlups = 1e-6 * std::ldexp(mesh.effective_cells(), mesh.levels() - 1) / seconds;
  fmt::print("{} leaves at {:.0f} MLUPS on one core. The worst rank, in a step of level 0:\n",
             mesh.cells(), mlups);
  fmt::print("{:>6}{:>12}{:>12}{:>10}{:>10}{:>18}{:>12}{:>18}\n", "ranks", "over mean",
             "halo cells", "kB", "messages", "projected MLUPS", "efficiency", "without overlap");
  for (const int ranks : {2, 16, 128, 1000}) {
    const Projection found = project(setup, mesh, ranks, seconds);
    fmt::print("{:6}{:11.1f}%{:11.1f}%{:10.0f}{:10.0f}{:18.0f}{:11.0f}%{:17.0f}%\n", ranks,
               100 * (found.own - 1), 100 * found.halo, 1e-3 * found.bytes, found.messages,
               mlups * ranks * found.efficiency, 100 * found.efficiency,
               100 * found.without_overlap);
  }
}
