#!/usr/bin/env bash
# Runs the library's tests from a sanitized build, in a shard for each core.
set -euo pipefail

tests=${1:?usage: sanitize.sh TEST_FOLDER}

# HDF5 does not free all that it has read of a damaged file, nor OpenCASCADE its own tables.
printf 'leak:%s\n' libhdf5 libTK >"$tests/leaks.txt"
export LSAN_OPTIONS="suppressions='$tests/leaks.txt':print_suppressions=0" UBSAN_OPTIONS=print_stacktrace=1
GTEST_FILTER=-$(grep -v '^#' "$(dirname "$0")/../tests/long-runs.txt" | paste -sd:)
GTEST_TOTAL_SHARDS=$(nproc)
export GTEST_FILTER GTEST_TOTAL_SHARDS OMP_NUM_THREADS=1 OMP_WAIT_POLICY=passive
for program in knmesh_kernel_tests knmesh_tests knmesh_vtk_tests; do
  seq 0 $((GTEST_TOTAL_SHARDS - 1)) |
    xargs -P 0 -I {} env GTEST_SHARD_INDEX={} "$tests/$program" --gtest_brief=1
done
echo "sanitize: no findings"
