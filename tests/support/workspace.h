#pragma once

#include <filesystem>
#include <set>
#include <string>

namespace knmesh::test {

struct Outcome {
  int code;
  std::string out;
  std::string err;
};

/// An empty folder that goes away after the test, and a shell in it with the tools on its path.
/// `$SOURCE` there is the project's root.
class Workspace {
 public:
  Workspace();
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  ~Workspace();

  [[nodiscard]] std::filesystem::path path(const std::string& name) const {
    return root_ / "work" / name;
  }
  void write(const std::string& name, const std::string& text) const;
  [[nodiscard]] std::string read(const std::string& name) const;
  /// Hidden files too.
  [[nodiscard]] std::set<std::string> files() const;

  [[nodiscard]] Outcome run(const std::string& command) const;
  /// Fails the test unless the command succeeds. Returns its standard output.
  std::string must(const std::string& command) const;

  /// Writes case.toml, a small cavity, and runs it to coarse.h5, sensors.h5, map.h5 and refined.h5.
  void run_small_chain(const std::string& coarse_flags = "") const;

 private:
  std::filesystem::path root_;
};

}  // namespace knmesh::test
