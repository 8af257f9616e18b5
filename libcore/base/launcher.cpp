#include "base/launcher.h"

#include <algorithm>
#include <cstdlib>

namespace knmesh {

long from_environment(const char* name) {
  const char* text = std::getenv(name);
  return text == nullptr ? -1 : std::strtol(text, nullptr, 10);
}

long launched_processes() {
  if (from_environment("KNMESH_MPI") == 0) return 1;
  for (const char* name :
       {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const long size = from_environment(name); size > 0) return size;
  }
  // A batch script is task 0 of a job of many tasks, but runs once. Its step has a huge number.
  const long step = from_environment("SLURM_STEP_ID");
  const long task = from_environment("SLURM_PROCID");
  if (task > 0 || (step >= 0 && step < 1'000'000'000))
    return std::max(from_environment("SLURM_NTASKS"), task + 1);
  return std::max(from_environment("PMI_RANK"), from_environment("PALS_RANKID")) + 1;
}

}  // namespace knmesh
