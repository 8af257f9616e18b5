// An STL file, through to its closed shells.

#include <sys/mman.h>

#include <fstream>

#include "fuzz/fuzz.h"
#include "io/vtk/stl.h"

void read_bytes(const std::string& bytes) {
  static const std::string kPath = "/proc/self/fd/" + std::to_string(memfd_create("part", 0));
  std::ofstream(kPath, std::ios::binary) << bytes;
  knmesh::read_stl(kPath);
}
