// The installed files. `make check-install` does more, from a fresh clone.

#include <gtest/gtest.h>

#include "support/flows.h"
#include "support/runs.h"
#include "support/workspace.h"

namespace knmesh::test {
namespace {

TEST(Install, TheToolsAndTheLibraryWorkWhereverTheyAreMoved) {
  const Workspace work;
  work.must("cmake --install \"$TOOLS/..\" --prefix first && mv first 'my prefix'");
  expect_holds(work.must(R"(PATH=$PWD/my\ prefix/bin:$PATH
    knmesh-coarse my\ prefix/share/knmesh/examples/cavity.toml -o a.h5 --steps 20 | knmesh-sense - -o b.h5 --steps 5 | knmesh-map - -o c.h5 &&
    ldd my\ prefix/bin/knmesh-map | grep libknmesh)"),
               "my prefix");
  expect_holds(
      work.must(
          R"(cmake -S my\ prefix/share/knmesh/examples/library -B example -G Ninja "-DCMAKE_PREFIX_PATH=$PWD/my prefix" &&
    cmake --build example && example/shear_layer)"),
      "the middle is on level 2");
  expect_holds(work.read("my prefix/share/man/man1/knmesh-map.1"),
               "\\fB\\-\\-budget N\\fR\nLimit on the effective cells");
  EXPECT_EQ(work.must(R"(source my\ prefix/share/bash-completion/completions/knmesh-map
    _knmesh knmesh-map --b x && echo "${COMPREPLY[@]}")"),
            "--base --budget\n");
}

TEST(Install, WithoutMpiTheChainGivesTheSameFiles) {
  const Workspace work;
  work.run_small_chain();
  const std::string without = "export LD_LIBRARY_PATH='" WITHOUT_MPI "'; ";
  const std::string libraries = work.must(without + "ldd \"$TOOLS/knmesh-refined\"");
  expect_holds(libraries, WITHOUT_MPI);
  EXPECT_EQ(libraries.find("libmpi"), std::string::npos) << libraries;
  work.must(without +
            "knmesh-coarse case.toml -o a.h5 | knmesh-sense - -o b.h5 | knmesh-map - -o c.h5 "
            "--threshold 0.002 | knmesh-refined - -o d.h5 --from a.h5");
  expect_same_run(work.path("refined.h5"), work.path("d.h5"));

  const Outcome launched = work.run(
      without + "OMPI_COMM_WORLD_SIZE=2 OMPI_COMM_WORLD_RANK=0 knmesh-coarse case.toml -o e.h5");
  EXPECT_EQ(launched.code, 2);
  expect_holds(launched.err, "built without MPI");
}

TEST(Install, TheCommandReferenceIsThatOfTheTools) {
  const Workspace work;
  const Outcome outcome = work.run(
      R"(make -s -C "$SOURCE" -o tools reference BIN="$TOOLS" REFERENCE_PAGE="$WORK/new.md" && diff "$SOURCE/docs/reference.md" new.md)");
  EXPECT_EQ(outcome.code, 0) << "run make reference\n" << outcome.out << outcome.err;
}

}  // namespace
}  // namespace knmesh::test
