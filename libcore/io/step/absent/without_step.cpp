// This file replaces step.cpp in a build without OpenCASCADE.

#include "base/error.h"
#include "io/step/step.h"

namespace knmesh {

TriangleSoup parse_step(const std::string& /*bytes*/, const std::string& name,
                        double /*tolerance*/) {
  throw InputError(
      "{} is a STEP file, but this knmesh was built without OpenCASCADE. Save the part as STL, or "
      "build knmesh with make, or with -DKNMESH_STEP=ON",
      name);
}

}  // namespace knmesh
