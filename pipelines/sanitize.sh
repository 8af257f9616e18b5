#!/usr/bin/env bash
# Runs the library's tests from a sanitized build, in a shard for each core.
set -euo pipefail

tests=${1:?usage: sanitize.sh TEST_FOLDER}

GTEST_TOTAL_SHARDS=$(nproc)
export GTEST_TOTAL_SHARDS OMP_NUM_THREADS=1 OMP_WAIT_POLICY=passive UBSAN_OPTIONS=print_stacktrace=1
for program in knmesh_tests knmesh_vtk_tests; do
  seq 0 $((GTEST_TOTAL_SHARDS - 1)) |
    xargs -P 0 -I SHARD env GTEST_SHARD_INDEX=SHARD "$tests/$program" --gtest_brief=1
done
echo "sanitize: no findings"
