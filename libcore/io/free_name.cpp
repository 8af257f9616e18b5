#include "io/free_name.h"

#include <fstream>
#include <iterator>

#include "base/error.h"
#include "io/atomic_file.h"

namespace knmesh {

namespace fs = std::filesystem;

bool is_taken(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(path, ignored));
}

fs::path own_or_free_name(const fs::path& name, const PathTest& is_own, const PathTest& taken) {
  // Files that have been removed leave gaps in the numbers.
  constexpr int kLongestGap = 20;
  const auto accepts = [&](const fs::path& path) {
    try {
      return is_own(path);
    } catch (const InputError&) {
      return false;
    }
  };
  fs::path first_free;
  for (int number = 1, gap = 0; gap < kLongestGap; ++number) {
    fs::path path = name;
    if (number > 1)
      path.replace_filename(
          fmt::format("{}-{}{}", name.stem().string(), number, name.extension().string()));
    gap = taken(path) ? 0 : gap + 1;
    if (gap == 0 && accepts(path)) return path;
    if (gap > 0 && first_free.empty()) first_free = path;
  }
  return first_free;
}

fs::path free_name(const fs::path& name) {
  return own_or_free_name(name, [](const fs::path& /*path*/) { return false; });
}

fs::path make_folder_beside(const fs::path& list, const std::string& suffix,
                            const std::function<std::string(const std::string&)>& escaped) {
  std::ifstream file(list);
  const std::string text(std::istreambuf_iterator<char>(file), {});
  const fs::path folder = own_or_free_name(
      list.parent_path() / (list.stem().string() + suffix), [&](const fs::path& path) {
        return fs::is_directory(path) &&
               (fs::is_empty(path) ||
                text.find(escaped(path.filename().string() + "/")) != std::string::npos);
      });
  make_folder(folder);
  return folder.filename();
}

}  // namespace knmesh
