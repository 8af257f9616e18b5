#include "base/memory.h"

#include <gtest/gtest.h>

#include <sstream>

#include "support/workspace.h"

namespace knmesh::test {
namespace {

TEST(Memory, TheTightestControlGroupAboveTheProcessCounts) {
  const Workspace work;
  work.must(
      "mkdir -p job/step memory/old; echo max > job/step/memory.max; echo 5000 > job/memory.max; "
      "echo 9000 > memory.max; echo 700 > memory/old/memory.limit_in_bytes");
  const auto limit = [&](const std::string& groups) {
    std::istringstream list(groups);
    return control_group_limit(list, work.path(""));
  };
  EXPECT_EQ(limit("0::/job/step\n"), 5000);
  EXPECT_EQ(limit("0::/not/mounted/here\n"), 9000);
  EXPECT_EQ(limit("5:cpu:/job\n4:blkio,memory:/old\n"), 700);
  EXPECT_EQ(limit("5:cpu:/job\n"), std::nullopt);
}

}  // namespace
}  // namespace knmesh::test
