#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

namespace knmesh {

/// The working files of a grid study. Mesh indices start at 0, and file names at 1.
struct StudyFiles {
  std::filesystem::path folder;

  [[nodiscard]] std::filesystem::path record() const { return folder / "ladder.json"; }
  [[nodiscard]] std::filesystem::path start() const { return folder / "start.h5"; }
  /// The sensors from which mesh `index` is generated.
  [[nodiscard]] std::filesystem::path sensors(int index) const { return named(index, "sensors"); }
  [[nodiscard]] std::filesystem::path map(int index) const { return named(index, "map"); }
  [[nodiscard]] std::filesystem::path run(int index) const { return named(index, "run"); }
  [[nodiscard]] std::filesystem::path trial(int index) const { return named(index, "trial"); }

  /// The files in the folder that have the names of a study's files or of their checkpoints.
  [[nodiscard]] std::vector<std::filesystem::path> existing() const;
  /// Removes those, and then the folder if it is empty.
  void remove() const;

 private:
  [[nodiscard]] std::filesystem::path named(int index, std::string_view stage) const;
};

}  // namespace knmesh
