#include "io/parts/part_file.h"

#include <map>

#include "base/error.h"
#include "base/text.h"
#include "base/text_file.h"
#include "geometry/repair.h"
#include "io/atomic_file.h"
#include "io/parts/bytes.h"
#include "io/parts/formats.h"
#include "io/parts/soup_builder.h"
#include "io/parts/words.h"
#include "io/step/step.h"
#include "io/vtk/polydata.h"

namespace knmesh {
namespace {

enum class Format { kUnknown, kAsciiStl, kBinaryStl, kObj, kPly, kVtk, kStep, kAirfoil };

/// Names the format if it is a common one that is not supported, and is empty otherwise.
std::string_view other_format(std::string_view bytes) {
  constexpr std::array<std::array<std::string_view, 2>, 8> kMarks{
      {{"PK\x03\x04", "a zip archive or a 3MF file"},
       {"glTF", "a glTF file"},
       {"Kaydara FBX", "an FBX file"},
       {"OFF", "an OFF file"},
       {"$MeshFormat", "a Gmsh file"},
       {"BZh", "a bzip2 file"},
       {"\xFD\x37zXZ", "an xz file"},
       {"\x89HDF", "an HDF5 file"}}};
  for (const auto& [mark, format] : kMarks) {
    if (bytes.starts_with(mark)) return format;
  }
  return bytes.size() > 80 && bytes[72] == 'S' && trimmed(bytes.substr(73, 7)).ends_with('1')
             ? "an IGES file"
             : "";
}

Format format_of(std::string_view bytes) {
  if (is_whole_binary_stl(bytes)) return Format::kBinaryStl;

  Words words(bytes, "");
  std::string_view word = words.next();
  if (is_word(word, "ply")) return Format::kPly;
  if (word.starts_with("ISO-10303")) return Format::kStep;
  if (bytes.starts_with("# vtk DataFile") ||
      (word.starts_with('<') && bytes.substr(0, 4096).find("<VTKFile") != std::string::npos))
    return Format::kVtk;
  // A binary header may also begin with "solid", but its count has a byte that text never has.
  const std::string_view head = bytes.substr(0, 512);
  if (std::ranges::any_of(head, [](unsigned char letter) { return letter < '\t'; }))
    return Format::kBinaryStl;
  // An airfoil's title may begin with any word.
  if (other_format(bytes).empty() && is_airfoil(bytes)) return Format::kAirfoil;
  for (; word.starts_with('#'); word = words.next()) words.rest_of_line();
  if (words.next_on_line().starts_with('=')) return Format::kUnknown;
  if (is_word(word, "solid") || is_word(word, "facet")) return Format::kAsciiStl;
  return is_obj_keyword(word) ? Format::kObj : Format::kUnknown;
}

/// Why a file is not geometry, if that can be told.
std::string cause_of_refusal(std::string_view bytes) {
  std::string cause;
  if (trimmed(bytes).empty()) cause = "it is empty";
  if (bytes.starts_with("version https://git-lfs"))
    cause = "it is a Git LFS pointer; fetch the file itself with git lfs pull";
  if (lower_case(bytes.substr(0, 1024)).find("<html") != std::string::npos)
    cause = "it is a web page; download the raw file";
  if (const std::string_view format = other_format(bytes); !format.empty())
    cause = fmt::format("it is {}; unpack or convert it first", format);
  return cause;
}

[[noreturn]] void refuse(std::string_view bytes, const std::string& name) {
  const std::string cause = cause_of_refusal(bytes);
  throw InputError("{} is not an STL, OBJ, PLY, VTP, STEP or airfoil file: {}", name,
                   cause.empty() ? "its contents match none of these formats" : cause);
}

/// Decodes UTF-16 and UTF-32 text. Any other file is UTF-8 already, or binary.
std::string as_utf8(std::string bytes, const std::string& name) {
  return is_wide_text(bytes) && !is_whole_binary_stl(bytes) ? decoded_text(bytes, name)
                                                            : std::move(bytes);
}

}  // namespace

bool is_part_file(const std::filesystem::path& path) {
  const std::string extension = lower_case(path.extension().string());
  constexpr std::array<std::string_view, 8> kExtensions{".stl", ".obj",  ".ply", ".vtp",
                                                        ".gz",  ".step", ".stp", ".dat"};
  const bool is_named = std::ranges::count(kExtensions, extension) > 0;
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return is_named;
  const std::string head = read_bytes(path, 1 << 16);
  if (head.starts_with("\x89HDF")) return false;
  if (is_named) return true;
  const Format format = format_of(as_utf8(head, path.string()));
  const bool is_guess = format == Format::kBinaryStl || format == Format::kAirfoil;
  if (format != Format::kUnknown && !is_guess) return true;
  if (extension == ".toml" || extension == ".h5") return false;
  return format != Format::kUnknown || !other_format(head).empty();
}

TriangleSoup parse_part(std::string bytes, const std::string& name, double tolerance) {
  if (is_gzip(bytes) && !is_whole_binary_stl(bytes)) bytes = gunzipped(bytes, name);
  bytes = as_utf8(std::move(bytes), name);
  const Format format = format_of(bytes);
  if (format == Format::kAsciiStl) return parse_ascii_stl(bytes, name);
  if (format == Format::kObj) return parse_obj(bytes, name);
  if (format == Format::kPly) return parse_ply(bytes, name);
  if (format == Format::kVtk) return parse_polydata(bytes, name);
  if (format == Format::kStep)
    return parse_step(bytes.substr(bytes.find("ISO-10303")), name, tolerance);
  // The parser says best what a file with an airfoil's name lacks.
  if (format == Format::kAirfoil ||
      (format == Format::kUnknown && lower_case(name).ends_with(".dat") &&
       cause_of_refusal(bytes).empty()))
    return parse_airfoil(bytes, name);
  if (format != Format::kBinaryStl || (!is_whole_binary_stl(bytes) && !other_format(bytes).empty()))
    refuse(bytes, name);
  return parse_binary_stl(bytes, name);
}

TriangleSoup read_soup(const std::vector<std::filesystem::path>& files, double tolerance) {
  TriangleSoup all;
  std::map<std::string, int> patches;
  for (const std::filesystem::path& file : files) {
    TriangleSoup soup = parse_part(read_bytes(file), file.string(), tolerance);
    if (&file != files.data() && (soup.unit > 0) != (all.unit > 0)) {
      throw InputError(
          "{} and {} cannot form one body, because only one of them states its unit; give each a "
          "[[body]]",
          files[0].string(), file.string());
    }
    all.unit = soup.unit;
    all.is_section = soup.is_section && (&file == files.data() || all.is_section);
    if (soup.facets.empty()) throw InputError("{} has no triangles", file.string());
    if (std::ssize(all.facets) + std::ssize(soup.facets) > kMostTriangles ||
        std::ssize(all.vertices) + std::ssize(soup.vertices) > 3 * kMostTriangles)
      throw InputError("{} takes the body past the limit of {} triangles", file.string(),
                       kMostTriangles);
    std::vector<int> numbers;
    for (const std::string& name : soup.patches) {
      const bool by_file = name.empty() || (files.size() > 1 && soup.patches.size() == 1);
      const auto [entry, is_new] =
          patches.try_emplace(by_file ? file_stem(file.string()) : name, patches.size());
      if (is_new) all.patches.push_back(entry->first);
      numbers.push_back(entry->second);
    }
    for (const std::size_t end : soup.solid_ends) all.solid_ends.push_back(all.facets.size() + end);
    const auto first = static_cast<int>(all.vertices.size());
    for (const auto& [corners, patch] : soup.facets)
      all.facets.push_back(
          {{first + corners[0], first + corners[1], first + corners[2]}, numbers[patch]});
    all.vertices.insert(all.vertices.end(), soup.vertices.begin(), soup.vertices.end());
    all.single_precision = all.single_precision || soup.single_precision;
    if (!soup.abrupt_end.empty())
      all.abrupt_end = fmt::format("{} seems to be truncated: {}", file.string(), soup.abrupt_end);
  }
  return all;
}

std::shared_ptr<const Surface> surface_of(const TriangleSoup& soup,
                                          const std::vector<std::filesystem::path>& files) {
  auto surface = std::make_shared<Surface>(close_surface(soup, files[0].string()));
  surface->unit = soup.unit;
  surface->is_section = soup.is_section;
  const auto spans_hole = [](const Surface::Facet& facet) { return facet.patch < Surface::kCrack; };
  if (!soup.abrupt_end.empty() && std::ranges::any_of(surface->facets, spans_hole)) {
    throw InputError(
        "{}, and its surface is not watertight. Copy or export the file again; if it is complete, "
        "correct its ending",
        soup.abrupt_end);
  }
  return surface;
}

SurfaceReader guarded_reader(const std::vector<std::filesystem::path>& outputs, double tolerance) {
  using Files = std::vector<std::filesystem::path>;
  const auto known = std::make_shared<std::map<Files, std::shared_ptr<const Surface>>>();
  return [outputs, tolerance, known](const Files& files) {
    for (const std::filesystem::path& output : outputs) {
      if (!output.empty()) check_output(output, files);
    }
    std::shared_ptr<const Surface>& surface = (*known)[files];
    if (!surface) surface = surface_of(read_soup(files, tolerance), files);
    return surface;
  };
}

}  // namespace knmesh
