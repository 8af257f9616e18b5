// The installed files. `make check-install` does more, from a fresh clone.

#include <gtest/gtest.h>

#include "support/flows.h"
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
               "\\fB\\-\\-budget N\\fR\nThe most effective cells");
  EXPECT_EQ(work.must(R"(source my\ prefix/share/bash-completion/completions/knmesh-map
    _knmesh knmesh-map --b x && echo "${COMPREPLY[@]}")"),
            "--base --budget\n");
}

TEST(Install, TheCommandReferenceIsThatOfTheTools) {
  const Workspace work;
  const Outcome outcome = work.run(
      R"(make -s -C "$SOURCE" -o tools reference BIN="$TOOLS" REFERENCE_PAGE="$WORK/new.md" && diff "$SOURCE/docs/reference.md" new.md)");
  EXPECT_EQ(outcome.code, 0) << "run make reference\n" << outcome.out << outcome.err;
}

}  // namespace
}  // namespace knmesh::test
