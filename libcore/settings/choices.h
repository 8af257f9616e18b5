#pragma once

#include <string>
#include <vector>

#include "case/case.h"
#include "mesh/mesh.h"

namespace knmesh {

/// A value that knmesh gives to one of `kAutomaticKeys`.
struct Choice {
  std::string_view key;
  std::string value;
  /// The end of a sentence for the user. It is empty for the usual value.
  std::string_view reason = {};
};

/// The changes to the lattice velocity, the ramp and the end of a single run on this mesh, where
/// the user has left them open. `is_warm` says that the run starts from another run's flow.
std::vector<Choice> choose_for_run(Case setup, const Mesh& mesh, bool is_warm);

}  // namespace knmesh
