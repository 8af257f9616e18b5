#include "support/workspace.h"

#include <gtest/gtest.h>
#include <sys/wait.h>

#include <cstdlib>
#include <fstream>
#include <sstream>

namespace knmesh::test {

namespace fs = std::filesystem;

Workspace::Workspace() {
  std::string name = fs::temp_directory_path() / "knmesh-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
  root_ = name;
  fs::create_directory(root_ / "work");
}

Workspace::~Workspace() {
  std::error_code ignored;
  fs::remove_all(root_, ignored);
}

void Workspace::write(const std::string& name, const std::string& text) const {
  std::ofstream(path(name), std::ios::binary) << text;
}

std::string Workspace::read(const std::string& name) const {
  std::ostringstream text;
  text << std::ifstream(path(name), std::ios::binary).rdbuf();
  return text.str();
}

std::set<std::string> Workspace::files() const {
  std::set<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(path("")))
    names.insert(entry.path().filename());
  return names;
}

Outcome Workspace::run(const std::string& command) const {
  setenv("SOURCE", KNMESH_SOURCE, 1);
  setenv("TOOLS", KNMESH_BUILD "/bin", 1);
  setenv("WORK", path("").c_str(), 1);
  write("../script", "set -o pipefail\nPATH=$TOOLS:$PATH\n" + command + "\n");
  const int status = std::system(R"(cd "$WORK" && bash ../script </dev/null >../out 2>../err)");
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read("../out"), read("../err")};
}

std::string Workspace::must(const std::string& command) const {
  const Outcome outcome = run(command);
  EXPECT_EQ(outcome.code, 0) << command << '\n' << outcome.out << outcome.err;
  return outcome.out;
}

void Workspace::run_small_chain(const std::string& coarse_flags) const {
  write("case.toml", R"([domain]
size = [2, 2]
resolution = 16
[flow]
length = 2
velocity = 3
reynolds = 50
[boundary]
y_max = { type = "wall", velocity = [3, 0] }
[model]
lattice_velocity = 0.1
[time]
end = 2
[mesh]
levels = 3
wall_buffer = 2
margin = 0
)");
  must("knmesh-coarse case.toml -o coarse.h5 " + coarse_flags +
       " | knmesh-sense - -o sensors.h5 | knmesh-map - -o map.h5 --threshold 0.002"
       " | knmesh-refined - -o refined.h5 --from coarse.h5");
}

}  // namespace knmesh::test
