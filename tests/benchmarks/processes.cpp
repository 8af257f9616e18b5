#include "benchmarks/processes.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.h"
#include "base/stopwatch.h"
#include "benchmarks/cavities.h"

namespace knmesh {
namespace {

constexpr const char* kTwoRanks = "mpirun --allow-run-as-root -n 2 ";

ProcessFigures::Mapping map(const test::Workspace& work, const std::string& flags) {
  const Stopwatch clock;
  const nlohmann::json result = run_json(work, "knmesh-map sensors.h5 --json " + flags);
  return {result["cells"], clock.seconds(), result["peak_memory_bytes"]};
}

}  // namespace

nlohmann::json run_json(const test::Workspace& work, const std::string& command) {
  const test::Outcome outcome = work.run(command);
  if (outcome.code != 0) throw RunError("{} failed: {}", command, outcome.err);
  return nlohmann::json::parse(outcome.out);
}

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

ProcessFigures measure_processes(const std::filesystem::path& build, int rounds) {
  const test::Workspace work;
  work.write("case.toml", cavity_text(3));
  run_json(
      work,
      fmt::format(
          "knmesh-coarse case.toml -o coarse.h5 --set {} | knmesh-sense - -o sensors.h5 --json",
          sensing_resolution(3)));
  ProcessFigures figures{};
  const Stopwatch clock;
  run_json(work, "knmesh-coarse \"$SOURCE/examples/riemann.toml\" -o run.h5 --json --threads 2");
  figures.riemann_seconds = clock.seconds();
  figures.map = map(work, "-o map.h5");
  figures.larger_map = map(work, "-o larger.h5 --base 200 --budget 9.25e7");

  const std::string uniform = "knmesh-coarse case.toml -o run.h5 --json --steps 150 --threads ";
  const std::string refined = "knmesh-refined map.h5 -o run.h5 --json --steps 12 --threads ";
  const std::filesystem::path palabos = build / "tests" / "palabos_cavity";
  std::array<std::vector<double>, 4> series;
  for (int round = 0; round < rounds; ++round) {
    const nlohmann::json grid = run_json(work, uniform + "2");
    const double mlups = grid["mlups"];
    figures.uniform_bytes = grid["peak_memory_bytes"];
    series[0].push_back(run_json(work, kTwoRanks + uniform + "1")["mlups"].get<double>() / mlups);
    if (std::filesystem::exists(palabos)) {
      series[1].push_back(run_json(work, fmt::format("{}'{}'", kTwoRanks, palabos.string())));
      series[2].push_back(mlups / series[1].back());
    }
    const nlohmann::json mesh = run_json(work, refined + "2");
    figures.refined_bytes = mesh["peak_memory_bytes"];
    series[3].push_back(run_json(work, kTwoRanks + refined + "1")["mlups"].get<double>() /
                        mesh["mlups"].get<double>());
  }
  figures.uniform_ranks = median(series[0]);
  figures.refined_ranks = median(series[3]);
  if (!series[1].empty()) {
    figures.palabos = median(series[1]);
    figures.over_palabos = median(series[2]);
  }
  return figures;
}

}  // namespace knmesh
