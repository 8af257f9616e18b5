#pragma once

namespace knmesh {

/// The whole number in an environment variable, or -1 if it is not set.
long from_environment(const char* name);

/// How many processes the innermost MPI launcher has started. It is 1 if KNMESH_MPI is 0, and at
/// most 1 without a launcher.
long launched_processes();

}  // namespace knmesh
