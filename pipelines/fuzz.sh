#!/usr/bin/env bash
# Runs each fuzzer from the examples. Its corpus, and any input that fails, stay in the build folder.
set -euo pipefail

build=${1:?usage: fuzz.sh BUILD_FOLDER SECONDS}
seconds=$2

mkdir -p "$build"/corpus/{case,part,profile}
cp examples/*.toml pipelines/fuzz-seeds/*.toml "$build/corpus/case"
cp examples/reference/*.csv "$build/corpus/profile"
cp pipelines/fuzz-seeds/* "$build/corpus/part"
# The same readers' binary and compressed forms.
{ head -c 80 /dev/zero && printf '\4\0\0\0' && head -c 200 /dev/zero; } >"$build/corpus/part/binary"
gzip -nc pipelines/fuzz-seeds/obj >"$build/corpus/part/gzip"
sed s/ascii/binary_little_endian/ pipelines/fuzz-seeds/ascii >"$build/corpus/part/binary_little_endian"

for reader in case part profile; do
  OMP_NUM_THREADS=1 "$build/tests/fuzz_$reader" "$build/corpus/$reader" -max_total_time="$seconds" -max_len=4096 \
    -timeout=20 -print_funcs=0 -artifact_prefix="$build/$reader-" 2>&1 | grep -v '^#'
done
