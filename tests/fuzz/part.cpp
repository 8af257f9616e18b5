// A geometry file, through to its shells, its openings and what it encloses.

#include <stdexcept>

#include "case/body.h"
#include "fuzz/fuzz.h"
#include "geometry/openings.h"
#include "io/parts/part_file.h"
#include "io/vtk/polydata.h"

// VTK's readers are not ours to fuzz, so they are not linked.
knmesh::TriangleSoup knmesh::parse_polydata(const std::string& /*bytes*/, const std::string& name) {
  throw InputError("{} is left to VTK", name);
}

void read_bytes(const std::string& bytes) {
  using namespace knmesh;
  const std::shared_ptr<const Surface> surface = surface_of(parse_part(bytes, "part"), {"part"});
  find_openings(*surface);
  const Bounds bounds = bounds_of(surface->vertices);
  const double size = norm(bounds.extent());
  for (const double room : {0.25, -0.1}) {
    const Bounds box = Bounds{bounds.middle(), bounds.middle()}.grown((0.5 + room) * size);
    const Body body = make_body({ShapeKind::kStl}, surface, {{{}, box.extent()}, {}, box.low}, {});
    std::vector<Interval> inside;
    if (!body.solid.shape().row(0.47 * box.extent()[1], 0.52 * box.extent()[2], inside))
      throw std::logic_error("a repaired shell is not closed");
  }
}
