#include "gridstudy/files.h"

#include <fmt/format.h>

#include <regex>

namespace knmesh {

namespace fs = std::filesystem;

fs::path StudyFiles::named(int index, std::string_view stage) const {
  return folder / fmt::format("{}-{}.h5", index + 1, stage);
}

std::vector<fs::path> StudyFiles::existing() const {
  const std::regex own(
      R"(ladder\.json|(start|\d+-(sensors|map|run|trial|mach))\.h5((-\d+)?\.checkpoint)?|\.knmesh-[-0-9a-f]+\.part)");
  std::vector<fs::path> paths;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (std::regex_match(entry.path().filename().string(), own)) paths.push_back(entry.path());
  }
  return paths;
}

void StudyFiles::remove() const {
  std::error_code ignored;
  for (const fs::path& path : existing()) fs::remove(path, ignored);
  if (fs::is_directory(fs::symlink_status(folder, ignored))) fs::remove(folder, ignored);
}

}  // namespace knmesh
