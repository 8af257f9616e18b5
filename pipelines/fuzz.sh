#!/usr/bin/env bash
# Runs each fuzzer from the examples. Its corpus, and any input that fails, stay in the build folder.
set -euo pipefail

build=${1:?usage: fuzz.sh BUILD_FOLDER SECONDS}
seconds=$2

mkdir -p "$build"/corpus/{case,part,profile}
cp examples/*.toml "$build/corpus/case"
cp examples/reference/*.csv "$build/corpus/profile"
{
  echo "solid tetrahedron"
  for corners in "0 0 0,0 1 0,1 0 0" "0 0 0,1 0 0,0 0 1" "0 0 0,0 0 1,0 1 0" "1 0 0,0 1 0,0 0 1"; do
    printf 'facet normal 0 0 0\nouter loop\nvertex %s\nendloop\nendfacet\n' "${corners//,/$'\nvertex '}"
  done
  echo "endsolid"
} >"$build/corpus/part/text"
{ head -c 80 /dev/zero && printf '\4\0\0\0' && head -c 200 /dev/zero; } >"$build/corpus/part/binary"
corners=$(printf '%s\n' {0,1}" "{0,1}" "{0,1})
faces=$'1 2 4 3\n5 7 8 6\n1 5 6 2\n3 4 8 7\n1 3 7 5'
printf 'o open box\nv %s\ng sides\nf %s\n' "${corners//$'\n'/$'\nv '}" "${faces//$'\n'/$'\nf '}" >"$build/corpus/part/obj"
gzip -nc "$build/corpus/part/obj" >"$build/corpus/part/gzip"
for format in ascii binary_little_endian; do
  printf '%s\n' ply "format $format 1.0" "element vertex 8" "property uchar "{x,y,z} "element face 2" \
    "property list uchar uchar vertex_indices" end_header "$corners" "4 0 1 3 2" "3 0 4 5" >"$build/corpus/part/$format"
done

for reader in case part profile; do
  OMP_NUM_THREADS=1 "$build/tests/fuzz_$reader" "$build/corpus/$reader" -max_total_time="$seconds" -max_len=4096 \
    -timeout=20 -print_funcs=0 -artifact_prefix="$build/$reader-" 2>&1 | grep -v '^#'
done
