#include "gridstudy/stages.h"

#include "base/memory.h"
#include "base/ranks.h"
#include "base/text.h"
#include "run/time_loop.h"

namespace knmesh {

namespace fs = std::filesystem;

std::string Stages::command_line(std::string command, const fs::path& output,
                                 const Overrides& changes) {
  command += " -o " + shell_quoted(output);
  for (const std::string& change : changes) command += " --set " + shell_quoted(change);
  return command;
}

/// The factor of 2 leaves room for time averages, and for the sensors afterwards.
bool Stages::fits_in_memory(const Case& setup, const Mesh& mesh) {
  return ranks::greatest(is_small(mesh) ? 0
                                        : 2 * ranks::fraction_on_machine() *
                                              run_bytes(setup, mesh) / memory_limit()) <= 1;
}

Case Stages::with_reference_areas(Case setup) const {
  std::vector<Body> bodies(setup.bodies.begin(), setup.bodies.end());
  for (std::size_t k = 0; k < bodies.size(); ++k) bodies[k].reference_area = problem_.areas[k];
  setup.bodies = Bodies(std::move(bodies));
  return setup;
}

JobSettings Stages::settings(const fs::path& output, const std::string& command) const {
  JobSettings settings;
  settings.output = output;
  settings.checkpoint_seconds = checkpoint_seconds_;
  settings.describes_run = false;
  settings.command = command;
  return settings;
}

}  // namespace knmesh
