#include "io/block_meshes.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "base/error.h"
#include "base/text.h"
#include "case/units.h"
#include "io/atomic_file.h"
#include "mesh/boxes.h"

namespace knmesh {
namespace {

constexpr Index kLargestBlock = 4096;

/// A mesh whose cells are blocks. Neighbours, across edges and corners too, differ by a level at
/// most.
Mesh in_blocks(const Mesh& mesh, const Cell& roots) {
  Grid grid = mesh.grid(0);
  grid.cells = roots;
  Splits splits(mesh.finest_used_level());
  for (int level = static_cast<int>(splits.size()) - 1; level >= 0; --level) {
    splits[level] = overlapping(mesh.splits()[level], mesh.grid(level), grid.refined(level));
    if (level + 1 < std::ssize(splits))
      splits[level] =
          splits[level] | parents(dilated(splits[level + 1], grid.refined(level + 1), 1));
  }
  return Mesh(grid, std::move(splits));
}

std::vector<Index> cells_in(const Mesh& blocks, Index cells_per_block) {
  std::vector<Index> counts = blocks.cells_per_level();
  for (Index& count : counts) count *= cells_per_block;
  return counts;
}

/// The coarsest grid of the domain that is no coarser than `base` and is made of whole blocks.
Grid fitting_grid(const Grid& base, int block) {
  int common = 0;
  for (int axis = 0; axis < base.dimension; ++axis) common = std::gcd(common, base.cells[axis]);
  // The cells stay cubes, and the counts along the axes have no factor in common but this one.
  const int fitting = (common + block - 1) / block * block;
  Grid grid = base;
  for (int axis = 0; axis < base.dimension; ++axis)
    grid.cells[axis] = base.cells[axis] / common * fitting;
  grid.spacing *= static_cast<double>(common) / fitting;
  return grid;
}

/// The first of the sizes that needs the least `cells(size)`.
template <typename Cells>
int best_size(std::initializer_list<int> sizes, Cells&& cells) {
  return *std::ranges::min_element(sizes, {}, cells);
}

int checked_size(Index size, bool allowed, std::string_view rule) {
  if (!allowed || size > kLargestBlock)
    throw InputError("--block-size {}: it must be {}, and at most {}", size, rule, kLargestBlock);
  return static_cast<int>(size);
}

Cell divided(const Grid& grid, int block) {
  Cell roots{1, 1, 1};
  for (int axis = 0; axis < grid.dimension; ++axis) roots[axis] = grid.cells[axis] / block;
  return roots;
}

Index cube(int side, int dimension) { return Index{side} * side * (dimension == 3 ? side : 1); }

/// The low and the high end along x, and then along y and z.
std::string ranges_of(const Case& setup) {
  const Vec& low = setup.origin;
  const Vec high = low + setup.size;
  return fmt::format("{} {} {} {} {} {}", low[0], high[0], low[1], high[1], low[2], high[2]);
}

/// A block takes the greatest sample in and just beyond it. So only each leaf's centre has a value,
/// and the samples are four to the finest block's edge.
void write_density(const AtomicFile& file, const Mesh& blocks, const Case& setup) {
  const Vec& size = setup.size;
  constexpr double kMostSamples = 2e9;
  const int finest = blocks.levels() - 1;
  const double step = std::ranges::min(size) / blocks.grid(finest).cells[0] / 4;
  std::array<Index, 3> counts{};
  for (int axis = 0; axis < 3; ++axis)
    counts[axis] = std::llround(std::ceil(size[axis] / step - 1e-6)) + 1;
  if (const double samples =
          static_cast<double>(counts[0] * counts[1]) * static_cast<double>(counts[2]);
      samples > kMostSamples)
    throw InputError("the grid density would have {:.2g} samples; give a larger --block-size",
                     samples);

  std::vector<std::pair<Index, int>> centres;
  blocks.for_each_leaf(blocks.first_leaf(1), blocks.cells(), [&](const Mesh::Leaf& leaf) {
    Index place = 0;
    for (int axis = 0; axis < 3; ++axis) {
      place = place * counts[axis] +
              std::llround((leaf.cell[axis] + 0.5) / blocks.grid(leaf.level).cells[axis] *
                           size[axis] / step);
    }
    centres.emplace_back(place, leaf.level);
  });
  std::ranges::sort(centres);
  std::string text = fmt::format("{}\n{}\n{}\n", ranges_of(setup), step, fmt::join(counts, " "));
  auto next = centres.begin();
  for (Index place = 0; place < counts[0] * counts[1] * counts[2]; ++place) {
    if (next != centres.end() && next->first == place) {
      text += fmt::format("{:.6g}", static_cast<double>(next++->second) / finest);
    } else {
      text += '0';
    }
    text += (place + 1) % counts[2] == 0 ? '\n' : ' ';
    if (text.size() > 1'000'000) file.append(std::exchange(text, {}));
  }
  file.append(text);
}

/// Palabos has one octree over the domain, so its blocks have the domain's shape.
BlockMesh write_palabos(const AtomicFile& file, const Case& setup, const Mesh& mesh,
                        std::optional<Index> wanted) {
  if (setup.dimension != 3)
    throw InputError("Palabos's grid-density file is for 3D, and this case is 2D");
  const Grid& base = mesh.grid(0);
  const int across = std::ranges::min(base.cells);
  const auto roots_for = [&](int size) {
    return static_cast<int>(std::bit_ceil(static_cast<unsigned>((across + size - 1) / size)));
  };
  const int size =
      wanted ? checked_size(*wanted, *wanted >= 6 && *wanted % 2 == 0, "even and at least 6")
             : best_size({8, 10, 12, 14, 6}, [&](int n) { return n * roots_for(n); });
  const int roots = roots_for(size);
  const Mesh blocks = in_blocks(mesh, {roots, roots, roots});
  write_density(file, blocks, setup);

  Index each = 1;
  for (const int cells : base.cells)
    each *= std::llround(static_cast<double>(size) * cells / across);
  const int least = std::countr_zero(static_cast<unsigned>(roots));
  return {size,
          base.spacing * across / (size * roots),
          cells_in(blocks, each),
          {{"fullDomain", ranges_of(setup)},
           {"nBlock", std::to_string(size)},
           {"minLeafLevel", std::to_string(least)},
           {"maxLeafLevel", std::to_string(least + blocks.levels() - 1)},
           {"gridDensityScaleFactor", "1"},
           {"useSamples", "false"}}};
}

/// A 2D mesh becomes one root block deep.
BlockMesh write_walberla(const AtomicFile& file, const Case& setup, const Mesh& mesh,
                         std::optional<Index> wanted) {
  const int size =
      wanted ? checked_size(*wanted, *wanted >= 4 && *wanted % 2 == 0, "even and at least 4")
             : best_size({8, 10, 12, 14, 6, 4},
                         [&](int n) { return fitting_grid(mesh.grid(0), n).cells[0]; });
  const Grid grid = fitting_grid(mesh.grid(0), size);
  const Cell roots = divided(grid, size);
  const Mesh blocks = in_blocks(mesh, roots);
  Vec extent = setup.size;
  if (setup.dimension == 2) extent[2] = size * grid.spacing;

  const int digits = std::min(8 + digits_for(norm(setup.origin), norm(extent)), 17);
  const auto aabb = [&](const Vec& low, const Vec& high) {
    return fmt::format("[ <{0:.{6}g},{1:.{6}g},{2:.{6}g}>, <{3:.{6}g},{4:.{6}g},{5:.{6}g}> ]",
                       low[0], low[1], low[2], high[0], high[1], high[2], digits);
  };
  std::string text = "AABBRefinementSelection {\n";
  for (int level = 1; level < blocks.levels(); ++level) {
    for (const CellBox& box : boxes_of(blocks.splits()[level - 1])) {
      // A little within its blocks, so that rounding cannot take it into their neighbours.
      std::array<Vec, 2> corners{};
      for (int axis = 0; axis < 3; ++axis) {
        const double edge = extent[axis] / blocks.grid(level - 1).cells[axis];
        const double inset = 1e-3 * std::ldexp(extent[axis] / roots[axis], 1 - level);
        corners[0][axis] = setup.origin[axis] + box.low[axis] * edge + inset;
        corners[1][axis] = setup.origin[axis] + box.high[axis] * edge - inset;
      }
      text += fmt::format("  AABB {{ AABB {}; level {}; }}\n", aabb(corners[0], corners[1]), level);
    }
  }
  file.append(text + "}\n");
  return {size,
          grid.spacing,
          cells_in(blocks, cube(size, setup.dimension)),
          {{"domain", aabb(setup.origin, setup.origin + extent)},
           {"rootBlocks", fmt::format("<{}>", fmt::join(roots, ","))},
           {"cellsPerBlock", fmt::format("<{0},{0},{0}>", size)},
           {"periodic", fmt::format("<{:d}>", fmt::join(grid.periodic, ","))},
           {"refinementDepth", std::to_string(blocks.levels() - 1)}}};
}

/// A box of a level is made of blocks of the blocking factor, which are half as many cells across
/// on the level below. The balance of those nests the levels.
BlockMesh write_amrex(const AtomicFile& file, const Case& setup, const Mesh& mesh,
                      std::optional<Index> wanted) {
  const int size =
      wanted
          ? checked_size(*wanted,
                         *wanted >= 2 && std::has_single_bit(static_cast<std::uint64_t>(*wanted)),
                         "a power of two from 2")
          : best_size({8, 4}, [&](int n) { return fitting_grid(mesh.grid(0), n).cells[0]; });
  const int dimension = setup.dimension;
  const int longest = std::max(size, dimension == 3 ? 32 : 128);
  const Grid grid = fitting_grid(mesh.grid(0), size);
  const int half = size / 2;
  const Mesh blocks = in_blocks(mesh, divided(grid, half));
  const auto first = [&](const auto& values) { return std::span(values).first(dimension); };

  const Vec high = setup.origin + setup.size;

  std::string text = fmt::format("{}\n", blocks.levels() - 1);
  for (const CellSet& split : blocks.splits()) {
    const std::vector<CellBox> boxes = boxes_of(split, longest / size);
    text += fmt::format("{}\n", boxes.size());
    for (CellBox box : boxes) {
      for (int axis = 0; axis < 3; ++axis) {
        box.low[axis] *= half;
        box.high[axis] = box.high[axis] * half - 1;
      }
      text += fmt::format("(({}) ({}))\n", fmt::join(first(box.low), ","),
                          fmt::join(first(box.high), ","));
    }
  }
  file.append(text);
  return {size,
          grid.spacing,
          cells_in(blocks, cube(half, dimension)),
          {{"geometry.prob_lo", fmt::format("{}", fmt::join(first(setup.origin), " "))},
           {"geometry.prob_hi", fmt::format("{}", fmt::join(first(high), " "))},
           {"geometry.is_periodic", fmt::format("{:d}", fmt::join(first(grid.periodic), " "))},
           {"amr.n_cell", fmt::format("{}", fmt::join(first(grid.cells), " "))},
           {"amr.max_level", std::to_string(blocks.levels() - 1)},
           {"amr.ref_ratio", "2"},
           {"amr.blocking_factor", std::to_string(size)},
           {"amr.max_grid_size", std::to_string(longest)}}};
}

}  // namespace

BlockMesh write_block_mesh(const std::filesystem::path& path, BlockFormat format, const Case& setup,
                           const Mesh& mesh, std::optional<Index> block_size) {
  constexpr std::array kWriters{write_palabos, write_walberla, write_amrex};
  AtomicFile file(path);
  BlockMesh result = kWriters[static_cast<int>(format)](file, setup, mesh, block_size);
  file.commit();
  if (format == BlockFormat::kAmrex) result.settings.emplace_back("amr.regrid_file", path.string());
  return result;
}

}  // namespace knmesh
