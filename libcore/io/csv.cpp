#include "io/csv.h"

#include <fmt/format.h>

#include <iterator>
#include <regex>
#include <utility>

#include "base/text.h"
#include "io/atomic_file.h"

namespace knmesh {
namespace {

std::string column_name(const Field& field, int component, int dimension) {
  if (field.components == 1) return field.name;
  if (field.components == dimension)
    return fmt::format("{}u{}", field.name.substr(0, field.name.rfind("velocity")),
                       kAxisNames[component]);
  const auto [a, b] = stress_axes(dimension, component);
  return fmt::format("{}_{}{}", field.name, kAxisNames[a], kAxisNames[b]);
}

/// Writes a row for each leaf that `for_each_leaf` visits, without the coordinates along
/// `left_out`.
template <typename ForEachLeaf>
void write_leaves(const std::filesystem::path& path, const Mesh& mesh,
                  const std::vector<Field>& fields, Axes left_out, ForEachLeaf&& for_each_leaf) {
  AtomicFile file(path);
  std::string text;
  for (int axis = 0; axis < mesh.dimension(); ++axis) {
    if (!left_out[axis]) text += fmt::format("{},", kAxisNames[axis]);
  }
  text += "dx";
  for (const Field& field : fields) {
    for (int c = 0; c < field.components; ++c)
      text += fmt::format(",{}", column_name(field, c, mesh.dimension()));
  }
  text += '\n';

  for_each_leaf([&](const Mesh::Leaf& leaf) {
    const auto out = std::back_inserter(text);
    const Vec centre = mesh.centre(leaf) + mesh.grid(0).origin;
    for (int axis = 0; axis < mesh.dimension(); ++axis) {
      if (!left_out[axis]) fmt::format_to(out, "{:.15g},", centre[axis]);
    }
    fmt::format_to(out, "{:.15g}", mesh.grid(leaf.level).spacing);
    for (const Field& field : fields) {
      for (int c = 0; c < field.components; ++c)
        fmt::format_to(out, ",{}", field.at(leaf.index, c));
    }
    text += '\n';
    if (text.size() > 1'000'000) file.append(std::exchange(text, {}));
  });
  file.append(text);
  file.commit();
}

}  // namespace

std::string csv_cell(std::string text) {
  // A spreadsheet that splits at another separator does not see quotes in the middle of a row.
  static const std::regex kFormula(R"((^|[;\t])(\s*[-=+@]))");
  text = std::regex_replace(text, kFormula, "$1'$2");
  if (text.find_first_of(",;\t\"#\r\n") == std::string::npos) return text;
  return '"' + replaced(text, "\"", "\"\"") + '"';
}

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
  write_file(path, text + '\n');
}

void write_csv(const std::filesystem::path& path, const Mesh& mesh,
               const std::vector<Field>& fields) {
  write_leaves(path, mesh, fields, {},
               [&](const auto& add) { mesh.for_each_leaf(0, mesh.cells(), add); });
}

void write_csv(const std::filesystem::path& path, const Mesh& mesh,
               const std::vector<Field>& fields, const HomogeneousGroups& groups) {
  write_leaves(path, mesh, fields, groups.axes(),
               [&](const auto& add) { std::ranges::for_each(groups.representatives(), add); });
}

}  // namespace knmesh
