#include "checks/checks.h"

#include <fmt/ranges.h>

#include "base/error.h"
#include "base/text.h"
#include "case/grids.h"

namespace knmesh {

void require_same_domain(const Case& setup, const Case& other, std::string_view other_name) {
  for (int axis = 0; axis < 3; ++axis) {
    if (std::abs(setup.size[axis] - other.size[axis]) > 1e-5 * setup.size[axis]) {
      throw InputError("{} has a domain of size {}, but this case's is {}", other_name,
                       format_point(other.size, other.dimension),
                       format_point(setup.size, setup.dimension));
    }
    if (std::abs(setup.origin[axis] - other.origin[axis]) > 1e-5 * setup.size[axis]) {
      throw InputError("{} has a domain that begins at {}, but this case's begins at {}",
                       other_name, other.place(Vec{}), setup.place(Vec{}));
    }
  }
}

Warnings check_velocity_scale(const Case& setup, const Case& other, std::string_view other_name) {
  const double ratio = velocity_ratio(setup, other);
  if (ratio == 1) return {};
  return {
      {codes::kVelocityRescaled,
       "the flow in {} is driven at a different speed, so its velocities were rescaled by {:.4g}; "
       "if the two cases should be the same, check their inlets, moving walls and body forces",
       other_name, ratio}};
}

Warnings check_imported_velocity(const Case& setup, const Field& velocity) {
  const Mesh mesh = uniform_mesh(setup);
  const Grid& grid = mesh.grid(0);
  const auto at = [&](const Cell& cell) {
    Vec value{};
    for (int axis = 0; axis < grid.dimension; ++axis)
      value[axis] = velocity.at(grid.number_of(cell), axis);
    return value;
  };
  Bounds range;
  Index fluid = 0;
  mesh.leaves(0).cells().for_each([&](const Cell& cell) {
    if (std::isnan(at(cell)[0])) return;
    range.add(at(cell));
    ++fluid;
  });
  Index moving = 0;
  mesh.solids(0).cells().for_each(
      [&](const Cell& cell) { moving += norm(at(cell)) > 0.3 * setup.velocity ? 1 : 0; });

  Warnings warnings;
  if (fluid > 0 && norm(range.extent()) <= 1e-6 * norm(range.middle())) {
    warn(warnings, {codes::kZeroSensor,
                    "the last velocity field is uniform, so it gives the sensors nothing to "
                    "find; it may be the initial condition of a run that has no results"});
  }
  if (4 * moving > std::min(mesh.solids(0).size(), fluid)) {
    warn(warnings, {codes::kBodyMismatch,
                    "the data has moving fluid in {} of the {} cells that the case's bodies "
                    "make solid; check the bodies' positions and domain.origin",
                    moving, mesh.solids(0).size()});
  }
  return warnings;
}

double last_decomposed_time(const std::filesystem::path& folder) {
  namespace fs = std::filesystem;
  double newest = 0;
  std::error_code absent;
  for (const fs::path& part : fs::directory_iterator(folder, absent)) {
    // The collated format has processors4, or processors4_0-1, in place of processor0.
    const std::string name = part.filename().string();
    if (name != "processor0" && !name.starts_with("processors")) continue;
    for (const fs::path& time : fs::directory_iterator(part, absent))
      newest = std::max(newest, parse_number(time.filename().string()).value_or(0));
  }
  return newest;
}

Warnings check_reconstructed(const std::filesystem::path& folder, std::string_view name,
                             double last) {
  const double newest = last_decomposed_time(folder);
  if (newest <= last) return {};
  return {{codes::kNewerResults,
           "{} is reconstructed up to time {:g}, but its processor folders reach time {:g}; run "
           "reconstructPar to use the newer results",
           name, last, newest}};
}

Warning kept_block_mesh(const std::filesystem::path& file, const Case& setup, const Cell& cells) {
  return {codes::kOwnFileKept,
          "your own {} was kept, but the levels fit only a block {} with {} cells. Make sure that "
          "yours is that block, or change mesh.base, or delete the file and export again",
          file.string(), setup.place(setup.domain().box), fmt::join(cells, " x ")};
}

Warning kept_scale(const std::filesystem::path& file) {
  return {codes::kOwnFileKept,
          "your own {} was kept, and it scales the block but not the surfaces. Make sure that the "
          "scaled block is in the case's units, or scale the finished mesh with transformPoints",
          file.string()};
}

Warning kept_list(const std::filesystem::path& file) {
  return {codes::kOwnFileKept,
          "your edited {} was kept, but it is out of date; delete the file and export again",
          file.string()};
}

Warning kept_snappy_dictionary(const std::filesystem::path& file) {
  return {codes::kOwnFileKept,
          R"(your own {} was kept, and does not use the levels yet. Add )"
          R"(#include "knmeshGeometry" to its geometry and #include "knmeshRegions" to its )"
          "refinementRegions, or delete the file and export again",
          file.string()};
}

}  // namespace knmesh
