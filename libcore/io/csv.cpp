#include "io/csv.h"

#include <fmt/format.h>

#include <iterator>

#include "io/atomic_file.h"

namespace knmesh {
namespace {

std::string header(int dimension, const std::vector<Field>& fields) {
  std::string text = dimension == 2 ? "x,y,dx" : "x,y,z,dx";
  for (const Field& field : fields) {
    const std::string prefix = field.name.substr(0, field.name.rfind("velocity"));
    for (int c = 0; c < field.components; ++c) {
      text +=
          field.components == 1 ? "," + field.name : fmt::format(",{}u{}", prefix, kAxisNames[c]);
    }
  }
  return text + '\n';
}

}  // namespace

void write_csv(const std::filesystem::path& path, const Mesh& mesh,
               const std::vector<Field>& fields) {
  AtomicFile file(path);
  std::string text = header(mesh.dimension(), fields);
  const auto out = std::back_inserter(text);
  mesh.for_each_leaf(0, mesh.cells(), [&](const Mesh::Leaf& leaf) {
    const Vec centre = mesh.centre(leaf);
    for (int axis = 0; axis < mesh.dimension(); ++axis)
      fmt::format_to(out, "{:.15g},", centre[axis]);
    fmt::format_to(out, "{:.15g}", mesh.grid(leaf.level).spacing);
    for (const Field& field : fields) {
      for (int c = 0; c < field.components; ++c)
        fmt::format_to(out, ",{}", field.at(leaf.index, c));
    }
    text += '\n';
    if (text.size() > 1'000'000) {
      file.append(text);
      text.clear();
    }
  });
  file.append(text);
  file.commit();
}

}  // namespace knmesh
