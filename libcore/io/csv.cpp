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

/// A spreadsheet takes a cell that begins like a formula for one, even in quotes. An apostrophe
/// keeps it text.
std::string csv_cell(std::string text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  if (first != std::string::npos && std::string_view("=+-@").find(text[first]) != std::string::npos)
    text.insert(text.begin(), '\'');
  if (text.find_first_of(",\"#\r\n") == std::string::npos) return text;
  std::string result = "\"";
  for (const char letter : text) result.append(letter == '"' ? 2 : 1, letter);
  return result + '"';
}

}  // namespace

void write_csv(const std::filesystem::path& path, std::string_view label,
               const std::vector<Series>& series) {
  std::string text(label);
  for (const Series::Column& column : series.front().columns) text += "," + column.name;
  for (const Series& one : series) {
    for (std::size_t row = 0; row < one.columns[0].values.size(); ++row) {
      text += '\n' + csv_cell(one.name);
      for (const Series::Column& column : one.columns)
        fmt::format_to(std::back_inserter(text), ",{:.12g}", column.values[row]);
    }
  }
  AtomicFile file(path);
  file.append(text + '\n');
  file.commit();
}

void write_csv(const std::filesystem::path& path, const Mesh& mesh,
               const std::vector<Field>& fields) {
  AtomicFile file(path);
  std::string text = header(mesh.dimension(), fields);
  const auto out = std::back_inserter(text);
  mesh.for_each_leaf(0, mesh.cells(), [&](const Mesh::Leaf& leaf) {
    const Vec centre = mesh.centre(leaf) + mesh.grid(0).origin;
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
