#!/usr/bin/env bash
# Runs each fuzzer from the examples. Its corpus, and any input that fails, stay in the build folder.
set -euo pipefail

build=${1:?usage: fuzz.sh BUILD_FOLDER SECONDS}
seconds=$2

mkdir -p "$build"/corpus/{case,profile,stl}
cp examples/*.toml "$build/corpus/case"
cp examples/reference/*.csv "$build/corpus/profile"
{
  echo "solid tetrahedron"
  for corners in "0 0 0,0 1 0,1 0 0" "0 0 0,1 0 0,0 0 1" "0 0 0,0 0 1,0 1 0" "1 0 0,0 1 0,0 0 1"; do
    printf 'facet normal 0 0 0\nouter loop\nvertex %s\nendloop\nendfacet\n' "${corners//,/$'\nvertex '}"
  done
  echo "endsolid"
} >"$build/corpus/stl/text"
{ head -c 80 /dev/zero && printf '\4\0\0\0' && head -c 200 /dev/zero; } >"$build/corpus/stl/binary"

for reader in case profile stl; do
  OMP_NUM_THREADS=1 "$build/tests/fuzz_$reader" "$build/corpus/$reader" -max_total_time="$seconds" -max_len=4096 \
    -timeout=20 -print_funcs=0 -artifact_prefix="$build/$reader-" 2>&1 | grep -v '^#'
done
