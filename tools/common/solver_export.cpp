#include "common/solver_export.h"

#include <fmt/ranges.h>

#include "base/error.h"
#include "base/text.h"
#include "io/solvers/blocks.h"
#include "io/solvers/solver_mesh.h"

namespace knmesh {
namespace {

enum class Format { kPalabos, kWalberla, kAmrex, kSnappy, kSeeder };
constexpr std::array<std::string_view, 5> kFormatNames{"palabos", "walberla", "amrex",
                                                       "snappyhexmesh", "seeder"};

Format format_of(const std::string& name) {
  if (lower_case(name) == "snappy" || lower_case(name) == "openfoam") return Format::kSnappy;
  if (lower_case(name) == "musubi") return Format::kSeeder;
  return static_cast<Format>(choose(name, kFormatNames, "--format"));
}

SolverMesh write(Format format, const std::filesystem::path& output, const Case& setup,
                 const Mesh& mesh, std::optional<Index> block_size) {
  if (format == Format::kPalabos) return write_palabos(output, setup, mesh, block_size);
  if (format == Format::kWalberla) return write_walberla(output, setup, mesh, block_size);
  if (format == Format::kAmrex) return write_amrex(output, setup, mesh, block_size);
  if (block_size) {
    throw InputError(
        "--block-size is for palabos, walberla and amrex; the others refine cell by cell");
  }
  return format == Format::kSnappy ? write_snappy_case(output, setup, mesh)
                                   : write_seeder(output, setup, mesh);
}

}  // namespace

bool writes_folder(const std::string& format) {
  return !format.empty() && format_of(format) == Format::kSnappy;
}

void export_for_solver(const Tool& tool, const Reader& file, const std::string& format,
                       const std::filesystem::path& output, std::optional<Index> block_size,
                       Report& report) {
  const Mesh& mesh = file.mesh();
  const SolverMesh result = write(format_of(format), output, file.setup(), mesh, block_size);
  const Index cells = total(result.cells_per_level);
  const std::string levels = fmt::format("by level: {}", fmt::join(result.cells_per_level, ", "));
  if (result.block_size) {
    report.say("{} cells in blocks of {}, {:.2f} times the {} cells of the input; {}", cells,
               *result.block_size, static_cast<double>(cells) / static_cast<double>(mesh.cells()),
               mesh.cells(), levels);
    report.set("block_size", Index{*result.block_size});
  } else {
    report.say("about {} cells; {}", cells, levels);
  }
  if (const double ratio = mesh.grid(0).spacing / result.spacing; ratio > 1 + 1e-9) {
    report.say(
        "every level is {:.3g} times as fine as in the input, so that whole blocks "
        "fill the domain; another mesh.base may avoid this",
        ratio);
  }
  if (!result.settings.empty()) report.say("settings:");
  for (const auto& [key, value] : result.settings) report.say("  {} = {}", key, value);
  for (const auto& [name, given] : result.renamed) report.say("'{}' is named {}", given, name);
  for (const std::string& note : result.notes) report.say(note);
  tool.warn(result.warnings);
  report.set("cells", cells);
  report.set("cells_per_level", result.cells_per_level);
  report.set("effective_cells", effective_cells(result.cells_per_level));
  report.set("spacing", result.spacing);
  report.set("settings",
             std::map<std::string, std::string>(result.settings.begin(), result.settings.end()));
  report.set("renamed", result.renamed);
  report.set("notes", result.notes);
}

}  // namespace knmesh
